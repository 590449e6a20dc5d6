"""From a user's H and s to what the drivers load."""

from numpy.typing import ArrayLike

from c3po.designs.hardware import Hardware
from c3po.inputs import batch_for, warn_if_destroyed

from .jobs import Job, jobs_for


def user_jobs(design: Hardware, H: ArrayLike, s: ArrayLike) -> tuple[list[Job], bool]:
    """And whether H or s was a batch."""
    channel, symbols, batched = batch_for(design.model, H, s)
    warn_if_destroyed(
        design.model, channel, symbols, design.model.input_overflows(channel, symbols)
    )
    return jobs_for(design, channel, symbols), batched

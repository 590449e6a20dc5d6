"""From a user's H and s to what the drivers load."""

from numpy.typing import ArrayLike

from c3po.designs.hardware import Hardware
from c3po.errors import InputError
from c3po.inputs import as_batch, warn_if_destroyed

from .jobs import Job, jobs_for


def user_jobs(design: Hardware, H: ArrayLike, s: ArrayLike) -> tuple[list[Job], bool]:
    """And whether H or s was a batch."""
    channel, symbols, batched = as_batch(H, s, design.model.IDLE_USERS)
    if channel.shape[1:] != (design.U, design.B):
        raise InputError(f"H is {channel.shape[1:]}; give ({design.U}, {design.B}) for {design}")
    warn_if_destroyed(
        design.model, channel, symbols, design.model.input_overflows(channel, symbols)
    )
    return jobs_for(design, channel, symbols), batched

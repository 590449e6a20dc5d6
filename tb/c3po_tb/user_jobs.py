"""From a user's H and s to what the drivers load."""

from dataclasses import replace

from numpy.typing import ArrayLike

from c3po.designs.hardware import Hardware
from c3po.inputs import batch_for, prepare, warn_if_destroyed
from c3po.options import Settings

from .jobs import Job, jobs_for


def user_jobs(
    design: Hardware, H: ArrayLike, s: ArrayLike, normalize: str, energy: float | None
) -> tuple[list[Job], bool]:
    """And whether H or s was a batch."""
    channel, symbols, batched = batch_for(design.model, H, s)
    stated = Settings.of((), {}, design.model.symbols and design.model.symbols.mod, energy)
    model = design.model.for_symbols(replace(stated, s=symbols))
    channel, symbols, _ = prepare(model, channel, symbols, normalize, model.IDLE_USERS)
    warn_if_destroyed(model, channel, symbols, model.input_overflows(channel, symbols), normalize)
    return jobs_for(replace(design, model=model), channel, symbols), batched

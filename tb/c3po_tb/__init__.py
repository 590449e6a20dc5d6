"""Drivers and scoreboards for cocotb. They need only a core's ports, so they suit your own bench.

The names in `__all__` are public, here and in each design's folder. The rest serves `c3po sim`.
"""

from c3po import registry
from c3po.designs.base import Design
from c3po.fixedpoint.formats import Formats
from c3po.modulation import modulation_name
from c3po.precoders.base import DEFAULT_ITERATIONS, DEFAULT_RHO, ScheduleSource, Settings

__all__ = ["configure"]


def configure(
    top: str,
    B: int,
    U: int,
    *,
    algo: str | None = None,
    iterations: int = DEFAULT_ITERATIONS,
    tau: float | None = None,
    rho: float = DEFAULT_RHO,
    formats: Formats | None = None,
    schedule: ScheduleSource | None = None,
    mod: str | None = None,
    passes: int | None = None,
    stages: int | None = None,
) -> Design:
    """What a driver and a scoreboard must know of an instance. Its insides are not public."""
    mod = None if mod is None else modulation_name(mod)
    settings = Settings(
        iterations, tau, rho, formats or Formats(), schedule, mod, passes, stages, typed=("top",)
    )
    return registry.design(top, algo, B, U, settings)

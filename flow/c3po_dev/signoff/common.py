"""What the parts of the sign-off share."""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from c3po.designs import cases as stimulus
from c3po.designs.axis import cases as stream_stimulus
from c3po.designs.axis.schedule import Schedule
from c3po.designs.base import Config, default_tau
from c3po.designs.cases import Case
from c3po.fixedpoint.formats import Formats
from c3po.modulation import CONSTELLATIONS
from c3po.parallel import cores

T = TypeVar("T")

# In the first, narrowings saturate. In the second, values gain bits where they usually lose them.
NARROW = Formats.parse("x=12/6,tau_x=10/9,h=9/6,mac_w=15/12,tree=13/11,w=10/9,mac_z=14/9,proj=9/5")
UNEVEN = Formats.parse(
    "x=8/8,tau_x=12/11,h=8/5,mac_w=13/11,tree=16/12,w=14/6,mac_z=15/9,proj=16/10"
)


@dataclass(frozen=True)
class Finding:
    """One part's result. It passes if it has no problems."""

    summary: str
    problems: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def axis(B: int, U: int, iterations: int = 2, **settings: Any) -> Config:
    config = Config(B, U, **settings)
    return replace(
        config, schedule=Schedule.constant(iterations, config.tau or default_tau(B, U), 1.25)
    )


# Small, but between them they take every branch that a parameter selects.
SMALL = [
    Config(15, 3),
    Config(4, 2, tau=2**-2, rho=2.875, formats=NARROW),
    Config(2, 2, "c2po", rho=2, formats=UNEVEN),
    Config(10, 5, "mrtq2"),
    axis(3, 3),
    axis(6, 2, formats=NARROW),
    axis(10, 10, 4),
]


def label(config: Config) -> str:
    formats = "" if config.formats == Formats() else f" {config.formats}"
    return f"{config.algo} {config.top} {config.B}x{config.U}{formats}"


def cases_for(config: Config, seed: int = 1) -> list[Case]:
    """Those of `c3po sim`."""
    cases = stimulus.random_cases(config, seed, list(CONSTELLATIONS), len(CONSTELLATIONS), 9)
    cases += stimulus.directed_cases(config, seed)
    return cases + (stream_stimulus.traffic_cases(config, seed) if config.schedule else [])


def each(task: Callable[[Any], T], items: Iterable[Any]) -> list[T]:
    with ThreadPoolExecutor(cores()) as pool:
        return list(pool.map(task, items))

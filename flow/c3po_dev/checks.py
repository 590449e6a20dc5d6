"""What each design asks of the lint and the sign-off: the `CHECKS` in its folder in designs/."""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from importlib import import_module
from pathlib import Path
from typing import Any, TypeVar

from c3po.designs.hardware import Hardware
from c3po.fixedpoint.formats import Formats
from c3po.parallel import cores
from c3po.registry import DESIGNS

T = TypeVar("T")

# In the first, narrowings saturate. In the second, values gain bits where they usually lose them.
NARROW = Formats.parse("x=12/6,tau_x=10/9,h=9/6,mac_w=15/12,tree=13/11,w=10/9,mac_z=14/9,proj=9/5")
UNEVEN = Formats.parse(
    "x=8/8,tau_x=12/11,h=8/5,mac_w=13/11,tree=16/12,w=14/6,mac_z=15/9,proj=16/10"
)


@dataclass(frozen=True)
class Finding:
    """The result of one part of the sign-off. It passes if it has no problems."""

    summary: str
    problems: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Proof:
    harness: Path  # holds a module of its name
    design: Hardware
    depth: int = 0  # if set, the cycles within which each false claim must be refuted
    parameters: dict[str, int] = field(default_factory=dict)


@dataclass(frozen=True)
class Checks:
    small: list[Hardware]  # between them they take every branch that a parameter selects
    extreme: list[Hardware]  # at the limits of its sizes
    linted: list[Hardware]  # beside the small ones
    control: tuple[str, ...]  # its modules of which every mutant is tried
    proofs: list[Proof]
    bins: set[str]  # beside one for each phase
    # Parameters beside B = U = 2, and how the refusal begins. An empty one must be accepted.
    refusals: list[tuple[dict[str, int], str]]
    free_in_proofs: tuple[str, ...] = ()  # modules beside its BLOCKS whose outputs may be anything
    parts: dict[str, Callable[[bool], Finding]] = field(default_factory=dict)  # of its own


def by_design() -> dict[str, Checks]:
    return {name: import_module(f"c3po_dev.designs.{name}").CHECKS for name in DESIGNS}


def small_designs() -> list[Hardware]:
    return [design for checks in by_design().values() for design in checks.small]


def label(design: Hardware) -> str:
    changed = [
        f"{n}={f}" for n, f in design.model.own_formats.items() if n in design.model.formats.changed
    ]
    return f"{design} {','.join(changed)}".strip()


def each(task: Callable[[Any], T], items: Iterable[Any]) -> list[T]:
    with ThreadPoolExecutor(cores()) as pool:
        return list(pool.map(task, items))

"""Tuning from end to end: the search, a report on fresh trials, and the schedule's file."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from .. import registry
from ..designs.base import Design
from ..errors import InputError
from ..precoders.base import Settings
from . import remarks, simulate
from .results import ErrorRates
from .search import search
from .trials import Link

DEFAULT_TRIALS, DEFAULT_ITERATIONS = 20_000, 5
_REPORTED = [f"{what}_at_{rate}pct_db" for what in ("power", "loss") for rate in ("1", "0p1")]


@dataclass(frozen=True)
class Tuned:
    design: Design
    rates: ErrorRates
    saved: dict[str, Any]  # what the file holds


def tune(
    link: Link,
    top: str | None,
    settings: Settings,
    iterations: int | None,
    real_only: bool,
    output: Path,
    how: simulate.Execution,
    on_move: Callable[[], object] = lambda: None,
) -> Tuned:
    """Without `top`, it is the first design that follows a schedule and takes the settings."""
    kind = registry.design_class(top, None, settings, among=registry.TUNABLE)
    length = DEFAULT_ITERATIONS if iterations is None else iterations
    design = kind.configure(link.B, link.U, kind.ALGOS[0], replace(settings, iterations=length))
    if iterations is not None and "iterations" not in kind.SETTINGS:
        raise InputError(f"{design} has passes in place of iterations; use --passes")
    if iterations not in (None, design.iterations):
        raise InputError(
            f"{settings.schedule} has {design.iterations} iterations; leave out --iterations"
        )
    registry.require_obeyed(settings, {str(design): design})
    space = design.search(link.mod, settings.schedule is None, real_only)
    remarks.check_formats(link, [design])

    design, name = search(link, space, how.workers, on_move), kind.PRECODERS[0]
    paper = Settings(tau=settings.tau, formats=settings.formats)
    rates = simulate.simulate(link, paper, dict([space.reference, (name, design)]), how)
    rates.settings.update(design.describe_run_time())

    about = {key: rates.settings[key] for key in ("B", "U", "mod", "trials", "seed")}
    about |= link.channel.settings | link.receiver.settings
    about["report"] = {key: getattr(rates[name], key) for key in [*_REPORTED, "wraps"]}
    return Tuned(design, rates, design.save_schedule(about, output))

"""Searches a schedule on the bit-accurate model, for low error rates at both 1% and 0.1%."""

from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from dataclasses import replace

import numpy as np

from .. import parallel
from ..designs.axis.schedule import FIRST_XS, MAX_TAU_CODE, RHOS, TAU_FRAC, Schedule
from ..designs.base import default_tau
from ..precoders.registry import Precoder
from . import simulate, trials
from .trials import Link

KEPT_ENTRIES = 2**25  # of H; the search holds its trials in memory
# A tenth of a dB at 1% BER counts as much as three tenths at 0.1%, at the usual slopes.
WEIGHTS = np.array([1, 0.4])


class _Judge:
    """A schedule's errors at two powers, always on the same trials."""

    def __init__(self, link: Link, base: Precoder, executor: Executor) -> None:
        self._link, self._base, self._executor = link, base, executor
        self._batches = [trials.draw(link, chunk) for chunk in range(link.chunks)]
        self.best: tuple[Schedule, np.ndarray] | None = None
        self._seen: set[Schedule] = set()

    def improves(self, schedule: Schedule) -> bool:
        """Keeps the schedule if it is the best so far. A poor one is dropped after a few trials."""
        if schedule in self._seen:
            return False
        self._seen.add(schedule)
        precoder = {"": replace(self._base, model="axis", schedule=schedule)}
        errors = np.zeros((0, 2))
        for share, allowed in ((0.125, 0.08), (0.4, 0.02), (1, 0)):
            batches = self._batches[len(errors) : max(round(share * len(self._batches)), 1)]
            totals = self._executor.map(
                lambda b: trials.run_batch(self._link, precoder, b), batches
            )
            errors = np.vstack([errors, *(t.errors[0, 0].sum(axis=0) for t in totals)])
            if self.best and _cost(errors) >= _cost(self.best[1][: len(errors)]) + allowed:
                return False
        self.best = schedule, errors
        return True


def _cost(errors: np.ndarray) -> float:
    return float(WEIGHTS @ np.log(errors.sum(axis=0) + 5))


def search(
    link: Link,
    base: Precoder,
    iterations: int,
    real_only: bool,
    start: Schedule | None = None,
    workers: int | None = None,
    progress: Callable[[], object] = lambda: None,
) -> Schedule:
    """Tunes on other trials than those of `link`, which stay fresh for the report."""
    link = replace(link, stream=1, trials=min(link.trials, KEPT_ENTRIES // (link.B * link.U)))
    unit = (base.tau or default_tau(link.B, link.U)) / 2**TAU_FRAC
    link = replace(link, power_db=_powers(link, replace(base, model="float"), workers, real_only))
    with parallel.pool(workers) as (executor, _):
        judge = _Judge(link, base, executor)
        for schedule in [start] if start else _starts(iterations, unit):
            judge.improves(replace(schedule, real_only=real_only))
            progress()
        improved = True
        while improved:
            improved = False
            for move in _moves(len(start.tau) if start else iterations, unit):
                assert judge.best
                while judge.improves(move(judge.best[0])):
                    improved = True
                progress()
    assert judge.best
    return judge.best[0]


def _powers(
    link: Link, reference: Precoder, workers: int | None, real_only: bool
) -> tuple[float, ...]:
    """Where floating-point C3PO with the paper's settings reaches 1% and 0.1%, or might."""
    how = simulate.Execution(workers)
    curve = simulate.simulate(link, reference, {"c3po": reference}, how).curves[0]
    first = (
        link.power_db[len(link.power_db) // 2]
        if curve.power_at_1pct_db is None
        else curve.power_at_1pct_db
    )
    second = (
        first + 6 if curve.power_at_0p1pct_db is None else max(curve.power_at_0p1pct_db, first + 1)
    )
    # Without Im(w) the curve lies further left.
    return (first - 1.5, second - 3) if real_only and second - first > 2 else (first, second)


def _starts(iterations: int, unit: float) -> Iterator[Schedule]:
    for first_x in FIRST_XS:
        for first, last in ((8, 8), (6, 16), (8, 24), (12, 32)):
            tau = tuple((np.rint(np.linspace(first, last, iterations)) * unit).tolist())
            for rho in (1.25, 2.0):
                yield Schedule(tau, (rho,) * iterations, first_x)


def _moves(iterations: int, unit: float) -> Iterator[Callable[[Schedule], Schedule]]:
    """One value, or two that trade against each other, a step up or down."""

    def mover(*changes: tuple[str, int, float]) -> Callable[[Schedule], Schedule]:
        def move(schedule: Schedule) -> Schedule:
            values = {
                "tau": list(schedule.tau),
                "rho": list(schedule.rho),
                "first_x": [schedule.first_x],
            }
            allowed = {
                "tau": np.arange(1, MAX_TAU_CODE + 1) * unit,
                "rho": RHOS,
                "first_x": FIRST_XS,
            }
            for name, t, factor in changes:
                options, now = np.array(allowed[name]), values[name][t]
                if len(beyond := options[(options - now) * (factor - 1) > 0]):
                    values[name][t] = float(beyond[np.abs(beyond - now * factor).argmin()])
            tau, rho, (first_x,) = values.values()
            return Schedule(tuple(tau), tuple(rho), first_x, schedule.real_only)

        return move

    for up in (1.4, 1 / 1.4, 1.1, 1 / 1.1):
        yield mover(("first_x", 0, up))
        yield mover(("first_x", 0, up), ("rho", 0, 1 / up))
        for t in range(iterations):
            yield mover(("tau", t, up))
            yield mover(("rho", t, up))
            yield mover(("tau", t, up), ("rho", t, up))
            for name in ("tau", "rho") if t else ():
                yield mover((name, t - 1, up), (name, t, 1 / up))

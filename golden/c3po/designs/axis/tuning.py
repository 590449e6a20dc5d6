"""The options of a search for a schedule, where it starts, and the moves that it can make."""

from collections.abc import Callable, Iterator

import numpy as np

from ...options import Option, whole_number
from .schedule import FIRST_XS, MAX_STEPS, MAX_TAU_CODE, RHOS, Schedule

TUNED_ITERATIONS = 5
LENGTH: Option[int | None] = Option(
    "iterations",
    None,
    f"of the streaming core (default {TUNED_ITERATIONS}, or those of the schedule to start from)",
    whole_number(1, MAX_STEPS),
    doc="Of the streaming core: 1 to 16. The default is 5, or those of `schedule`.",
)
REAL_ONLY: Option[bool] = Option(
    "real_only",
    False,
    "the streaming core drops Im(w), for BPSK",
    None,
    check=bool,
    doc="If true, the streaming core drops the imaginary part of w, which only BPSK allows. The"
    " default is false.",
)


def starts(iterations: int, unit: float) -> Iterator[Schedule]:
    for first_x in FIRST_XS:
        for first, last in ((8, 8), (6, 16), (8, 24), (12, 32)):
            tau = tuple((np.rint(np.linspace(first, last, iterations)) * unit).tolist())
            for rho in (1.25, 2.0):
                yield Schedule(tau, (rho,) * iterations, first_x)


def moves(iterations: int, unit: float) -> Iterator[Callable[[Schedule], Schedule]]:
    """One value, or two that trade against each other, a step up or down."""

    allowed = {"tau": np.arange(1, MAX_TAU_CODE + 1) * unit, "rho": RHOS, "first_x": FIRST_XS}

    def mover(*changes: tuple[str, int, float]) -> Callable[[Schedule], Schedule]:
        def move(schedule: Schedule) -> Schedule:
            values = {name: np.ravel(getattr(schedule, name)).tolist() for name in allowed}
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

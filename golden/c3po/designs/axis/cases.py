"""The cases that only the streaming core has: traffic, faults and schedules."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from ..cases import case_rng, rayleigh_jobs
from ..core.engine import TAU_FRAC
from ..jobs import Case, Job
from .schedule import FIRST_XS, MAX_STEPS, MAX_TAU_CODE, RHOS, Schedule

if TYPE_CHECKING:
    from .design import Axis


@dataclass(frozen=True)
class Traffic(Case):
    """A plain `Case` runs with these defaults."""

    schedule: Schedule | None = None  # in place of the design's
    stalls: tuple[float, float] = (0.3, 0.3)  # the share of cycles, on inputs and on outputs
    racing: bool = False  # channels are sent without regard to the symbols
    malformed: bool = False  # short and long frames go between the good ones


def traffic_cases(design: Axis, seed: int) -> list[Case]:
    mod = "bpsk" if design.schedule.real_only else "16qam"
    rng = case_rng(seed, "traffic")

    def jobs(channels: int, each: int) -> list[Job]:
        return [job for _ in range(channels) for job in rayleigh_jobs(design, rng, mod, each)]

    # Phases leave at a third of the rate at which they are made, so the queue fills.
    blocked = 1 - design.U / (
        3
        * max(
            design.slots.second_product + design.cycles_per_iteration,
            design.U + design.cycles_to_normalise,
        )
    )
    lone = design.latency(1)
    resets = [
        replace(job, reset_after=int(cycle))
        for job, cycle in zip(jobs(1, 8), np.linspace(1, lone, 8), strict=True)
    ]
    return [
        Traffic("throughput", jobs(2, 8), stalls=(0, 0)),
        Traffic("lone_vectors", [replace(job, pause=3) for job in jobs(1, 2)], stalls=(0, 0)),
        Traffic("back_pressure", jobs(2, 5), _random_schedule(design, rng, 1), stalls=(0, blocked)),
        Traffic("channel_changes", jobs(5, 1), _random_schedule(design, rng, 4, 2), stalls=(0, 0)),
        Traffic("racing_channels", jobs(3, 3), _random_schedule(design, rng, 2, 1), racing=True),
        Traffic("malformed_frames", jobs(2, 3), _random_schedule(design, rng, 2), malformed=True),
        Traffic("resets", resets + jobs(1, 2), _random_schedule(design, rng, 1), stalls=(0, 0.1)),
        Traffic("longest_schedule", jobs(1, 3), _random_schedule(design, rng, MAX_STEPS, 3)),
        Traffic(
            "real_only", jobs(1, 2), replace(_random_schedule(design, rng, 3, 1), real_only=True)
        ),
        Traffic("registers", jobs(1, 1)),
    ]


def _random_schedule(
    design: Axis, rng: np.random.Generator, length: int, first: int = 0
) -> Schedule:
    codes = rng.choice(np.arange(1, MAX_TAU_CODE + 1), length, replace=False)
    tau = codes * 2.0 ** -(design.tau_shift + TAU_FRAC)
    return Schedule(
        tuple(tau.tolist()),
        tuple(np.resize(rng.permutation(RHOS), length).tolist()),
        FIRST_XS[first],
    )

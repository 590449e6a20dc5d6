"""The regression in more places: four-state, from random power-up, and over sizes and formats."""

import numpy as np

from c3po.designs.base import Config
from c3po.errors import InputError
from c3po.fixedpoint.formats import Format, Formats
from c3po_flow.sim.regression import run_regression
from c3po_flow.sim.simulators import Icarus, Simulator, Verilator

from .common import SMALL, Finding, axis, cases_for, each, label

LIMITS = [Config(2, 2), Config(32, 32), Config(1024, 32), Config(1024, 2), axis(2, 2), axis(64, 32)]
LIMITS += [Config(64, 32, "mrtq2"), Config(64, 32, "c2po")]


def _all_pass(runs: list[tuple[Config, Simulator, int]], what: str) -> Finding:
    def run_one(item: tuple[Config, Simulator, int]) -> tuple[int, str | None]:
        config, simulator, seed = item
        cases = cases_for(config, seed)
        if config.B > 256:
            cases = [case for case in cases if case.name in ("64qam_0", "uniform")]
        report = run_regression(config, cases, simulator, seed=seed)
        return report.cycles, report.failure and f"{label(config)}, seed {seed}: {report.failure}"

    cycles, failures = zip(*each(run_one, runs), strict=True)
    return Finding(f"{what}: {sum(cycles):,} cycles", list(filter(None, failures)))


def four_state(quick: bool) -> Finding:
    configs = SMALL[1:5] if quick else SMALL
    return _all_pass(
        [(config, Icarus(), 2) for config in configs], f"{len(configs)} configurations under Icarus"
    )


def power_up(quick: bool) -> Finding:
    seeds, simulator = range(3, 4 if quick else 6), Verilator(coverage=True)
    runs: list[tuple[Config, Simulator, int]] = [
        (c, simulator, seed) for c in SMALL[:5] for seed in seeds
    ]
    return _all_pass(runs, f"{len(runs)} runs under Verilator from random initial states")


def random_config(rng: np.random.Generator, kind: int) -> Config:
    """Each format is within a few bits of the paper's."""
    while True:
        U = int(rng.integers(2, 8))
        B, tau = U * int(rng.integers(1, 6)), 2.0 ** -int(rng.integers(2, 9))
        try:
            moved = (
                np.array([f.bits, f.frac]) + rng.integers(-4, 4, 2) for _, f in Formats().items()
            )
            formats = Formats(*(Format(*pair.tolist()) for pair in moved))
            if kind == 3:
                return axis(B, U, tau=tau, formats=formats)
            return Config(
                B, U, ("c3po", "c2po", "mrtq2")[kind], tau, int(rng.integers(8, 32)) / 8, formats
            )
        except InputError:
            continue


def breadth(quick: bool) -> Finding:
    rng = np.random.default_rng(1)
    drawn, limits = (
        [random_config(rng, n % 4) for n in range(2 if quick else 8)],
        [] if quick else LIMITS,
    )
    runs: list[tuple[Config, Simulator, int]] = [(c, Verilator(), 7) for c in limits + drawn]
    return _all_pass(
        runs, f"{len(drawn)} random sizes and formats, and {len(limits)} at the limits"
    )

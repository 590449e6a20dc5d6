"""The regression in more places: four-state, from random power-up, and over sizes and formats."""

import numpy as np

from c3po.designs.hardware import Hardware
from c3po.errors import InputError
from c3po.fixedpoint.formats import Format, Formats
from c3po.options import Settings
from c3po.precoders.chain_schedule import PASSES
from c3po.registry import DESIGNS
from c3po.waveform import FLAT, Carrier
from c3po_flow.sim.regression import run_regression
from c3po_flow.sim.simulators import Icarus, Simulator, Verilator
from c3po_tb.bench import bench_for
from c3po_tb.jobs import Case

from ..checks import Finding, by_design, each, label, small_designs, suits_icarus

SWEEPS = ("soak", "resets", "reset_pairs")  # most of the cycles of a regression


def cases_for(design: Hardware, seed: int = 1) -> list[Case]:
    """Those of `c3po sim`."""
    return bench_for(design).usual_cases(seed)


def _all_pass(
    runs: list[tuple[Hardware, Simulator, int]],
    what: str,
    skip: tuple[str, ...] = (),
    quick: bool = False,
) -> Finding:
    def run_one(item: tuple[Hardware, Simulator, int]) -> tuple[int, str | None]:
        design, simulator, seed = item
        cases = [case for case in cases_for(design, seed) if case.name not in skip]
        checks = by_design()[design.name]
        too_slow = isinstance(simulator, Icarus) and not suits_icarus(design)
        if checks.sampled_cases and (quick or too_slow):
            cases = [case for case in cases if case.name in checks.sampled_cases]
        if design.B > 256:
            cases = [case for case in cases if case.name in ("64qam_0", "uniform")]
        report = run_regression(design, cases, simulator, seed=seed)
        return report.cycles, report.failure and f"{label(design)}, seed {seed}: {report.failure}"

    largest_first = sorted(runs, key=lambda run: -run[0].B * run[0].U)  # so that none ends alone
    cycles, failures = zip(*each(run_one, largest_first), strict=True)
    return Finding(f"{what}: {sum(cycles):,} cycles", list(filter(None, failures)))


def _sample(quick: bool) -> list[Hardware]:
    """The small configurations, or just the smallest of each top."""
    smallest = [min(own.small, key=lambda d: d.B * d.U) for own in by_design().values()]
    return smallest if quick else small_designs()


def four_state(quick: bool) -> Finding:
    designs = _sample(quick)
    return _all_pass(
        [(design, Icarus(), 2) for design in designs],
        f"{len(designs)} configurations under Icarus",
        SWEEPS if quick else ("soak", "reset_pairs"),
        quick,
    )


def power_up(quick: bool) -> Finding:
    seeds, simulator = range(3, 4 if quick else 6), Verilator(coverage=True)
    runs: list[tuple[Hardware, Simulator, int]] = [
        (c, simulator, seed) for c in _sample(quick) if c.U <= 5 for seed in seeds
    ]
    return _all_pass(
        runs,
        f"{len(runs)} runs under Verilator from random initial states",
        SWEEPS,
        quick,
    )


def random_design(rng: np.random.Generator, kind: type[Hardware], algo: str) -> Hardware:
    """Each format is within a few bits of its default."""
    while True:
        U = int(rng.integers(2, 8))
        B, tau = U * int(rng.integers(1, 6)), 2.0 ** -int(rng.integers(2, 9))
        try:
            moved = {
                name: Format(*(np.array([f.bits, f.frac]) + rng.integers(-4, 4, 2)).tolist())
                for name, f in kind.configure(B, U, algo, Settings()).model.own_formats.items()
            }
            values = {
                "formats": Formats(**moved),
                "tau": tau,
                "iterations": int(rng.integers(2, 10)),
            }
            values["rho"] = int(rng.integers(8, 32)) / 8
            if PASSES in kind.MODEL.OPTIONS:
                values["passes"], values["stages"] = rng.integers(1, [5, min(B, 6) + 1]).tolist()
            waveform = FLAT
            if kind.MODEL.WIDEBAND:
                fft, values["engines"] = 64 << int(rng.integers(3)), int(rng.integers(1, 6))
                waveform = Carrier(fft, int(rng.integers(2, fft + 1))).waveform()
            settings = Settings(values, waveform=waveform)
            return kind.configure(B, U, algo, settings)
        except InputError:
            continue


def breadth(quick: bool) -> Finding:
    rng = np.random.default_rng(1)
    kinds = [(kind, algo) for kind in DESIGNS.values() for algo in kind.MODEL.ALGOS]
    drawn = [random_design(rng, *pair) for pair in (kinds[:2] if quick else 2 * kinds)]
    limits = [] if quick else [design for own in by_design().values() for design in own.extreme]
    runs: list[tuple[Hardware, Simulator, int]] = [(c, Verilator(), 7) for c in limits + drawn]
    return _all_pass(
        runs, f"{len(drawn)} random sizes and formats, and {len(limits)} at the limits"
    )

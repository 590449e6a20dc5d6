"""Faults in the RTL. `c3po sim` must report a mismatch for each, unless no output can change."""

import resource
import sys
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import partial

from c3po.designs.hardware import Hardware
from c3po_flow import verilog

from ..checks import Checks, Finding, by_design, each, label, small_designs
from . import refusals
from .hierarchy import control_modules
from .judge import ARGUED, KILLED, PROVED, SURVIVED, Judge, Run, Verdict, arguments
from .replays import UNBUILT, Trial, replays
from .verilog_faults import NARROWER, Mutant, mutants_of, shuffled

SEED = 1
PER_DATAPATH_MODULE, FROM_YOSYS = 7, 60
CROSS_CHECK_EVERY = 40
NARROWED_IN_A_SAMPLE = "c3po_correct.v"
MEMORY_BYTES = 2**31  # for each tool


@contextmanager
def limited_memory() -> Iterator[None]:
    """A changed size can ask for billions of instances, and Icarus would try to make them all."""
    before = resource.getrlimit(resource.RLIMIT_DATA)
    limits = [MEMORY_BYTES, *(n for n in before if n != resource.RLIM_INFINITY)]
    resource.setrlimit(resource.RLIMIT_DATA, (min(limits), before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_DATA, before)


def chosen_mutants(quick: bool) -> list[Mutant]:
    """All of the control modules, all that narrow a value, and a seeded few of the others."""
    chosen = []
    for file, source in verilog.rtl_sources().items():
        mutants = shuffled(mutants_of(file, source), SEED)
        narrower = [mutant for mutant in mutants if mutant.kind == NARROWER]
        others = [mutant for mutant in mutants if mutant.kind != NARROWER]
        if quick:
            chosen += mutants[:1] + narrower[:1] * (file == NARROWED_IN_A_SAMPLE)
        elif file.removesuffix(".v") in control_modules():
            chosen += mutants
        else:
            chosen += others[:PER_DATAPATH_MODULE] + narrower
    return chosen


def netlist_design(checks: Checks) -> Hardware:
    """The smallest with the most phases."""
    return min(checks.small, key=lambda design: (-design.model.phase_bits, design.B * design.U))


def _announced(judge: Judge, count: int, numbered: tuple[int, Mutant]) -> Verdict:
    """All of them take long, so a survivor is named at once."""
    number, mutant = numbered
    verdict = judge.verdict(mutant)
    if verdict.outcome == SURVIVED or number % 100 == 0:
        line = f"fault {number} of {count}, {verdict.outcome}: {mutant.name}"
        print(line, file=sys.stderr, flush=True)
    return verdict


def _repeats(run: Run, mutant: Mutant) -> bool:
    """Registers power up differently under cocotb, so a missing reset may show in a later case."""
    return run.fails_with(mutant.changes) or run.with_every_case().fails_with(mutant.changes)


def _tally(outcomes: Iterable[str]) -> str:
    found = Counter(outcomes)
    return (
        f"{found.total() - found[UNBUILT]} faults: {found[KILLED]} killed,"
        f" {found[PROVED]} proved equivalent, {found[ARGUED]} argued"
    )


def run(quick: bool) -> Finding:
    mutants = chosen_mutants(quick)
    problems = list(filter(None, [refusals.first_wrong_answer(verilog.rtl_sources())]))
    with replays([] if quick else mutants) as replayer:  # a few do not repay the shared builds
        judge = Judge(replayer)
        if not quick:
            each(replayer.shared_build, map(Trial, small_designs()))  # on all cores at once
        with limited_memory():
            verdicts = each(partial(_announced, judge, len(mutants)), enumerate(mutants, 1))
        ours = [(m.name, verdict.outcome) for m, verdict in zip(mutants, verdicts, strict=True)]
        netlists = list(map(netlist_design, by_design().values()))[: 1 if quick else None]
        found = each(lambda design: judge.netlist_verdicts(design, FROM_YOSYS, SEED), netlists)
        # Tops share modules, so a name can come twice.
        theirs = [(name, verdict.outcome) for top in found for name, verdict in top.items()]

    kills = [(v.replayed, m) for m, v in zip(mutants, verdicts, strict=True) if v.replayed]
    sample = kills[::CROSS_CHECK_EVERY]
    again = each(lambda kill: _repeats(*kill), sample)
    problems += [
        f"no mismatch under cocotb, in {label(where.design)} on {where.simulator}: {mutant.name}"
        for (where, mutant), fails in zip(sample, again, strict=True)
        if not fails
    ]
    every = ours + theirs
    problems += [f"survived: {name}" for name, outcome in every if outcome == SURVIVED]
    stale = [name for name in arguments() if not quick and (name, ARGUED) not in every]
    problems += [f"no argument is needed for {name}" for name in stale]

    outcomes = [outcome for _, outcome in every]
    notes = [
        f"in the source, {_tally(outcomes[: len(ours)])}",
        f"from Yosys, {_tally(outcomes[len(ours) :])}",
        f"{outcomes.count(UNBUILT)} more do not build or settle;"
        f" {len(sample)} kills repeated under cocotb",
    ]
    return Finding(_tally(outcomes), problems, notes)

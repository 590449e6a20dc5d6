"""Faults in the RTL. `c3po sim` must report a mismatch for each, unless no output can change."""

import resource
import sys
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from itertools import compress

from c3po.designs.hardware import Hardware
from c3po_flow import verilog
from c3po_flow.cache import scratch
from c3po_flow.sim.simulators import Verilator

from ..checks import Checks, Finding, by_design, each, label, small_designs
from . import refusals
from .judge import (
    ARGUED,
    KILLED,
    PROVED,
    SURVIVED,
    UNBUILT,
    Judge,
    arguments,
    closes_a_loop,
    control_modules,
    designs_with,
    fails_the_regression,
    users_of,
)
from .verilog_faults import Mutant, mutants_of, shuffled

SEED = 1
PER_DATAPATH_MODULE, FROM_YOSYS = 7, 60
CROSS_CHECK_EVERY = 40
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
    """Every one of the control modules, and a seeded few of the others."""
    chosen = []
    for file, source in verilog.rtl_sources().items():
        count = (
            1
            if quick
            else None
            if file.removesuffix(".v") in control_modules()
            else PER_DATAPATH_MODULE
        )
        chosen += shuffled(mutants_of(file, source), SEED)[:count]
    return chosen


def netlist_design(checks: Checks) -> Hardware:
    """The smallest with the most phases."""
    return min(checks.small, key=lambda design: (-design.model.phase_bits, design.B * design.U))


def sampled_designs(mutants: list[Mutant]) -> list[Hardware]:
    """Where each is tried first. To record the others would take longer than a sample does."""
    first_tries = [designs_with(mutant.file.removesuffix(".v"))[0] for mutant in mutants]
    return list(dict.fromkeys([*first_tries, *map(netlist_design, by_design().values())]))


def _announced(judge: Judge, count: int, numbered: tuple[int, Mutant]) -> str:
    """All of them take an hour, so a survivor is named at once."""
    number, mutant = numbered
    verdict = judge.verdict(mutant)
    if verdict == SURVIVED or number % 100 == 0:
        print(f"fault {number} of {count}, {verdict}: {mutant.name}", file=sys.stderr, flush=True)
    return verdict


def run(quick: bool) -> Finding:
    mutants = chosen_mutants(quick)
    designs = sampled_designs(mutants) if quick else small_designs()
    problems = list(filter(None, [refusals.first_wrong_answer(verilog.rtl_sources())]))
    with scratch() as folder:
        judge = Judge(folder, designs)
        # A kill would mean nothing if the unchanged RTL failed too.
        runs = [(design, first_try) for design in designs for first_try in (False, True)]
        answers = each(lambda run: judge.replay(run[0], {}, run[1]), runs)
        problems += [
            f"{label(d)}: {a}" for (d, _), a in zip(runs, answers, strict=True) if a != "equal"
        ]
        with limited_memory():
            found = each(partial(_announced, judge, len(mutants)), enumerate(mutants, 1))
        ours = dict(zip(mutants, found, strict=True))
        theirs: list[tuple[str, str]] = []  # tops share modules, so a name can come twice
        for checks in list(by_design().values())[: 1 if quick else None]:
            theirs += judge.netlist_verdicts(netlist_design(checks), FROM_YOSYS, SEED).items()

    killed = [m for m, verdict in ours.items() if verdict == KILLED and not m.in_a_refusal]
    ours |= dict.fromkeys(compress(killed, each(closes_a_loop, killed)), UNBUILT)
    sample = [m for m in killed[::CROSS_CHECK_EVERY] if ours[m] == KILLED]
    again = each(
        lambda m: any(fails_the_regression(d, Verilator(), m) for d in users_of(m.file[:-2])),
        sample,
    )
    problems += [
        f"no mismatch under cocotb: {m.name}"
        for m, fails in zip(sample, again, strict=True)
        if not fails
    ]
    verdicts = [(mutant.name, verdict) for mutant, verdict in ours.items()] + theirs
    problems += [f"survived: {name}" for name, verdict in verdicts if verdict == SURVIVED]
    stale = [name for name in arguments() if not quick and (name, ARGUED) not in verdicts]
    problems += [f"no argument is needed for {name}" for name in stale]

    def tally(found: Counter[str]) -> str:
        return (
            f"{found.total() - found[UNBUILT]} faults: {found[KILLED]} killed,"
            f" {found[PROVED]} proved equivalent, {found[ARGUED]} argued"
        )

    notes = [
        f"in the source, {tally(Counter(ours.values()))}",
        f"from Yosys, {tally(Counter(verdict for _, verdict in theirs))}",
    ]
    total = Counter(verdict for _, verdict in verdicts)
    notes += [
        f"{total[UNBUILT]} more do not build or settle; {len(sample)} kills repeated under cocotb"
    ]
    return Finding(tally(total), problems, notes)

"""The verdict on one fault: killed by a mismatch, shown to change no output, or surviving.

Only a reported mismatch kills. A tool's error, an X in a replay or a loop within one cycle do not.
"""

import shutil
import tomllib
from dataclasses import dataclass
from functools import cache
from itertools import dropwhile, islice
from pathlib import Path

from c3po.designs.hardware import Hardware
from c3po.options import Settings
from c3po_flow import verilog
from c3po_flow.cache import scratch
from c3po_flow.sim.regression import run_regression
from c3po_flow.sim.simulators import find_simulator
from c3po_flow.tools import ToolError
from c3po_flow.verilog import Hierarchy

from ..checks import each
from . import circuits, formulas, refusals
from .hierarchy import designs_with, modules_under, other_sizes_with, users_of
from .recording import EQUAL
from .replays import UNBUILT, Replays, Trial
from .reruns import cases_for
from .verilog_faults import Mutant
from .yosys_faults import NetlistFault, netlist_with_faults

ARGUMENTS = Path(__file__).with_name("equivalent.toml")
KILLED, PROVED, ARGUED, SURVIVED = "killed", "proved", "argued", "survived"
OTHER_SIZES = 2  # at which a fault in a formula is judged, beside the small ones


@dataclass(frozen=True)
class Run:
    """Of `c3po sim`."""

    design: Hardware
    simulator: str
    cases: tuple[str, ...]

    def fails_with(self, mutant: Mutant) -> bool:
        """Under cocotb and with the probe: just what a user runs."""
        cases = [case for case in cases_for(self.design) if case.name in self.cases]
        with scratch() as folder:
            sources = verilog.rtl_sources() | mutant.changes
            Hierarchy("", sources | {"files.f": "\n".join(sources).encode()}).write(folder)
            try:
                simulator = find_simulator(self.simulator)
                report = run_regression(self.design, cases, simulator, rtl_dir=folder)
            except ToolError:
                return False
        if report.log:
            shutil.rmtree(report.log.parent)
        return any(outcome.failure for outcome in report.outcomes)


@dataclass(frozen=True)
class Verdict:
    outcome: str  # KILLED, PROVED, ARGUED, SURVIVED, or UNBUILT if it does not build or settle
    replayed: Run | None = None  # if a replay of its pins made the kill, the run that it stands for


@cache
def arguments() -> dict[str, str]:
    """For the name of each fault that Yosys leaves open, why it cannot change an output."""
    entries = tomllib.loads(ARGUMENTS.read_text())["equivalent"]
    return {name: entry["because"] for entry in entries for name in entry["mutants"]}


def sizes_for_its_formula(mutant: Mutant) -> list[Hardware]:
    """The cheapest at which the fault changes the formula's value, if it is in one."""
    if not mutant.formula:
        return []
    others = [d for d in other_sizes_with(mutant.module) if d not in users_of(mutant.module)]
    return list(islice(formulas.changed_in(mutant.formula, mutant.module, others), OTHER_SIZES))


class Judge:
    def __init__(self, replays: Replays) -> None:
        self._replays = replays

    def verdict(self, mutant: Mutant) -> Verdict:
        """The cheaper ways to a verdict come first."""
        module, changes = mutant.module, mutant.changes
        if mutant.in_a_refusal and (wrong := self._wrong_refusal(mutant)):
            return Verdict(UNBUILT if "another error" in wrong else KILLED)
        designs = designs_with(module)
        small, others = designs[0], [d for d in users_of(module) if d not in designs]
        if found := self._first_failure(mutant, [Trial(small, first_try=True)]):
            return found

        # A changed constant often leaves the very same circuit, and that is the quicker to show.
        if mutant.formula or mutant.in_a_refusal:
            designs = [d for d in designs if not circuits.is_the_same(d, changes)]
            others = [d for d in others if not circuits.is_the_same(d, changes)]
        further = sizes_for_its_formula(mutant)
        trials = [Trial(d, first_try=True) for d in designs if d != small and d.B * d.U < 30]
        trials += [Trial(d) for d in [*designs[:1], *others, *further]]
        if found := self._first_failure(mutant, trials):
            return found

        def proves(design: Hardware) -> bool:
            same = circuits.is_the_same(design, changes)
            return same or circuits.is_equivalent(design, module, changes)

        argued, designs = mutant.name in arguments(), designs + further
        if not (unproved := designs if argued else list(dropwhile(proves, designs))):
            return Verdict(PROVED)
        if found := self._first_failure(mutant, [Trial(design) for design in unproved]):
            return found
        if argued:
            return Verdict(ARGUED)
        return Verdict(KILLED if self._fails_under_cocotb(mutant, unproved) else SURVIVED)

    def _wrong_refusal(self, mutant: Mutant) -> str | None:
        sources = verilog.rtl_sources() | mutant.changes
        return refusals.first_wrong_answer(sources, lambda top: mutant.module in modules_under(top))

    def _first_failure(self, mutant: Mutant, trials: list[Trial]) -> Verdict | None:
        found = None
        for trial in trials:
            answer = self._replays.answer(trial, mutant.changes)
            if cases := self._replays.recording(trial).mismatches.get(answer):
                # A register that feeds itself has become a wire. Icarus runs on and shows a
                # mismatch, but Verilator may just give up.
                may_loop = mutant.kind == "dropped register"
                if may_loop and circuits.has_a_loop(trial.design, mutant.changes):
                    return Verdict(UNBUILT)
                simulator = "icarus" if trial.first_try else "verilator"
                return Verdict(KILLED, Run(trial.design, simulator, cases))
            if answer == UNBUILT and trial is trials[0]:
                return Verdict(UNBUILT)
            if answer == UNBUILT or (answer != EQUAL and not trial.first_try):
                found = Verdict(UNBUILT)
        return found

    def _fails_under_cocotb(self, mutant: Mutant, designs: list[Hardware]) -> bool:
        """What the ports of these sizes do not show, the probe, an X or the usual size may."""

        def run(design: Hardware, simulator: str, scripts: bool = False) -> Run:
            names = (case.name for case in cases_for(design) if scripts or not case.script)
            return Run(design, simulator, tuple(names))

        first = designs[0]
        usual = first.configure(32, 16, first.model.algo, Settings())
        runs = [run(first, "verilator"), *(run(design, "icarus") for design in designs)]
        runs += [run(usual, "verilator"), run(first, "icarus", scripts=True)]
        return any(one.fails_with(mutant) for one in runs)

    def netlist_verdicts(self, design: Hardware, count: int, seed: int) -> dict[str, Verdict]:
        """On `count` faults from Yosys, by their names. They all share one build."""
        netlist, faults = netlist_with_faults(design, count, seed)
        recording = self._replays.recording(Trial(design))
        with scratch() as folder:
            command = recording.build({"netlist.v": netlist}, folder, quick=False, select=True)
            if recording.replay(command) != EQUAL:
                raise ToolError(f"Yosys's netlist of {design} fails with no fault in it")

            def outcome(fault: NetlistFault) -> str:
                answer = recording.replay(command, fault.number)
                if answer == EQUAL:
                    return outcome_if_unseen(design, fault)
                return KILLED if answer in recording.mismatches else UNBUILT

            outcomes = each(outcome, faults)
        return {fault.name: Verdict(found) for fault, found in zip(faults, outcomes, strict=True)}


def outcome_if_unseen(design: Hardware, fault: NetlistFault) -> str:
    """For a fault from Yosys that no replay has shown. One on a clock gets no proof."""
    if fault.name in arguments():
        return ARGUED
    # Often the bit is one that a block drops, which only a proof with that block shows.
    module = fault.file.removesuffix(".v")
    tries = (circuits.is_equivalent(design, module, {}, fault.command, w) for w in (False, True))
    return PROVED if any(tries) else SURVIVED

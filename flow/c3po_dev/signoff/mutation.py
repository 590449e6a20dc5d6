"""Faults in the RTL. `c3po sim` must report a mismatch for each, unless no output can change."""

import re
import shutil
import tomllib
from collections import Counter
from functools import cache
from itertools import dropwhile
from pathlib import Path

from c3po.designs.base import Design
from c3po.precoders.base import Settings
from c3po_flow import verilog, wrapper
from c3po_flow.cache import remembered, scratch
from c3po_flow.sim.regression import run_regression
from c3po_flow.sim.simulators import Icarus, Simulator, Verilator
from c3po_flow.tools import ToolError
from c3po_flow.verilog import Hierarchy

from ..checks import Checks, Finding, by_design, each, label, small_designs
from . import equivalence, refusals
from .recording import Recording, record
from .reruns import cases_for
from .verilog_faults import Mutant, mutants_of, shuffled
from .yosys_faults import NetlistFault, netlist_with_faults

SEED = 1
PER_DATAPATH_MODULE, FROM_YOSYS = 7, 60
FIRST_TRY_CYCLES = (
    12_000  # under Icarus, which builds far sooner than Verilator and runs far slower
)
CROSS_CHECK_EVERY = 40
ARGUMENTS = Path(__file__).with_name("equivalent.toml")
KILLED, PROVED, ARGUED, UNBUILT, SURVIVED = "killed", "proved", "argued", "unbuilt", "survived"


@cache
def _modules_under(top: str) -> set[str]:
    text = verilog.rtl_sources()[f"{top}.v"].decode()
    children = re.findall(r"^\s+(c3po_(?!error)\w+) +[#u]", text, re.M)
    return {top}.union(*map(_modules_under, children))


def _control() -> set[str]:
    return {module for checks in by_design().values() for module in checks.control}


def designs_with(module: str) -> list[Design]:
    """For a module that several tops share, the smallest size is enough in all but the first."""
    users = [d for d in small_designs() if module in _modules_under(f"c3po_{d.NAME}")]
    by_size = sorted(users, key=lambda design: design.B * design.U)
    smallest = {design.NAME: design for design in reversed(by_size)}.values()
    return [design for design in by_size if design.NAME == users[0].NAME or design in smallest]


@cache
def arguments() -> dict[str, str]:
    """For the name of each fault that Yosys leaves open, why it cannot change an output."""
    entries = tomllib.loads(ARGUMENTS.read_text())["equivalent"]
    return {name: entry["because"] for entry in entries for name in entry["mutants"]}


class _NoVerdict(Exception):
    pass


def _verdict(answer: str) -> str:
    if answer not in ("mismatch", "equal"):
        raise _NoVerdict(answer)
    return answer


class Judge:
    """Only a reported mismatch kills. A tool's error, an X or a loop within one cycle do not."""

    def __init__(self, folder: Path, designs: list[Design]) -> None:
        self._tools = Verilator().name, Icarus().name
        self._first_try, self._whole = dict[Design, Recording](), dict[Design, Recording]()
        for index, design in enumerate(designs):
            cases = {case.name: record(design, case) for case in cases_for(design)}
            self._whole[design] = Recording.of(design, cases, folder / f"{index}.whole")
            short = {name: cases[name] for name in list(cases)[:1] + list(cases)[5:]}
            while sum(map(len, short.values())) > FIRST_TRY_CYCLES:
                short.popitem()
            self._first_try[design] = Recording.of(design, short, folder / f"{index}.short")

    def replay(self, design: Design, changes: dict[str, bytes], quick: bool = False) -> str:
        recording = (self._first_try if quick else self._whole)[design]
        sources = wrapper.configured(design).sources | changes

        def work() -> str:
            with scratch() as folder:
                try:
                    command = recording.build(sources, folder, quick)
                except ToolError:
                    return UNBUILT
                return recording.replay(command)

        # Only a verdict is kept. A tool's failure may be the machine's, and is tried again.
        try:
            return remembered(
                "replay", (self._tools, recording.digest, quick, sources), lambda: _verdict(work())
            )
        except _NoVerdict as none:
            return str(none)

    def verdict(self, mutant: Mutant) -> str:
        changes = {mutant.file: mutant.source}
        designs = [d for d in designs_with(mutant.file.removesuffix(".v")) if d in self._whole]
        if mutant.in_a_refusal:
            wrong = refusals.first_wrong_answer(verilog.rtl_sources() | changes)
            if wrong:
                return UNBUILT if "another error" in wrong else KILLED
        smallest = [
            (design, True)
            for design in designs
            if design.B * design.U <= 12 or design is designs[0]
        ]
        if found := self._first_failure(changes, [*smallest, (designs[0], False)]):
            return found
        argued = mutant.name in arguments()
        unproved = list(
            dropwhile(lambda d: not argued and _proved(d, mutant.file, changes), designs)
        )
        if not unproved:
            return PROVED
        if found := self._first_failure(
            changes, [(d, False) for d in unproved if d is not designs[0]]
        ):
            return found
        if argued:
            return ARGUED
        # What the ports of the small sizes do not show, the probe, an X or the usual size may.
        small = designs[0]
        usual = small.configure(32, 16, small.algo, Settings())
        runs: list[tuple[Design, Simulator]] = [
            (small, Verilator()),
            (small, Icarus()),
            (usual, Verilator()),
        ]
        return (
            KILLED
            if any(fails_the_regression(*run, mutant, scripts=False) for run in runs)
            else SURVIVED
        )

    def _first_failure(
        self, changes: dict[str, bytes], runs: list[tuple[Design, bool]]
    ) -> str | None:
        found = None
        for design, quick in runs:
            if (answer := self.replay(design, changes, quick)) == "mismatch":
                return KILLED
            if answer == UNBUILT and design is runs[0][0]:
                return UNBUILT
            if answer == UNBUILT or (answer == "unknown" and not quick):
                found = UNBUILT
        return found

    def netlist_verdicts(self, design: Design, count: int) -> dict[str, str]:
        netlist, faults = netlist_with_faults(design, count, SEED)
        recording = self._whole[design]
        with scratch() as folder:
            command = recording.build({"netlist.v": netlist}, folder, quick=False, select=True)
            if recording.replay(command) != "equal":
                raise ToolError(f"Yosys's netlist of {design} fails with no fault in it")
            answers = each(lambda fault: recording.replay(command, fault.number), faults)

        def verdict(pair: tuple[NetlistFault, str]) -> str:
            fault, answer = pair
            if answer != "equal":
                return KILLED if answer == "mismatch" else UNBUILT
            if fault.name in arguments():
                return ARGUED
            # Often the bit is one that a block drops, which only a proof with that block shows.
            tries = (
                _proved(design, fault.file, {}, fault.command, whole) for whole in (False, True)
            )
            return PROVED if any(tries) else SURVIVED

        verdicts = each(verdict, zip(faults, answers, strict=True))
        return {fault.name: found for fault, found in zip(faults, verdicts, strict=True)}


def _proved(
    design: Design, file: str, changes: dict[str, bytes], edit: str = "", whole: bool = False
) -> bool:
    """The blocks without the fault are cut out, and within its own block the other modules."""
    module, modules = file.removesuffix(".v"), sorted(_modules_under(f"c3po_{design.NAME}"))
    in_a_block = module not in _control() and any(
        module in _modules_under(b) for b in design.BLOCKS
    )
    others = {*design.BLOCKS, *(m for m in modules if in_a_block and m not in _control())}
    cut = tuple(
        other for other in sorted(others) if not whole and module not in _modules_under(other)
    )
    faulty = Hierarchy("c3po_top", wrapper.configured(design).sources | changes)
    inputs = Path(equivalence.__file__).read_bytes(), wrapper.configured(design), faulty, cut, edit
    return bool(
        remembered(
            "proof", inputs, lambda: "proved" * equivalence.proved(design, faulty, cut, edit)
        )
    )


def fails_the_regression(
    design: Design, simulator: Simulator, mutant: Mutant, scripts: bool = True
) -> bool:
    """Under cocotb and with the probe: just what a user runs."""
    cases = [case for case in cases_for(design) if scripts or not case.script]
    with scratch() as folder:
        sources = verilog.rtl_sources() | {mutant.file: mutant.source}
        Hierarchy("", sources | {"files.f": "\n".join(sources).encode()}).write(folder)
        try:
            report = run_regression(design, cases, simulator, rtl_dir=folder)
        except ToolError:
            return False
    if report.log:
        shutil.rmtree(report.log.parent)
    return any(outcome.failure for outcome in report.outcomes)


def chosen_mutants(quick: bool) -> list[Mutant]:
    """Every one of the control modules, and a seeded few of the others."""
    chosen = []
    for file, source in verilog.rtl_sources().items():
        count = (
            1 if quick else None if file.removesuffix(".v") in _control() else PER_DATAPATH_MODULE
        )
        chosen += shuffled(mutants_of(file, source), SEED)[:count]
    return chosen


def netlist_design(checks: Checks) -> Design:
    """The smallest with the most phases."""
    return min(checks.small, key=lambda design: (-design.phase_bits, design.B * design.U))


def run(quick: bool) -> Finding:
    mutants, designs = chosen_mutants(quick), small_designs()
    problems = list(filter(None, [refusals.first_wrong_answer(verilog.rtl_sources())]))
    with scratch() as folder:
        judge = Judge(folder, designs)
        # A kill would mean nothing if the unchanged RTL failed too.
        runs = [(design, first_try) for design in designs for first_try in (False, True)]
        answers = each(lambda run: judge.replay(run[0], {}, run[1]), runs)
        problems += [
            f"{label(d)}: {a}" for (d, _), a in zip(runs, answers, strict=True) if a != "equal"
        ]
        ours = dict(zip(mutants, each(judge.verdict, mutants), strict=True))
        theirs: dict[str, str] = {}
        for checks in list(by_design().values())[: 1 if quick else None]:
            theirs |= judge.netlist_verdicts(netlist_design(checks), FROM_YOSYS)

    killed = [m for m, verdict in ours.items() if verdict == KILLED and not m.in_a_refusal]
    sample = killed[::CROSS_CHECK_EVERY]
    again = each(
        lambda m: any(fails_the_regression(d, Verilator(), m) for d in designs_with(m.file[:-2])),
        sample,
    )
    problems += [
        f"c3po sim passes {m.name}" for m, fails in zip(sample, again, strict=True) if not fails
    ]
    verdicts = {mutant.name: verdict for mutant, verdict in ours.items()} | theirs
    problems += [f"survived: {name}" for name, verdict in verdicts.items() if verdict == SURVIVED]
    stale = [name for name in arguments() if not quick and verdicts.get(name) != ARGUED]
    problems += [f"no argument is needed for {name}" for name in stale]

    def tally(found: Counter[str]) -> str:
        return (
            f"{found.total() - found[UNBUILT]} faults: {found[KILLED]} killed,"
            f" {found[PROVED]} proved equivalent, {found[ARGUED]} argued"
        )

    notes = [
        f"in the source, {tally(Counter(ours.values()))}",
        f"from Yosys, {tally(Counter(theirs.values()))}",
    ]
    total = Counter([*ours.values(), *theirs.values()])
    notes += [
        f"{total[UNBUILT]} more do not build or settle; {len(sample)} kills repeated under cocotb"
    ]
    return Finding(tally(total), problems, notes)

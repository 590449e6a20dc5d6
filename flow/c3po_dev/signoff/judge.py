"""The verdict on one fault: killed by a mismatch, shown to change no output, or surviving."""

import re
import shutil
import tomllib
from functools import cache, partial
from itertools import dropwhile, filterfalse
from pathlib import Path

from c3po.designs.hardware import Hardware
from c3po.options import Settings
from c3po_flow import verilog, wrapper
from c3po_flow.cache import remembered, scratch
from c3po_flow.sim.regression import run_regression
from c3po_flow.sim.simulators import Icarus, Simulator, Verilator
from c3po_flow.synth import yosys
from c3po_flow.tools import ToolError
from c3po_flow.verilog import Hierarchy

from ..checks import by_design, each, small_designs
from . import equivalence, refusals
from .recording import Recording, record
from .reruns import cases_for
from .verilog_faults import Mutant
from .yosys_faults import NetlistFault, netlist_with_faults

# Icarus builds sooner than Verilator, and runs far slower, the more so the larger the design.
FIRST_TRY_CYCLES, FIRST_TRY_CYCLES_IF_LARGER = 12_000, 2_500
ARGUMENTS = Path(__file__).with_name("equivalent.toml")
KILLED, PROVED, ARGUED, UNBUILT, SURVIVED = "killed", "proved", "argued", "unbuilt", "survived"


@cache
def _modules_under(top: str) -> set[str]:
    text = verilog.rtl_sources()[f"{top}.v"].decode()
    children = re.findall(r"^\s+(c3po_(?!error)\w+) +[#u]", text, re.M)
    return {top}.union(*map(_modules_under, children))


def control_modules() -> set[str]:
    return {module for checks in by_design().values() for module in checks.control}


def users_of(module: str) -> list[Hardware]:
    return [d for d in small_designs() if module in _modules_under(f"c3po_{d.name}")]


def designs_with(module: str) -> list[Hardware]:
    """Where to try first, and to prove: of a shared module's later tops, just the smallest size."""
    users = users_of(module)
    by_size = sorted(users, key=lambda design: design.B * design.U)
    smallest = {design.name: design for design in reversed(by_size)}.values()
    return [
        design for design in by_size if design.name == users[0].model.NAME or design in smallest
    ]


def _top(design: Hardware, changes: dict[str, bytes]) -> Hierarchy:
    """Without the other tops' files, so that a change to those leaves answers in the cache."""
    needed = {f"{module}.v" for module in {"c3po_top", *_modules_under(f"c3po_{design.name}")}}
    every = wrapper.configured(design).sources | changes
    return Hierarchy("c3po_top", {name: text for name, text in every.items() if name in needed})


@cache
def arguments() -> dict[str, str]:
    """For the name of each fault that Yosys leaves open, why it cannot change an output."""
    entries = tomllib.loads(ARGUMENTS.read_text())["equivalent"]
    return {name: entry["because"] for entry in entries for name in entry["mutants"]}


class Judge:
    """Only a reported mismatch kills. A tool's error, an X or a loop within one cycle do not."""

    def __init__(self, folder: Path, designs: list[Hardware]) -> None:
        self._tools = Verilator().name, Icarus().name
        self._first_try, self._whole = dict[Hardware, Recording](), dict[Hardware, Recording]()
        for index, design in enumerate(designs):
            cases = {case.name: record(design, case) for case in cases_for(design)}
            self._whole[design] = Recording.of(design, cases, folder / f"{index}.whole")
            short = {name: cases[name] for name in list(cases)[:1] + list(cases)[5:]}
            smallest = design == designs_with(f"c3po_{design.name}")[0]
            limit = FIRST_TRY_CYCLES if smallest else FIRST_TRY_CYCLES_IF_LARGER
            while sum(map(len, short.values())) > limit and len(short) > 1:
                short.popitem()
            self._first_try[design] = Recording.of(design, short, folder / f"{index}.short")

    def replay(self, design: Hardware, changes: dict[str, bytes], quick: bool = False) -> str:
        recording = (self._first_try if quick else self._whole)[design]
        sources = _top(design, changes).sources

        def work() -> str:
            with scratch() as folder:
                try:
                    command = recording.build(sources, folder, quick)
                except ToolError:
                    return UNBUILT
                return recording.replay(command)

        inputs = self._tools, recording.digest, quick, sources
        return remembered("replay", inputs, work, "mismatch", "equal")

    def verdict(self, mutant: Mutant) -> str:
        changes = {mutant.file: mutant.source}
        module = mutant.file.removesuffix(".v")
        designs = [d for d in designs_with(module) if d in self._whole]
        others = [d for d in users_of(module) if d in self._whole and d not in designs]
        if mutant.in_a_refusal:
            wrong = refusals.first_wrong_answer(
                verilog.rtl_sources() | changes, lambda top: module in _modules_under(top)
            )
            if wrong:
                return UNBUILT if "another error" in wrong else KILLED
        small, argued = designs[0], mutant.name in arguments()
        if found := self._first_failure(changes, [(small, True)]):
            return found
        same = partial(_same_circuit, changes=changes)
        # A changed constant often leaves the very same circuit, and that is the quicker to show.
        if mutant.in_a_refusal or "localparam" in mutant.name:
            designs, others = list(filterfalse(same, designs)), list(filterfalse(same, others))
        runs = [(d, True) for d in designs if d is not small and d.B * d.U < 30]
        runs += [(d, False) for d in designs + others if d is small or d in others]
        if found := self._first_failure(changes, runs):
            return found

        def proves(design: Hardware) -> bool:
            return same(design) or _proved(design, mutant.file, changes)

        if not (unproved := designs if argued else list(dropwhile(proves, designs))):
            return PROVED
        found = self._first_failure(changes, [(d, False) for d in unproved if d is not small])
        if found or argued:
            return found or ARGUED
        # What the ports of the small sizes do not show, the probe, an X or the usual size may.
        usual = small.configure(32, 16, small.model.algo, Settings())
        fails = partial(fails_the_regression, mutant=mutant, scripts=False)
        tries: list[tuple[Hardware, Simulator]] = [
            (small, Verilator()),
            *((d, Icarus()) for d in designs),
            (usual, Verilator()),
        ]
        shown = any(fails(*where) for where in tries) or fails(small, Icarus(), scripts=True)
        return KILLED if shown else SURVIVED

    def _first_failure(
        self, changes: dict[str, bytes], runs: list[tuple[Hardware, bool]]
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

    def netlist_verdicts(self, design: Hardware, count: int, seed: int) -> dict[str, str]:
        netlist, faults = netlist_with_faults(design, count, seed)
        recording = self._whole[design]
        with scratch() as folder:
            command = recording.build({"netlist.v": netlist}, folder, quick=False, select=True)
            if recording.replay(command) != "equal":
                raise ToolError(f"Yosys's netlist of {design} fails with no fault in it")
            answers = each(lambda fault: recording.replay(command, fault.number), faults)
        verdicts = each(
            lambda pair: netlist_verdict(design, *pair), zip(faults, answers, strict=True)
        )
        return {fault.name: found for fault, found in zip(faults, verdicts, strict=True)}


def netlist_verdict(design: Hardware, fault: NetlistFault, answer: str) -> str:
    """`answer` is that of its replay."""
    if answer != "equal":
        return KILLED if answer == "mismatch" else UNBUILT
    if fault.name in arguments():
        return ARGUED
    if re.search(r"-port \w*clk ", fault.command, re.I):
        return SURVIVED  # a proof takes every register to be on the one clock
    # Often the bit is one that a block drops, which only a proof with that block shows.
    tries = (_proved(design, fault.file, {}, fault.command, whole) for whole in (False, True))
    return PROVED if any(tries) else SURVIVED


def closes_a_loop(mutant: Mutant) -> bool:
    """A register that feeds itself has become a wire. Icarus runs on, but Verilator gives up."""
    if mutant.kind != "dropped register":
        return False
    top = _top(designs_with(mutant.file.removesuffix(".v"))[0], {mutant.file: mutant.source})
    with scratch() as folder:
        top.write(folder)
        yosys.run([*yosys.elaborate(top), "proc", "flatten", "tee -q -o report check"], folder)
        return "logic loop" in (folder / "report").read_text()


@cache
def _words(design: Hardware) -> bytes:
    return equivalence.words(design, _top(design, {}))


def _same_circuit(design: Hardware, changes: dict[str, bytes]) -> bool:
    def work() -> str:
        try:
            return str(equivalence.words(design, _top(design, changes)) == _words(design))
        except ToolError:
            return "unknown"

    inputs = Path(equivalence.__file__).read_bytes(), _top(design, {}), changes
    return remembered("same", inputs, work, "True", "False") == "True"


def _proved(
    design: Hardware, file: str, changes: dict[str, bytes], edit: str = "", whole: bool = False
) -> bool:
    """The blocks without the fault are cut out, and within its own block the other modules."""
    module, modules = file.removesuffix(".v"), sorted(_modules_under(f"c3po_{design.name}"))
    in_a_block = module not in control_modules() and any(
        module in _modules_under(b) for b in design.BLOCKS
    )
    others = {*design.BLOCKS, *(m for m in modules if in_a_block and m not in control_modules())}
    cut = tuple(
        other for other in sorted(others) if not whole and module not in _modules_under(other)
    )
    faulty = Hierarchy("c3po_top", wrapper.configured(design).sources | changes)
    inputs = Path(equivalence.__file__).read_bytes(), wrapper.configured(design), faulty, cut, edit
    answer = remembered(
        "proof", inputs, lambda: PROVED * equivalence.proved(design, faulty, cut, edit), PROVED
    )
    return answer == PROVED


def fails_the_regression(
    design: Hardware, simulator: Simulator, mutant: Mutant, scripts: bool = True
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

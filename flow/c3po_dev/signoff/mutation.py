"""Seeded faults in every RTL module. The regression must notice each, unless it changes nothing."""

import re
import shutil
import tomllib
from collections import Counter
from functools import cache
from pathlib import Path

from c3po.designs.base import Design
from c3po.designs.jobs import Case
from c3po_flow import verilog
from c3po_flow.cache import scratch
from c3po_flow.sim.regression import run_regression
from c3po_flow.sim.simulators import Icarus
from c3po_flow.tools import ToolError

from ..checks import Finding, each, small_designs
from . import refusals
from .reruns import cases_for
from .verilog_faults import Mutant, mutants_of, shuffled

SEED = 1
PER_MODULE, PER_MODULE_IF_QUICK = 7, 1
ARGUMENTS = Path(__file__).with_name("equivalent.toml")


@cache
def _modules_under(top: str) -> set[str]:
    text = verilog.rtl_sources()[f"{top}.v"].decode()
    children = re.findall(r"^\s+(c3po_(?!error)\w+) +[#u]", text, re.M)
    return {top}.union(*map(_modules_under, children))


def designs_with(module: str) -> list[Design]:
    return [design for design in small_designs() if module in _modules_under(f"c3po_{design.NAME}")]


@cache
def _cases(design: Design) -> list[Case]:
    """A part of the regression, because a survivor has to run all of it."""
    cases = cases_for(design)
    if design.U > 8:
        return [case for case in cases if case.name in ("throughput", "channel_changes")]
    return [case for case in cases if not case.name.startswith(("bpsk", "qpsk", "8psk", "16qam"))]


def judge(mutant: Mutant) -> str:
    """ "killed", "survived", or "invalid" if it does not even compile."""
    with scratch() as folder:
        rtl = Path(shutil.copytree(verilog.ROOT / "rtl", folder / "rtl"))
        next(rtl.rglob(mutant.file)).write_bytes(mutant.source)
        for index, design in enumerate(designs_with(mutant.file.removesuffix(".v"))):
            try:
                report = run_regression(design, _cases(design), Icarus(), rtl_dir=rtl, timeout=20)
            except ToolError:
                return "killed" if index else "invalid"
            if report.log:
                shutil.rmtree(report.log.parent)
                return "killed"
    sources = verilog.rtl_sources() | {mutant.file: mutant.source}
    refuses = b"c3po_error_" in mutant.source
    return "killed" if refuses and refusals.first_wrong_answer(sources) else "survived"


def _verdicts(file: str, wanted: int) -> list[tuple[Mutant, str]]:
    found: list[tuple[Mutant, str]] = []
    for mutant in shuffled(mutants_of(file, verilog.rtl_sources()[file]), SEED):
        if len(found) < wanted and (verdict := judge(mutant)) != "invalid":
            found.append((mutant, verdict))
    return found


def arguments() -> dict[str, str]:
    """For the name of each survivor, why it cannot change what the ports do."""
    entries = tomllib.loads(ARGUMENTS.read_text())["equivalent"]
    return {name: entry["because"] for entry in entries for name in entry["mutants"]}


def run(quick: bool) -> Finding:
    wanted, sources = PER_MODULE_IF_QUICK if quick else PER_MODULE, verilog.rtl_sources()
    problems = list(filter(None, [refusals.first_wrong_answer(sources)]))
    # A kill means nothing if the unchanged RTL fails too. The four-state part rules that out.
    results = [
        pair for found in each(lambda file: _verdicts(file, wanted), sources) for pair in found
    ]
    survivors = [mutant for mutant, verdict in results if verdict == "survived"]
    problems += [
        f"survived: {mutant.name}" for mutant in survivors if mutant.name not in arguments()
    ]
    kinds = Counter(mutant.kind for mutant, _ in results)
    summary = (
        f"{len(results)} faults in {len({mutant.file for mutant, _ in results})} modules:"
        f" {len(results) - len(survivors)} killed, {len(survivors)} equivalent"
    )
    return Finding(summary, problems, [", ".join(f"{n} {kind}" for kind, n in kinds.most_common())])

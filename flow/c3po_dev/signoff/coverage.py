"""Line and branch coverage of the RTL, and functional bins, over the small configurations."""

import re
from collections import Counter

from c3po.designs.hardware import Hardware
from c3po_flow import verilog
from c3po_flow.sim.regression import Report, run_regression
from c3po_flow.sim.simulators import Verilator
from c3po_tb.bins import phase_bin

from ..checks import Finding, by_design, each, label, small_designs
from .hierarchy import users_of
from .reruns import cases_for
from .syntax import Source

SAMPLE = 2  # a quick run takes the first few tops


def _bins(designs: list[Hardware]) -> set[str]:
    return {
        *(name for design in designs for name in by_design()[design.name].bins),
        *(phase_bin(d, n) for d in designs for n in range(2**d.model.phase_bits)),
    }


def _files_that_they_must_cover(designs: list[Hardware]) -> dict[str, bytes]:
    """A module that another top shares may have branches that only that top takes."""
    return {
        file: source
        for file, source in verilog.rtl_sources().items()
        if set(users_of(file.removesuffix(".v"))) <= set(designs)
    }


def _regression(design: Hardware) -> Report:
    return run_regression(design, cases_for(design), Verilator(coverage=True), with_bins=True)


def hits(reports: list[Report]) -> Counter[tuple[str, int, str]]:
    """By file, line and point, summed over instances and configurations."""
    counts: Counter[tuple[str, int, str]] = Counter()
    for report in reports:
        for keys, count in re.findall(r"^C '(.*)' (\d+)$", report.coverage, re.M):
            point = dict(pair.split("\x02") for pair in keys.split("\x01")[1:])
            counts[point["f"], int(point["l"]), f"{point['o']} at column {point['n']}"] += int(
                count
            )
    return counts


def run(quick: bool) -> Finding:
    tops = list(by_design())[: SAMPLE if quick else None]
    designs = [design for design in small_designs() if design.name in tops]
    sources, reports = _files_that_they_must_cover(designs), each(_regression, designs)
    problems = [
        f"{label(c)}: {r.failure}" for c, r in zip(designs, reports, strict=True) if r.failure
    ]
    points = {point: count for point, count in hits(reports).items() if point[0] in sources}
    excluded = Counter[str]()
    for file, line, what in sorted(point for point, count in points.items() if not count):
        functions = Source(sources[file].decode()).elaboration_functions()
        if inside := [name for name, lines in functions.items() if line in lines]:
            excluded.update(inside)
        else:
            problems.append(f"{file}:{line}: {what} is never reached")
    problems += ["Verilator reported no coverage"] * (not points)

    bins = _bins(designs)
    filled = {name for report in reports for outcome in report.outcomes for name in outcome.bins}
    problems += [f"the bin {name!r} is empty" for name in sorted(bins - filled)]
    reached = sum(map(bool, points.values()))
    summary = f"{reached} of {len(points)} lines and branches, {excluded.total()} excluded"
    notes = [f"excluded, as they run only at elaboration: {', '.join(excluded)}"] * bool(excluded)
    return Finding(f"{summary}; {len(bins & filled)} of {len(bins)} bins", problems, notes)

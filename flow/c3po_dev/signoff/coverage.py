"""Line and branch coverage of the RTL, and functional bins, over the small configurations."""

import re
from collections import Counter

from c3po.designs.hardware import Hardware
from c3po_flow import verilog
from c3po_flow.sim.regression import Report, run_regression
from c3po_flow.sim.simulators import Verilator
from c3po_tb.bins import phase_bin

from ..checks import Finding, by_design, each, label, small_designs
from .reruns import cases_for

# Text of the line, and why a branch on it is never taken.
EXCLUSIONS = {
    "function integer max": "it runs only at elaboration",
    "function integer root": "it runs only at elaboration",
    "root = k": "it runs only at elaboration",
    "max = a > b ? a : b": "it runs only at elaboration",
}

BINS = {
    *(name for checks in by_design().values() for name in checks.bins),
    *(phase_bin(d, n) for d in small_designs() for n in range(2**d.model.phase_bits)),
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
    sources, reports = verilog.rtl_sources(), each(_regression, small_designs())
    problems = [
        f"{label(c)}: {r.failure}"
        for c, r in zip(small_designs(), reports, strict=True)
        if r.failure
    ]
    points = {point: count for point, count in hits(reports).items() if point[0] in sources}
    excluded = Counter[str]()
    for (file, line, what), count in sorted(points.items()):
        text = sources[file].decode().splitlines()[line - 1]
        reasons = [key for key in EXCLUSIONS if key in text]
        if not count and reasons:
            excluded[reasons[0]] += 1
        elif not count:
            problems.append(f"{file}:{line}: {what} is never reached")
    problems += [
        f"the exclusion {key!r} is not needed" for key in EXCLUSIONS if key not in excluded
    ]
    problems += ["Verilator reported no coverage"] * (not points)

    filled = {name for report in reports for outcome in report.outcomes for name in outcome.bins}
    problems += [f"the bin {name!r} is empty" for name in sorted(BINS - filled)]
    reached = sum(map(bool, points.values()))
    summary = f"{reached} of {len(points)} lines and branches, {excluded.total()} excluded"
    notes = [f"excluded `{key}`: {reason}" for key, reason in EXCLUSIONS.items()]
    return Finding(f"{summary}; {len(BINS & filled)} of {len(BINS)} bins", problems, notes)

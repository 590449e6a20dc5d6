"""Line and branch coverage of the RTL, and functional bins, over the small configurations."""

import re
from collections import Counter

from c3po.designs.base import Config
from c3po_flow import verilog
from c3po_flow.sim.regression import Report, run_regression
from c3po_flow.sim.simulators import Verilator
from c3po_tb.axis.scoreboard import DRIVEN, TAKEN
from c3po_tb.bins import REGIONS

from .common import SMALL, Finding, cases_for, each, label

# Text of the line, and why a branch on it is never taken.
EXCLUSIONS = {
    "function integer max": "it runs only at elaboration",
    "max = a > b ? a : b": "it runs only at elaboration",
}

BINS = {
    *(f"octant {octant} {region}" for octant in range(8) for region in REGIONS),
    *(f"{name} saturates" for name in ("x", "tau_x", "h", "tree", "w", "mac_z", "proj")),
    *(f"{name} wraps" for name in ("mac_w", "tree", "mac_z")),
    *(f"c3po {top} phase {phase}" for top in ("core", "axis") for phase in range(8)),
    *(f"{algo} core phase {phase}" for algo in ("c2po", "mrtq2") for phase in range(4)),
    *(
        f"{pin} while {state}"
        for pin in ("h", "x", "start", "rst")
        for state in ("idle", "busy", "done")
    ),
    *(
        f"{channel}valid {channel}ready {levels}"
        for channel in (*DRIVEN, *TAKEN)
        for levels in ("10", "11")
    ),
    *(f"{channel}valid {channel}ready 01" for channel in (*DRIVEN, *TAKEN[:2], "s_axil_ar")),
}


def _regression(config: Config) -> Report:
    return run_regression(config, cases_for(config), Verilator(coverage=True))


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
    sources, reports = verilog.rtl_sources(), each(_regression, SMALL)
    problems = [
        f"{label(c)}: {r.failure}" for c, r in zip(SMALL, reports, strict=True) if r.failure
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

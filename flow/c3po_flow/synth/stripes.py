"""Lays out the OFDM core's blocks by their names: a stripe of the chip for each engine.

Data flow from left to right, and within a stripe the users lie from bottom to top.
"""

import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby

Site = tuple[int, int]  # column and row

_PART = re.compile(r"(?:g_(?:engine|station)\[(\d+)\]\.(?:u_engine\.)?)?u_(\w+)")
# The parts at one station, in the order in which data pass through them
_WAY = ["symbols", "pass_start", "residual", "w", "steer", "inverse", "choose", "forward", "h"]
_WAY += ["terms"]


def in_stripes(kinds: dict[tuple[Site, ...], list[str]]) -> dict[str, Site]:
    """`kinds` has the sites of each kind of block, and the names of the blocks that need one."""
    columns = _columns([name for names in kinds.values() for name in names])
    width = max(len(names) / len(sites) for sites, names in kinds.items())  # a share of the chip
    chosen = dict[str, Site]()
    for sites, names in kinds.items():
        spread = (
            sorted(sites)[round(n * width * len(sites) / len(names))] for n in range(len(names))
        )
        for _, together in groupby(sorted(names, key=columns.__getitem__), columns.__getitem__):
            part = _from_bottom_to_top(list(together))
            own = sorted((next(spread) for _ in part), key=lambda site: site[::-1])
            chosen |= zip(part, own, strict=True)
    return chosen


def _columns(names: Sequence[str]) -> dict[str, tuple[float, int]]:
    """For each, its stripe and its place in that.

    In the middle are the phases of all engines, and the stations that lead back to the first one.
    """
    parts = {name: (_PART.findall(name) or [("", "")])[0] for name in names}
    engines = len({station for station, part in parts.values() if part == "steer"})

    def column(number: str, part: str) -> tuple[float, int]:
        station = int(number) if number else -1
        in_the_middle = part == "samples" or station >= engines
        step = _WAY.index(part) if part in _WAY else len(_WAY)
        return engines // 2 - 0.5 if in_the_middle else station, step

    return {name: column(*part) for name, part in parts.items()}


def _from_bottom_to_top(names: list[str]) -> list[str]:
    """Yosys numbers a memory's RAMs by their bits. Two halves of a memory must meet bit by bit."""
    alike = defaultdict[str, list[str]](list)
    for name in sorted(names, key=lambda name: [int(n) for n in re.findall(r"\d+", name)]):
        alike[re.sub(r"\d+", "", name)].append(name)
    heights = {name: (n + 0.5) / len(own) for own in alike.values() for n, name in enumerate(own)}
    return sorted(names, key=lambda name: (heights[name], name))

"""Places the PEs' multipliers on the ECP5-85F.

With most multipliers in use, nextpnr scatters each PE's four across the chip. Given their sites, it
places the logic around them well.
"""

import re
from collections import defaultdict
from typing import Any

import numpy as np

# A group is four multipliers side by side: its first column, and its row.
GROUPS = [
    (x, y) for y in (10, 34, 58) for x in (4, 13, 22, 31, 40, 49, 58, 69, 78, 87, 96, 105, 114)
]
OFFSETS = (0, 1, 4, 5)
_PE = re.compile(r"g_array\[(\d+)\]\.u_array\.g_row\[(\d+)\]")

Place = tuple[int, int]  # array and row


def pin_multipliers(cells: dict[str, Any]) -> None:
    """Gives a site to the multipliers among the `cells` of a flat Yosys netlist."""
    by_pe = defaultdict(list)
    for name, cell in cells.items():
        if cell["type"] == "MULT18X18D" and (match := _PE.search(name)):
            by_pe[int(match[1]), int(match[2])].append(cell)
    # Wider formats take several multipliers for a product, and are left to nextpnr.
    if by_pe and all(len(multipliers) == len(OFFSETS) for multipliers in by_pe.values()):
        for pe, (x, y) in arrange(sorted(by_pe)).items():
            for cell, offset in zip(by_pe[pe], OFFSETS, strict=True):
                cell["attributes"]["BEL"] = f"X{x + offset}/Y{y}/MULT18_{offset}"


def arrange(pes: list[Place]) -> dict[Place, tuple[int, int]]:
    """A group for each PE, near its neighbours in the ring and in the tree, by annealing."""
    U, links = pes[-1][1], np.zeros((len(GROUPS), len(GROUPS)))
    for i, (array, row) in enumerate(pes):
        for other in {(array, (row + 1) % (U + 1)), (array, (row + 1) % U), (array + 1, row)} & set(
            pes
        ):
            links[i, pes.index(other)] = 1
    sites = np.array(GROUPS)
    # Squared, because the longest link sets the clock.
    distance = np.abs(sites[:, None] - sites).sum(axis=2) ** 2.0
    rng, order, cost = np.random.default_rng(1), np.arange(len(GROUPS)), np.inf
    for temperature in np.geomspace(3000, 20, 100_000):
        trial, (a, b) = order.copy(), rng.integers(len(GROUPS), size=2)
        trial[a], trial[b] = trial[b], trial[a]
        trial_cost = (links * distance[trial][:, trial]).sum()
        if trial_cost < cost - temperature * np.log(rng.random()):
            order, cost = trial, trial_cost
    return {pe: GROUPS[site] for pe, site in zip(pes, order, strict=False)}

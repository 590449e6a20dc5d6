"""Places the multipliers of C3PO's PEs and of the OFDM core's engines on the ECP5-85F.

With most multipliers in use, nextpnr scatters a product's four across the chip. Given their sites,
it places the logic around them well.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from copy import deepcopy
from itertools import combinations, count
from typing import Any

import numpy as np

from c3po.arrays import Reals

# A group is four multipliers side by side: its first column, and its row.
GROUPS = [
    (x, y) for y in (10, 34, 58) for x in (4, 13, 22, 31, 40, 49, 58, 69, 78, 87, 96, 105, 114)
]
OFFSETS = (0, 1, 4, 5)
_PE = re.compile(r"g_array\[(\d+)\]\.u_array\.g_row\[(\d+)\]")
# In the OFDM core: a complex product, or else all the real ones of a module
_PRODUCT = re.compile(r"(.*\.(?:u_product|u_steer|u_pass_start))\.")
_ENGINE = re.compile(r"g_engine\[(\d+)\]")

Cells = dict[str, Any]  # of a flat Yosys netlist, by name
Place = tuple[int, int]  # array and row


def pin_multipliers(cells: Cells) -> None:
    """Gives a site to the multipliers among the `cells`, if they are of a design that needs it."""
    by_pe, by_product = defaultdict(list), defaultdict(list)
    for name, cell in cells.items():
        if cell["type"] == "MULT18X18D" and (match := _PE.search(name)):
            by_pe[int(match[1]), int(match[2])].append(cell)
        elif cell["type"] == "MULT18X18D" and (match := _PRODUCT.match(name)):
            by_product[match[1]].append(cell)
    # Wider formats take several multipliers for a product, and are left to nextpnr.
    if by_pe and all(len(multipliers) == len(OFFSETS) for multipliers in by_pe.values()):
        _pin([by_pe[pe] for pe in sorted(by_pe)], _links_of_pes(sorted(by_pe)))
    fours = [
        (product, multipliers[first : first + len(OFFSETS)])
        for product, multipliers in sorted(by_product.items())
        for first in range(0, len(multipliers), len(OFFSETS))
    ]
    if 0 < len(fours) <= len(GROUPS):
        products, groups = zip(*fours, strict=True)
        _pin(groups, _links_of_products(products))
        _give_own_registers(cells, groups)


def _pin(groups: Sequence[list[Any]], links: Reals) -> None:
    for multipliers, (x, y) in zip(groups, arrange(links), strict=False):
        for cell, offset in zip(multipliers, OFFSETS, strict=False):
            cell["attributes"]["BEL"] = f"X{x + offset}/Y{y}/MULT18_{offset}"


def _links_of_pes(pes: list[Place]) -> Reals:
    """To the neighbours in the ring and in the tree."""
    U, links = pes[-1][1], np.zeros((len(GROUPS), len(GROUPS)))
    for i, (array, row) in enumerate(pes):
        neighbours = {(array, (row + 1) % (U + 1)), (array, (row + 1) % U), (array + 1, row)}
        for other in neighbours & set(pes):
            links[i, pes.index(other)] = 1
    return links


def _links_of_products(products: Sequence[str]) -> Reals:
    """Strongest within a module of an engine, then within an engine, and weakest to the next."""

    def place(product: str) -> tuple[int, str]:
        """The start of a pass comes before engine 0."""
        match = _ENGINE.search(product)
        return (int(match[1]), product[match.end() :].split(".")[2]) if match else (-1, "")

    links = np.zeros((len(GROUPS), len(GROUPS)))
    for (i, a), (j, b) in combinations(enumerate(map(place, products)), 2):
        links[i, j] = 1 if a == b else {0: 0.25, 1: 0.01}.get(abs(a[0] - b[0]), 0)
    return links


def _give_own_registers(cells: Cells, groups: Sequence[list[Any]]) -> None:
    """Copies each register that feeds a group and something else, so the copy can be beside it."""
    readers = Counter(bit for cell in cells.values() for bit in _inputs(cell))
    registers = {
        cell["connections"]["Q"][0]: name
        for name, cell in cells.items()
        if cell["type"] == "TRELLIS_FF"
    }
    wires = (
        bit for cell in cells.values() for bits in cell["connections"].values() for bit in bits
    )
    unused_bits = count(max(bit for bit in wires if isinstance(bit, int)) + 1)
    for number, group in enumerate(groups):
        own, copies = Counter(bit for cell in group for bit in _inputs(cell)), {}
        for bit in (bit for bit in own if bit in registers and own[bit] < readers[bit]):
            copy = cells[f"{registers[bit]}_copy{number}"] = deepcopy(cells[registers[bit]])
            copies[bit] = copy["connections"]["Q"][0] = next(unused_bits)
            readers[bit] -= own[bit]
        for cell in group:
            for bits in cell["connections"].values():
                bits[:] = [copies.get(bit, bit) for bit in bits]


def _inputs(cell: Any) -> Iterator[int | str]:
    for port, bits in cell["connections"].items():
        if cell["port_directions"][port] == "input":
            yield from bits


def arrange(links: Reals) -> list[tuple[int, int]]:
    """A group for each row of `links`, near those that it is linked to, by annealing."""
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
    return [GROUPS[site] for site in order]

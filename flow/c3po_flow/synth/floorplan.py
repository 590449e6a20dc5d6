"""Places the multipliers of C3PO's PEs, and the OFDM core's multipliers and RAMs, on the ECP5-85F.

With most of them in use, nextpnr scatters a product's multipliers or a memory's RAMs across the
chip. Given their sites, it places the logic around them well.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from copy import deepcopy
from itertools import count, product
from typing import Any

import numpy as np

from c3po.arrays import Reals

from .stripes import Site, in_stripes

# Multipliers and RAMs both come in fours, side by side. Each four begins in one of these columns.
COLUMNS = (4, 13, 22, 31, 40, 49, 58, 69, 78, 87, 96, 105, 114)
GROUPS = [(x, y) for y in (10, 34, 58) for x in COLUMNS]  # of multipliers
RAMS = {(x + 2 * n, y): f"EBR{n}" for y in (22, 46, 70, 82) for x in COLUMNS for n in range(4)}
OFFSETS = (0, 1, 4, 5)
_PE = re.compile(r"g_array\[(\d+)\]\.u_array\.g_row\[(\d+)\]")
# In the OFDM core: a complex product, or else all the real ones of a module
_PRODUCT = re.compile(r"(.*\.(?:u_product|u_steer|u_pass_start))\.")

Cells = dict[str, Any]  # of a flat Yosys netlist, by name
Place = tuple[int, int]  # array and row


def pin_blocks(cells: Cells) -> None:
    """Gives sites to those among the `cells`, if they are of a design that needs it."""
    by_pe, by_product = defaultdict(list), defaultdict(list)
    for name, cell in cells.items():
        if cell["type"] == "MULT18X18D" and (match := _PE.search(name)):
            by_pe[int(match[1]), int(match[2])].append(cell)
        elif cell["type"] == "MULT18X18D" and (match := _PRODUCT.match(name)):
            by_product[match[1]].append(cell)
    # Wider formats take several multipliers for a product, and are left to nextpnr.
    if by_pe and all(len(multipliers) == len(OFFSETS) for multipliers in by_pe.values()):
        _pin([by_pe[pe] for pe in sorted(by_pe)], arrange(_links_of_pes(sorted(by_pe))))
    fours = {
        f"{name}.{first}": multipliers[first : first + len(OFFSETS)]
        for name, multipliers in sorted(by_product.items())
        for first in range(0, len(multipliers), len(OFFSETS))
    }
    if 0 < len(fours) <= len(GROUPS):
        rams = [name for name, cell in cells.items() if cell["type"] == "DP16KD"]
        sites = in_stripes({tuple(GROUPS): list(fours), tuple(RAMS): rams})
        _pin(list(fours.values()), [sites[name] for name in fours])
        for name in rams:
            cells[name]["attributes"]["BEL"] = "X{}/Y{}/".format(*sites[name]) + RAMS[sites[name]]
        _give_own_registers(cells, list(fours.values()))
        _pin_operands(cells, {sites[name]: four for name, four in fours.items()})


def _pin(groups: Sequence[list[Any]], sites: list[Site]) -> None:
    for multipliers, (x, y) in zip(groups, sites, strict=False):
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


def _give_own_registers(cells: Cells, groups: Sequence[list[Any]]) -> None:
    """Copies each register that feeds a group and something else, so the copy can be beside it."""
    readers = Counter(bit for cell in cells.values() for bit in _inputs(cell))
    registers = _registers(cells)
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


def _pin_operands(cells: Cells, groups: dict[Site, list[Any]]) -> None:
    """Beside their multipliers. nextpnr would leave them anywhere on the way from a distant RAM.

    A register that follows a LUT must stay with it, and one with a reset or an enable cannot share
    a tile with just any other.
    """
    registers = _registers(cells)
    for (x, y), group in groups.items():
        places = (
            f"X{x + across}/Y{y + up}/SLICE{letter}.FF{n}"
            for up, letter, n, across in product((2, -2, 3, -3), "ABCD", range(2), range(8))
        )
        for bit in dict.fromkeys(bit for cell in group for bit in _inputs(cell)):
            if bit in registers:
                pins = (register := cells[registers[bit]])["connections"]
                if pins["DI"][0] in registers and pins["LSR"] == ["0"] and "CE" not in pins:
                    register["attributes"]["BEL"] = next(places)


def _registers(cells: Cells) -> dict[int | str, str]:
    """Their names, by their outputs."""
    flops = (name for name, cell in cells.items() if cell["type"] == "TRELLIS_FF")
    return {cells[name]["connections"]["Q"][0]: name for name in flops}


def _inputs(cell: Any) -> Iterator[int | str]:
    for port, bits in cell["connections"].items():
        if cell["port_directions"][port] == "input":
            yield from bits


def arrange(links: Reals) -> list[Site]:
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

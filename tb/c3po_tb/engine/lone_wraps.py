"""Jobs in which a single sum wraps, so that each PE and each adder tree must raise the flag."""

from collections import defaultdict
from collections.abc import Callable, Iterator

import numpy as np

from c3po.arrays import Ints, Reals
from c3po.designs.batches import batches
from c3po.designs.engine.hardware import EngineHardware
from c3po.fixedpoint.overflow import SumLog

from ..jobs import Job

GENERATIONS, CANDIDATES, PARENTS = 8, 200, 4
MARGIN = 0.02  # of a format's range, so that a pattern still holds when it is moved and turned
PAINTS = 10
SUMS = ("mac_w", "tree", "mac_z")
Run = Callable[[Ints, Ints, SumLog], object]  # one iteration, for a batch of jobs


def lone_wrap_jobs(design: EngineHardware, run: Run, order: Ints) -> dict[str, list[Job]]:
    """By the format of the sum. `order` has the antenna at each place of the arrays."""
    jobs: dict[str, list[Job]] = {name: [] for name in SUMS}
    U, A, back = design.U, design.lanes, np.argsort(order)
    places = {
        ("mac_w", False): [(row, array, 0) for array in range(A) for row in range(U)],
        ("mac_w", True): [(0, array, 0) for array in range(A)],
        ("tree", False): [(row, 0, 0) for row in range(U)],
        ("tree", True): [(0, 0, 0)],
        ("mac_z", False): [(0, array, col) for array in range(A) for col in range(U)],
    }
    for source, found in _search(design, lambda h, x, log: run(h[:, :, back], x, log)).items():
        # Each pattern goes to its share of the places, and comes in all four directions.
        share = max(-(-len(places[source]) // len(found)), 4)
        for index in range(share * len(found)):
            matrix, vector = _moved(design, *found[index // share], places[source], index)
            for _ in range(index % 4):
                vector = np.stack([~vector[:, 1], vector[:, 0]], axis=1)
            jobs[source[0]].append(Job(matrix[:, back], vector, 1))
    return jobs


def _moved(
    design: EngineHardware,
    matrix: Ints,
    vector: Ints,
    places: list[tuple[int, int, int]],
    index: int,
) -> tuple[Ints, Ints]:
    U, (row, array, col) = design.U, places[index % len(places)]
    rows = np.append(np.roll(np.arange(U), row), np.arange(U, len(matrix)))
    antennas = np.roll(np.arange(design.B).reshape(-1, U), (array, col), (0, 1)).ravel()
    return matrix[rows][:, antennas], vector[antennas if len(matrix) > U else rows]


def _search(design: EngineHardware, run: Run) -> dict[tuple[str, bool], list[tuple[Ints, Ints]]]:
    """For each kind of sum, in the first row of H or in v^H, patterns in which it wraps alone.

    They differ in the one guard bit that shows the wrap, or in the product that it belongs to.
    """
    rng = np.random.default_rng(0)
    patterns: dict[tuple[str, bool, int, int], tuple[float, Ints, Ints]] = {}
    parents = np.zeros((0, PAINTS, 2))
    for _ in range(GENERATIONS):
        levels = _offspring(rng, parents)
        margins = defaultdict(list)
        for part in batches(design.model, np.zeros(len(levels), np.int64)):
            matrices, vectors = _painted(design, levels[part])
            run(matrices, vectors, log := SumLog(design.model.formats, len(vectors)))
            for source, margin, guard in _margins(design, log):
                margins[source].append(margin)
                for n in np.flatnonzero((margin > MARGIN) & (np.bitwise_count(guard) == 1)):
                    if margin[n] > patterns.get(key := (*source, int(guard[n])), [0.0])[0]:
                        patterns[key] = margin[n], matrices[n], vectors[n]
        best = [np.argsort(np.concatenate(m), kind="stable")[-PARENTS:] for m in margins.values()]
        parents = levels[np.concatenate(best)]
    found = defaultdict(list)
    for key in sorted(patterns):
        found[key[:2]].append(patterns[key][1:])
    return found


def _margins(
    design: EngineHardware, log: SumLog
) -> Iterator[tuple[tuple[str, bool, int], Reals, Ints]]:
    """For each source: how far it is beyond its range and all else within, and its guard bits."""
    shares = [
        (sums ^ (sums >> 63)).reshape(len(sums), -1) / -getattr(design.model.formats, name).min
        for name, sums in log.sums
    ]
    ranked = np.partition(np.hstack(shares), -2, axis=1)
    second_largest, largest = ranked[:, -2], ranked[:, -1]
    for product, ((name, sums), share) in enumerate(zip(log.sums, shares, strict=True)):
        for in_v in (False, True)[: 1 if name == "mac_z" else 2]:
            first = in_v * design.U * sums[0, 0].size
            own = share[:, first : first + 2].max(axis=1)
            others: Reals = np.where(own == largest, second_largest, largest)
            yield (name, in_v, product), np.minimum(own - 1, 1 - others), own.astype(np.int64)


def _offspring(rng: np.random.Generator, parents: Reals) -> Reals:
    """The parents, variations of them, and newcomers. A level of NaN is not painted."""
    shape = CANDIDATES, PAINTS, 1
    levels = 2 ** -(6 * rng.random(shape) ** 2) * rng.choice([1, 1, 1, -1, 0, *[np.nan] * 6], shape)
    levels = np.concatenate([levels, levels * rng.choice([0, 0, 1, -1], shape)], axis=2)
    if len(parents):
        varied = np.resize(parents, (*shape[:2], 2)) * np.exp(rng.normal(0, 0.2, shape))
        inherited = (rng.random(shape) < 0.85) & (rng.random((CANDIDATES, 1, 1)) < 0.8)
        levels = np.concatenate([parents, np.where(inherited, varied.clip(-1, 1), levels)])
    return levels


def _painted(design: EngineHardware, levels: Reals) -> tuple[Ints, Ints]:
    """Flat values, from which the first row, array or antenna, or the row v^H, stand out."""
    (h, h_shape), (x, x_shape) = design.load_layout()
    matrices, vectors = (np.zeros((len(levels), *shape), np.int64) for shape in (h_shape, x_shape))
    every, first, array, v_row = slice(None), slice(1), slice(design.U), slice(design.U, None)
    rows_and_antennas = [(every, every), (every, array), (first, every), (v_row, every)]
    rows_and_antennas += [(first, array), (v_row, array), (every, first)]
    canvases = [(matrices[:, rows, antennas], h.max) for rows, antennas in rows_and_antennas]
    canvases += [(vectors[:, None, entries], x.max) for entries in (every, array, first)]
    for (canvas, most), level in zip(canvases, levels.swapaxes(0, 1), strict=True):
        chosen = ~np.isnan(level[:, 0])
        canvas[chosen] = most * level[chosen, None, None]
    return matrices, vectors

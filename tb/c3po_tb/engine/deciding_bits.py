"""Jobs in which one bit alone decides that a value saturates, or lies beyond the octagon.

A comparison that has lost a bit goes wrong only then, which random jobs all but never bring about.
"""

from collections.abc import Callable, Iterator

import numpy as np

from c3po.arrays import Ints
from c3po.designs.batches import batches
from c3po.designs.engine.datapath import Trace
from c3po.designs.engine.hardware import EngineHardware
from c3po.fixedpoint.formats import Format
from c3po.fixedpoint.overflow import SumLog

from ..jobs import Job

SAMPLES = 30_000  # antennas, over all candidates


def deciding_bit_jobs(
    design: EngineHardware, rng: np.random.Generator, run: Callable[[Ints, Ints, SumLog], Trace]
) -> Iterator[Job]:
    """`run` is one iteration. The jobs have a second, which takes a wrong x on to the phases."""
    (h, h_shape), (x, x_shape) = design.load_layout()
    seen: set[tuple[int, int]] = set()
    for part in batches(design.model, np.zeros(max(SAMPLES // design.B, 100), np.int64)):
        N = part.stop - part.start
        matrices, vectors = _candidates(rng, h, (N, *h_shape)), _candidates(rng, x, (N, *x_shape))
        trace = run(matrices, vectors, log := SumLog(design.model.formats, N))
        hits: list[set[tuple[int, int]]] = [set() for _ in range(N)]
        for index, (_, codes) in enumerate(lone_bits(design, trace, log)):
            for key in np.unique(np.nonzero(codes)[0] + N * codes[codes > 0]).tolist():
                hits[key % N].add((index, key // N))
        while hits[best := int(np.argmax([len(hit - seen) for hit in hits]))] - seen:
            seen |= hits[best]
            yield Job(matrices[best], vectors[best], 2)


def lone_bits(design: EngineHardware, trace: Trace, log: SumLog) -> Iterator[tuple[str, Ints]]:
    """For each comparison and value, 0 unless one bit decides; then 4 (bit + 1) + 2 sign + part."""
    f = design.model.formats
    compared = [(name, values, getattr(f, name).bits - 1) for name, values in log.narrowed]
    for step in trace.iterations[:1]:
        size = step.rho_z ^ (step.rho_z >> 63)
        compared.append(("rho_z", step.rho_z * (size >= size[..., ::-1]), f.proj.frac))
    for name, values, limit in compared:
        beyond = (values ^ (values >> 63)) >> limit
        codes = 4 * np.frexp(beyond)[1] + 2 * (values < 0) + np.arange(2)
        yield name, (codes * (np.bitwise_count(beyond) == 1)).reshape(len(values), -1)


def _candidates(rng: np.random.Generator, number: Format, shape: tuple[int, ...]) -> Ints:
    """From independent entries to equal ones, which add up, and from full scale down."""
    each = (shape[0],) + (1,) * (len(shape) - 2)
    common = rng.choice([-1, 0, 1], (*each, 2)) * rng.choice([0, 0, 1, 8], (*each, 1))
    values = (rng.uniform(-1, 1, shape) + common) / (1 + np.abs(common).max(axis=-1, keepdims=True))
    return (values * number.max * 2 ** -(4 * rng.random((*each, 1)) ** 2)).astype(np.int64)

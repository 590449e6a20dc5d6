"""The chain core's directed jobs, which vector sets hold too."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from c3po.arrays import Ints, complex_normal
from c3po.designs.chain.hardware import ChainHardware
from c3po.designs.descent.codes import GAIN_BITS, GAIN_FRAC, KEEP_BITS
from c3po.designs.descent.settings import settings_words
from c3po.modulation import draw_symbols

from .. import cases
from ..jobs import Job, jobs_for


def steered_by_itself(design: ChainHardware, h: Ints) -> Ints:
    """What a core must be sent to work out z from h (U, B, 2), whether it steers or not."""
    return np.tile(h, (design.timing.matrices, 1, 1))


def extremes(design: ChainHardware, rng: np.random.Generator) -> Iterator[Job]:
    """The gain takes turns at its limits, and so does keep."""
    for index, job in enumerate(cases.extremes(design, rng)):
        top = [(p + index // 3) % 2 == 0 for p in range(design.iterations)]
        gains, keeps = ([((1 << bits) - 1) * t for t in top] for bits in (GAIN_BITS, KEEP_BITS))
        yield replace(job, settings=settings_words(gains, keeps[::-1], signs_only=index >= 9))


def uniform(design: ChainHardware, rng: np.random.Generator) -> Iterator[Job]:
    gains = rng.integers(
        1 << (design.model.words.first_range + GAIN_FRAC - 3), size=design.iterations
    )
    keeps = rng.integers(1 << KEEP_BITS, size=design.iterations)
    settings = settings_words(gains.tolist(), keeps.tolist(), signs_only=False)
    return (replace(job, settings=settings) for job in cases.uniform(design, rng))


def idle_users(design: ChainHardware, rng: np.random.Generator) -> Iterator[Job]:
    """Rows of zeros, symbols of zero, and both."""
    for mod in ("qpsk", "16qam"):
        H, s = complex_normal(rng, (design.U, design.B)), draw_symbols(rng, mod, (3, design.U))
        H[::2], s[1], s[2, ::2] = 0, 0, 0
        yield from jobs_for(design, H, s, mod)

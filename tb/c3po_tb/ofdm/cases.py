"""The OFDM core's directed jobs, which vector sets hold too."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from c3po.arrays import complex_normal
from c3po.designs.descent.codes import GAIN_BITS, GAIN_FRAC, KEEP_BITS
from c3po.designs.descent.settings import settings_words
from c3po.designs.ofdm.hardware import OfdmHardware
from c3po.modulation import draw_symbols

from ..jobs import Job, jobs_for


def extremes(design: OfdmHardware, rng: np.random.Generator) -> Iterator[Job]:
    """Zero, full-scale and most negative values of h, w and s, alike on all subcarriers and mixed.

    The gain takes turns at its limits, and so does keep.
    """
    words, (_, of_channel), (s, of_symbol) = design.model.words, *design.load_layout()
    h, w = (rng.choice([f.min, -1, 0, 1, f.max], of_channel) for f in (words.hr, words.hz))
    third = len(h) // 3
    h[:third], w[:third], h[third : 2 * third], w[third : 2 * third] = (
        words.hr.min, words.hz.min, words.hr.max, words.hz.max
    )  # fmt: skip
    for index in range(2):
        top = [(p + index) % 2 == 0 for p in range(design.iterations)]
        gains, keeps = ([((1 << bits) - 1) * t for t in top] for bits in (GAIN_BITS, KEEP_BITS))
        settings = settings_words(gains, keeps[::-1], signs_only=bool(index))
        for values in ([s.max], [s.min, -1, 0, 1, s.max]) if index else ([0], [s.min]):
            symbols = rng.choice(values, of_symbol)
            yield Job(words.on_the_stream(h, w), symbols, design.iterations, settings)


def uniform(design: OfdmHardware, rng: np.random.Generator) -> Iterator[Job]:
    """Every bit random, at levels from where R saturates to where it is near 0."""
    words, (_, of_channel), (s, of_symbol) = design.model.words, *design.load_layout()
    h, w = (rng.integers(f.min, f.max + 1, of_channel) for f in (words.hr, words.hz))
    most = min(1 << words.first_range + GAIN_FRAC, 1 << GAIN_BITS)
    gains, keeps = (
        rng.integers(n, size=design.iterations).tolist() for n in (most, 1 << KEEP_BITS)
    )
    settings = settings_words(gains, keeps, signs_only=False)
    for shift in (0, 3, 9):
        symbols = rng.integers(s.min, s.max + 1, of_symbol) >> shift
        yield Job(words.on_the_stream(h, w), symbols, design.iterations, settings)


def idle_users(design: OfdmHardware, rng: np.random.Generator) -> Iterator[Job]:
    """Users and subcarriers with no channel, with no symbols, and an OFDM symbol of zeros."""
    K = design.symbol_beats
    H, s = complex_normal(rng, (K, design.U, design.B)), draw_symbols(rng, "qpsk", (3, K, design.U))
    H[:, ::2], H[: K // 3], s[1], s[2, 1::2], s[2, :, ::2] = 0, 0, 0, 0, 0
    yield from jobs_for(design, H, s, "qpsk")


def lone_tones(design: OfdmHardware, rng: np.random.Generator) -> Iterator[Job]:
    """All the power goes to one subcarrier, so D saturates, and so does a large transform."""
    shape = design.symbol_beats, design.U
    (job,) = jobs_for(
        design, np.ones((*shape, design.B), complex), np.ones((1, *shape), complex), "bpsk"
    )
    for subcarrier in (0, int(rng.integers(design.symbol_beats))):
        symbols = np.zeros_like(job.vector)
        symbols[subcarrier] = design.model.SYMBOLS.max // 2, design.model.SYMBOLS.min // 8
        yield replace(job, vector=symbols)

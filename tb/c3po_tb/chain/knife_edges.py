"""Vectors whose z lies just on the boundary of two phases, so that a last bit decides."""

from collections.abc import Iterator

import numpy as np

from c3po.arrays import Ints, conjugate, multiply, to_pairs
from c3po.designs.chain.hardware import ChainHardware
from c3po.designs.descent.codes import GAIN_BITS, GAIN_FRAC
from c3po.designs.descent.settings import settings_words
from c3po.fixedpoint.formats import shift_floor

from ..jobs import Job, Script
from .cases import steered_by_itself
from .host import ChainHost

SEARCHED_SYMBOLS = 2**16
BOUNDARY = np.arctan(7 / 16)
MARGINS = (0, 1, 2, 4, 8)  # of 7 times one part over 16 times the other: a tie, or one bit alone


def _near_boundaries(design: ChainHardware, hz: Ints, rng: np.random.Generator) -> Ints:
    """(candidates, U, 2): each f puts h^H f near a boundary, at some magnitude."""
    f, count = design.model.words.f, SEARCHED_SYMBOLS // design.U
    angles = rng.integers(4, size=count) * np.pi / 2 + rng.choice([-1, 1], count) * BOUNDARY
    lengths = f.max * rng.random(count) ** 0.5 * 2.0 ** -rng.choice([0, 0, 1, 2, 3], count)
    along_h = np.exp(1j * np.angle(hz[:, 0] + 1j * hz[:, 1]))
    aimed = to_pairs(np.outer(lengths * np.exp(1j * angles), along_h))
    return np.rint(aimed + rng.uniform(-1.5, 1.5, aimed.shape)).clip(-f.max, f.max).astype(np.int64)


def _on_boundaries(design: ChainHardware, hz: Ints, rng: np.random.Generator) -> Iterator[Ints]:
    """One f for each part, margin and magnitude that the search finds."""
    f = _near_boundaries(design, hz, rng)
    z = shift_floor(multiply(conjugate(hz), f).sum(axis=1), design.model.words.z_drop)
    sizes = np.where(z < 0, ~z, z)
    for larger, smaller in (sizes.T, sizes.T[::-1]):
        for margin in MARGINS:
            found = np.flatnonzero(7 * larger - 16 * smaller == margin)
            _, firsts = np.unique(np.frexp(7 * larger[found])[1], return_index=True)
            yield from f[found[firsts]]


def knife_edges(host: ChainHost) -> Script:
    """The first stage sees f = s. All antennas have the same channel, a strong and a weak one."""
    design, words, symbols = host.design, host.design.model.words, host.design.model.SYMBOLS
    gain, passes = min(1 << words.range(0) + GAIN_FRAC, (1 << GAIN_BITS) - 1), design.iterations
    settings = settings_words([gain] * passes, [0] * passes, False)
    host.send(*host.jobs(1))  # a case needs a vector, even if the search finds none
    for most in (words.hz.max, 3):
        hz = host.rng.integers(most - most // 3, most + 1, (design.U, 2))
        h = words.h.resize(hz, words.hz.frac)[:, None].repeat(design.B, axis=1)
        matrix = steered_by_itself(design, h)
        found = (symbols.resize(f, words.f.frac) for f in _on_boundaries(design, hz, host.rng))
        host.send(*(Job(matrix, vector, passes, settings) for vector in found))
    yield from host.drain()

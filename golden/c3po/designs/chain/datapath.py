"""The bit-accurate model of `c3po_chain`. This is the definition."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Bools, Ints, conjugate, multiply
from ...fixedpoint.formats import STREAM_SYMBOLS, shift_floor, shift_round
from ...fixedpoint.overflow import Overflows
from ..descent.codes import GAIN_FRAC, Codes
from ..descent.deciding import ROOT_HALF, ROOT_HALF_FRAC, nearest_phase, pull, rounded
from .words import Words

# Each phase as a multiple of 1 or, if it is odd, of the turn by 45 degrees.
QUARTER_TURNS = np.repeat([[1, 0], [0, 1], [-1, 0], [0, -1]], 2, axis=0)


@dataclass(frozen=True)
class Trace:
    """Stages are counted through all passes."""

    f: Ints  # (N, stages, U, 2)
    z: list[Ints]  # for each stage (N, its antennas, 2)
    r: Ints  # (N, stages, U, 2), as it leaves the stage
    phases: Ints  # (N, stages, B); 0 until an antenna has had its turn
    saturated: Bools  # (N, sums, U, 2); a pass has a sum for its gain and one for each stage
    overflows: Overflows


def channel(words: Words, h: Ints, w: Ints, count: Overflows) -> tuple[Ints, Ints]:
    """hz (N, U, B, 2), and h times each phase, (N, 8, U, B, 2). Without steering w is h."""
    turned = ROOT_HALF * multiply(h, np.array([1, 1]))
    copies = []
    for name, values, frac in (("hz", w, 0), ("hr", h, 0), ("hr", turned, ROOT_HALF_FRAC)):
        target, frac = getattr(words, name), frac + words.h.frac
        copies.append(rounded(values, frac, target))
        clipped = copies[-1] != shift_round(values, frac - target.frac)
        count.saturations[name] += clipped.sum(axis=(1, 2, 3))
    hz, *hr = copies
    return hz, np.stack([multiply(hr[k % 2], QUARTER_TURNS[k]) for k in range(8)], axis=1)


def run(words: Words, stages: int, codes: Codes, h: Ints, s: Ints, count: Overflows) -> Trace:
    """For h (N or 1, U, B, 2) and s (N, U, 2) as they are on the streams.

    With steering h has 2U rows, and the last U are those of W.
    """
    (N, U, _), B = s.shape, h.shape[2]
    hz, h_times = channel(words, h[:, :U], h[:, -U:], count)
    r, x, saturated = np.zeros_like(s), np.zeros((N, B), np.int64), []
    vectors, log = np.arange(N)[:, None] % len(h), []

    def kept(sums: Ints) -> Ints:
        saturated.append(words.r.exceeds(sums))
        return count.resize("r", sums, words.r.frac)

    for p, gain in enumerate(np.diff(codes.gain, prepend=0).T):
        step = gain[:, None, None] * s
        r = kept(r + shift_floor(step, GAIN_FRAC + STREAM_SYMBOLS.frac - words.r.frac))
        for stage in range(stages):
            b = np.arange(stage, B, stages)
            f = rounded(r, words.r.frac + words.range(p), words.f)
            if codes.signs_only:
                f = f * (r * s > 0)
            z = multiply(conjugate(hz[:, :, b]), f[:, :, None]).sum(axis=1) >> words.z_drop
            if p:
                z = z + pull(codes.keep[:, p], x[:, b])
                r = r + h_times[vectors, x[:, b], :, b].sum(axis=1)
            x = x.copy()
            x[:, b] = nearest_phase(z)
            r = kept(r - h_times[vectors, x[:, b], :, b].sum(axis=1))
            log.append((f, z, r, x))
    fs, zs, rs, xs = zip(*log, strict=True)
    f, r, x = (np.stack(values, axis=1) for values in (fs, rs, xs))
    return Trace(f, list(zs), r, x, np.stack(saturated, axis=1), count)

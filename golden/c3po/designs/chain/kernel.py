"""The chain's model as Numba loops. `datapath.py` is the definition, and tests hold this to it.

Both products are `block_sums`. For z the lanes are a stage's antennas, and for the update of r
they are users, with each change of phase as small whole multiples of h and of its turned copy.
"""

from typing import Any

import numba
import numpy as np

from ...kernels.compiling import Array, cached_kernel, inner
from ...kernels.vector_code import LANES, block_sums, shift
from ..descent.lanes import nearest_phase, point, rounded

# Rows of `formats` and of `counts`, in the order of Words.by_name.
H, HR, HZ, R, F = range(5)
BITS, FRAC = 0, 1
NO_PHASE = 8


def _changes() -> Array:
    """By part of r, old and new phase: what to multiply (h.re, h.im, turned.re, turned.im) by."""
    points = np.zeros((NO_PHASE + 1, 2), complex)
    for phase in range(8):
        points[phase, phase % 2] = 1j ** (phase // 2)
    change = points[:, None] - points[None, :8]
    parts = np.array([[change.real, -change.imag], [change.imag, change.real]])
    table = np.ascontiguousarray(np.rint(parts).transpose(0, 2, 3, 4, 1), np.int16)
    return table.reshape(2, -1, 4).view(np.int64)[..., 0]


CHANGES = _changes()


@inner
def _narrow(values: Array, drop: int, bits: int, out: Array) -> Any:
    """Returns how many saturated."""
    lane, most, clipped = np.int32, np.int32((1 << bits - 1) - 1), np.int32(0)
    for i in range(len(values)):
        whole = rounded(values[i], drop)
        kept = min(max(whole, lane(-most)), most)
        out[i], clipped = kept, lane(clipped + lane(kept != whole))
    return clipped


@inner
def _load(channel: Array, hz: Array, hr: Array, work: Any, f: Array, counts: Array) -> None:
    """hz and hr are viewed with each (re, im) as one word."""
    (h, turned, short, pairs), S, B = work, len(hz), channel.shape[1] // 2
    lane, scale, most = np.int32, 2.0 ** f[H, FRAC], float((1 << f[H, BITS] - 1) - 1)
    U = hz.shape[1]
    for index in range(len(channel)):
        row, clipped, u = channel[index], 0, index % U
        for i in range(len(row)):
            whole = np.rint(row[i] * scale)
            kept = whole if whole < most else most
            kept = kept if kept > -most - 1 else -most - 1
            h[i] = lane(kept)
            clipped += kept != whole
        counts[H] += clipped
        if index >= len(channel) - U:  # a row of W, or of H if there is no W
            counts[HZ] += _narrow(h, f[H, FRAC] - f[HZ, FRAC], f[HZ, BITS], short[0])
            for i in range(-(-B // S)):
                for stage in range(min(S, B - i * S)):
                    hz[stage, u, i] = pairs[0, np.uint64(i * S + stage)]
        if index >= U:
            continue
        for b in range(B):
            re, im = h[2 * b], h[2 * b + 1]
            turned[2 * b], turned[2 * b + 1] = 181 * (re - im), 181 * (re + im)
        drop = f[H, FRAC] - f[HR, FRAC]
        counts[HR] += _narrow(h, drop, f[HR, BITS], short[1])
        counts[HR] += _narrow(turned, drop + 8, f[HR, BITS], short[2])
        for i in range(-(-B // S)):
            for stage in range(min(S, B - i * S)):
                at = np.uint64(i * S + stage)
                hr[stage, 2 * i, u], hr[stage, 2 * i + 1, u] = pairs[1, at], pairs[2, at]


@numba.njit(inline="always")
def _add(r: Array, terms: Array, most: Any) -> Any:
    """Returns how many saturated."""
    lane, clipped = np.int32, np.int32(0)
    for i in range(len(r)):
        total = lane(r[i] + terms[i])
        kept = min(max(total, lane(~most)), most)
        r[i], clipped = kept, lane(clipped + lane(kept != total))
    return clipped


@numba.njit(inline="always")
def _feedback(r: Array, drop: int, least: Array, most: Array, pairs: Array) -> None:
    """f, as the pairs that give the real and the imaginary part of z."""
    lane, users = np.int32, len(r) // 2
    for u in range(users):
        v = np.uint64(users + u)
        re = min(max(rounded(r[u], drop), least[u]), most[u])
        im = min(max(rounded(r[v], drop), least[v]), most[v])
        pairs[u] = lane(re & 0xFFFF) | lane(im << 16)
        pairs[v] = lane(im & 0xFFFF) | lane(-re << 16)


@numba.njit(inline="always")
def _decide(z: Array, drop: int, keep: Any, x: Array, moves: Array) -> None:
    """Changes the phases x, and notes each move as an index of CHANGES."""
    lane = np.int32
    diagonal = lane(181 * keep >> 8)
    for i in range(len(x)):
        was = x[i]
        pull_re, pull_im = point(was, keep, diagonal)
        phase = nearest_phase(
            lane(shift(z[0, i], 0, drop) + pull_re), lane(shift(z[1, i], 0, drop) + pull_im)
        )
        x[i], moves[i] = phase, 8 * was + phase


@cached_kernel
def precode(
    channels: Array,  # (N or 1, U or 2U, 2B) reals: H, and then any W
    symbols: Array,  # (N, U, 2) integers
    gains: Array,  # (N or 1, passes): what each pass adds
    keeps: Array,
    signs_only: bool,
    S: int,
    f: Array,
    ranges: Array,  # of each pass
    gain_drop: int,
    z_drop: int,
    phases: Array,  # (N, B), out
    all_counts: Array,  # (N, formats), out: saturations
) -> None:
    U, B = symbols.shape[1], phases.shape[1]
    A = -(-B // S)
    antennas, users = -(-A // LANES) * LANES, -(-U // LANES) * LANES
    hz, hr = np.zeros((S, U, 2 * antennas), np.int16), np.zeros((S, 2 * A, 2 * users), np.int16)
    hz_words, hr_words = hz.view(np.int32), hr.view(np.int32)
    short = np.zeros((3, 2 * B), np.int16)
    work = np.zeros(2 * B, np.int32), np.zeros(2 * B, np.int32), short, short.view(np.int32)
    # The real parts of all users, and then the imaginary ones.
    r, terms, least, most, pairs = np.zeros((5, 2 * users), np.int32)
    for_re, for_im = pairs.view(np.int16)[: 2 * U], pairs.view(np.int16)[2 * users :][: 2 * U]
    z, x = np.zeros((2, antennas), np.int32), np.zeros((S, antennas), np.int32)
    moves, changes = np.zeros(antennas, np.uint32), np.zeros((2, A), np.int64)
    multiples, loaded = changes.view(np.int16), np.zeros(len(f), np.int64)
    f_max, r_max = (1 << f[F, BITS] - 1) - 1, np.int32((1 << f[R, BITS] - 1) - 1)
    for n in range(len(symbols)):
        own, s, clipped = min(n, len(channels) - 1), symbols[n], 0
        if n == own:
            loaded[:] = 0
            _load(channels[n], hz_words, hr_words, work, f, loaded)
        r[:], x[:] = 0, NO_PHASE
        for part in range(2):
            for u in range(U):
                least[part * users + u] = 0 if signs_only and s[u, part] >= 0 else -f_max
                most[part * users + u] = 0 if signs_only and s[u, part] <= 0 else f_max
        for p in range(len(ranges)):
            for part in range(2):
                for u in range(U):
                    terms[part * users + u] = (gains[own, p] * s[u, part]) >> gain_drop
            clipped += _add(r, terms, r_max)
            drop, keep = f[R, FRAC] + ranges[p] - f[F, FRAC], np.int32(keeps[own, p])
            for stage in range(S):
                _feedback(r, drop, least, most, pairs)
                for start in range(0, antennas, LANES):
                    row = hz[stage, 0, 2 * start :]
                    block_sums(z[0, start:], row, 2 * antennas, for_re, 0)
                    block_sums(z[1, start:], row, 2 * antennas, for_im, 0)
                _decide(z, z_drop, keep, x[stage], moves)
                for i in range(A):
                    changes[0, i], changes[1, i] = CHANGES[0, moves[i]], CHANGES[1, moves[i]]
                for start in range(0, users, LANES):
                    row = hr[stage, 0, 2 * start :]
                    block_sums(terms[start:], row, 2 * users, multiples[0], 0)
                    block_sums(terms[users + start :], row, 2 * users, multiples[1], 0)
                clipped += _add(r, terms, r_max)
        for name in range(len(f)):
            all_counts[n, name] = clipped if name == R else loaded[name]
        for i in range(A):
            for stage in range(min(S, B - i * S)):
                phases[n, np.uint64(i * S + stage)] = x[stage, i]

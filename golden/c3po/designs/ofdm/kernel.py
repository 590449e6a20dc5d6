"""The OFDM core's model as Numba loops. `datapath.py` is the definition, and tests hold this to it.

Real and imaginary parts are rows of their own, and every inner loop runs along subcarriers or
samples, so that it becomes vector code.
"""

from typing import Any

import numba
import numpy as np

from ...kernels.compiling import Array, cached_kernel, inner
from ...kernels.vector_code import shift
from ...precoders.ofdm import UNSEEN
from ..descent.codes import Z_FRAC
from ..descent.lanes import nearest_phase, point, rounded

# Rows of `formats` and of `counts`, in the order of Words.by_name.
HR, HZ, R, F, IFFT, FFT, D = range(7)
BITS, FRAC = 0, 1
lane = np.int32


@numba.njit(inline="always")
def _most(formats: Array, name: int) -> Any:
    return lane((1 << formats[name, BITS] - 1) - 1)


@numba.njit(inline="always")
def _even(value: Any, drop: int) -> Any:
    odd = lane(shift(lane(value), 0, drop) & lane(min(drop, 1)))
    return shift(lane(lane(value) + lane(max((1 << drop >> 1) - 1, 0)) + odd), 0, drop)


@numba.njit(inline="always")
def _odd(value: Any, drop: int) -> Any:
    lost = lane(lane(value) & lane((1 << drop) - 1))
    return lane(shift(lane(value), 0, drop) | lane(lost != 0))


@inner
def _load(matrix: Array, frac: int, least: float, most: float, out: Array) -> int:
    """From (K, U, 2B) reals to (B, U, 2, K). Returns how many saturated."""
    scale, clipped = 2.0**frac, 0
    for u in range(matrix.shape[1]):
        for k in range(len(matrix)):
            row = matrix[k, u]
            for i in range(len(row)):
                whole = np.rint(row[i] * scale)
                kept = min(max(whole, least), most)
                out[np.uint64(i >> 1), u, np.uint64(i & 1), k] = np.int16(kept)
                clipped += kept != whole
    return clipped


@inner
def _butterflies(values: Array, out: Array, inverse: bool, drop: int) -> None:
    half = len(values) // 2
    if inverse:
        for i in range(half):
            a, b = values[i], values[np.uint64(half + i)]
            out[2 * i], out[2 * i + 1] = _odd(a + b, drop), _odd(a - b, drop)
    else:
        for i in range(half):
            a, b = values[2 * i], values[2 * i + 1]
            out[i], out[np.uint64(half + i)] = _odd(a + b, drop), _odd(a - b, drop)


@inner
def _turn(values: Array, factors: Array, drop: int, most: Any, out: Array) -> Any:
    """Returns how many parts saturated."""
    clipped, res, ims, cos, sin = lane(0), values[0], values[1], factors[0], factors[1]
    out_re, out_im = out[0], out[1]
    for i in range(len(res)):
        re, im = min(max(res[i], lane(-most)), most), min(max(ims[i], lane(-most)), most)
        clipped = lane(clipped + lane(re != res[i]) + lane(im != ims[i]))
        out_re[i] = _even(re * cos[i] - im * sin[i], drop)
        out_im[i] = _even(re * sin[i] + im * cos[i], drop)
    return clipped


@inner
def _transform(values: Array, out: Array, inverse: bool, factors: Array, gaps: Array) -> int:
    """It uses `values` up. Returns how many parts saturated."""
    clipped = 0
    for stage in range(len(gaps) + 1):
        for part in range(2):
            _butterflies(values[part], out[part], inverse, stage % 2)
        if stage < len(gaps):
            clipped += _turn(out, factors[stage], gaps[stage, 0], lane(gaps[stage, 1]), values)
    return clipped


@numba.njit(inline="always")
def _subtract(r: Array, k: int, term: Any, most: Any) -> Any:
    """Returns 1 if it saturated."""
    total = lane(r[k] - term)
    r[k] = kept = min(max(total, lane(~most)), most)
    return lane(kept != total)


@inner
def _update(r: Array, h: Array, d: Array, drop: int, most: Any) -> Any:
    """R -= h D. Returns how many parts saturated."""
    clipped, d_re, d_im = lane(0), d[0], d[1]
    for u in range(len(r)):
        r_re, r_im, h_re, h_im = r[u, 0], r[u, 1], h[u, 0], h[u, 1]
        for k in range(len(r_re)):
            re = _even(h_re[k] * d_re[k] - h_im[k] * d_im[k], drop)
            im = _even(h_re[k] * d_im[k] + h_im[k] * d_re[k], drop)
            clipped = lane(clipped + _subtract(r_re, k, re, most) + _subtract(r_im, k, im, most))
    return clipped


@inner
def _gather(r: Array, limits: Array, w: Array, drop: int, z_re: Array, z_im: Array) -> None:
    """Adds w^H f. `limits` has the least and the most that each part of f may be."""
    for u in range(len(r)):
        r_re, r_im, w_re, w_im = r[u, 0], r[u, 1], w[u, 0], w[u, 1]
        low, high = limits[0, u], limits[1, u]
        for k in range(len(r_re)):
            re = min(max(rounded(r_re[k], drop), lane(low[0, k])), lane(high[0, k]))
            im = min(max(rounded(r_im[k], drop), lane(low[1, k])), lane(high[1, k]))
            z_re[k] = lane(z_re[k] + w_re[k] * re + w_im[k] * im)
            z_im[k] = lane(z_im[k] + w_re[k] * im - w_im[k] * re)


@inner
def _decide(z: Array, drop: int, keep: Any, lengths: Any, x: Array, change: Array) -> None:
    """Renews the phases x. `lengths` are those of the new point's parts, and of the old one's."""
    (one, diagonal, old_one, old_diagonal), kept_diagonal = lengths, lane(181 * keep >> 8)
    left, right = max(-drop, 0), max(drop, 0)
    z_re, z_im, change_re, change_im = z[0], z[1], change[0], change[1]
    for i in range(len(x)):
        pull_re, pull_im = point(x[i], keep, kept_diagonal)
        old_re, old_im = point(x[i], old_one, old_diagonal)
        x[i] = phase = nearest_phase(
            lane(shift(z_re[i], left, right) + pull_re), lane(shift(z_im[i], left, right) + pull_im)
        )
        new_re, new_im = point(phase, one, diagonal)
        change_re[i], change_im[i] = new_re - old_re, new_im - old_im


@inner
def _narrow_z(values: Array, drop: int, most: Any) -> None:
    for i in range(len(values)):
        values[i] = min(max(_odd(values[i], drop), lane(~most)), most)


@inner
def _narrow_d(values: Array, drop: int, most: Any, out: Array) -> Any:
    """Returns how many saturated."""
    clipped = lane(0)
    for k in range(len(out)):
        whole = _even(values[k], drop)
        kept = min(max(whole, lane(-most)), most)
        out[k], clipped = kept, lane(clipped + lane(kept != whole))
    return clipped


@cached_kernel
def precode(
    channels: Array,  # (symbols or 1, K, U, 2B) reals
    steering: Array,  # W, likewise
    falls: Array,  # (symbols or 1, passes): the gain of the pass before, less this one's
    keeps: Array,
    symbols: Array,  # (symbols, K, U, 2) integers
    signs_only: bool,
    f: Array,
    ranges: Array,  # of each pass
    gain_drop: int,
    diagonal: int,  # a part of an odd phase, in the format fft
    order: Array,  # of the antennas
    positions: Array,  # of each sample, in the transforms
    inverse_factors: Array,
    inverse_gaps: Array,
    forward_factors: Array,
    forward_gaps: Array,
    phases: Array,  # (symbols, N, B), out
    all_counts: Array,  # (symbols, formats), out: saturations
) -> None:
    (_, K, U, _), (_, N, B), lag = symbols.shape, phases.shape, UNSEEN + 1
    h, w = np.zeros((B, U, 2, K), np.int16), np.zeros((B, U, 2, K), np.int16)
    r, limits = np.zeros((U, 2, K), lane), np.zeros((2, U, 2, K), np.int16)
    x, d = np.zeros((B, N), lane), np.zeros((lag, 2, K), np.int16)
    before, after = np.zeros((2, N), lane), np.zeros((2, N), lane)
    loaded = np.zeros(len(f), np.int64)
    first, f_most, r_most = N // 2 - K // 2, _most(f, F), _most(f, R)
    term_drop, z_drop = (
        f[HR, FRAC] + f[D, FRAC] - f[R, FRAC],
        f[HZ, FRAC] + f[F, FRAC] - f[IFFT, FRAC],
    )
    d_drop, one = f[FFT, FRAC] - f[D, FRAC], lane(1 << f[FFT, FRAC])
    for n in range(len(symbols)):
        own, s, counts = min(n, len(channels) - 1), symbols[n], all_counts[n]
        if n == own:
            h_most, w_most = float(_most(f, HR)), float(_most(f, HZ))
            loaded[HR] = _load(channels[n], f[HR, FRAC], -h_most - 1, h_most, h)
            loaded[HZ] = _load(steering[n], f[HZ, FRAC], -w_most, w_most, w)
        r[:] = 0
        for name in range(len(f)):
            counts[name] = loaded[name]
        for k, u, part in np.ndindex(K, U, 2):
            limits[0, u, part, k] = 0 if signs_only and s[k, u, part] >= 0 else -f_most
            limits[1, u, part, k] = 0 if signs_only and s[k, u, part] <= 0 else f_most
        for p in range(len(ranges)):
            for k, u, part in np.ndindex(K, U, 2):
                step = falls[own, p] * s[k, u, part] >> gain_drop
                counts[R] += _subtract(r[u, part], k, step, r_most)
            f_drop = f[R, FRAC] + ranges[p] - f[F, FRAC]
            lengths = one, lane(diagonal), lane(one * (p > 0)), lane(diagonal * (p > 0))
            turns = B if p == len(ranges) - 1 else B + lag  # the last few only update R
            for turn in range(turns):
                if turn >= lag:
                    counts[R] += _update(r, h[order[turn - lag]], d[turn % lag], term_drop, r_most)
                if turn >= B:
                    continue
                before[:] = 0
                _gather(r, limits, w[order[turn]], f_drop, before[0, first:], before[1, first:])
                _narrow_z(before.reshape(-1), z_drop, _most(f, IFFT))
                _transform(before, after, True, inverse_factors, inverse_gaps)
                keep = lane(keeps[own, p])
                _decide(after, f[IFFT, FRAC] - Z_FRAC, keep, lengths, x[order[turn]], before)
                if turn + lag < turns:
                    counts[FFT] += _transform(before, after, False, forward_factors, forward_gaps)
                    for part in range(2):
                        out = d[turn % lag, part]
                        counts[D] += _narrow_d(after[part, first:], d_drop, _most(f, D), out)
        for sample in range(N):
            for b in range(B):
                phases[n, sample, b] = x[b, np.uint64(positions[sample])] ^ 4 * (sample & 1)

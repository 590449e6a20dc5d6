"""The fixed-point model as Numba loops. `datapath.py` is the definition, and tests hold this to it.

Hbar and the multipliers' operands are interleaved (re, im) and padded to whole blocks, for
`block_sums`. Other complex arrays have a row for each part, which LLVM vectorises by itself.
Numba widens integer arithmetic to 64 bits, so results are cast back to keep 32-bit lanes.
"""

from typing import Any

import numba
import numpy as np

from ...kernels.compiling import Array, cached_kernel, inner
from ...kernels.vector_code import LANES, block_sums, shift

# Rows of `formats`, in the order of the fields of Formats, and planes of `counts`.
X, TAU_X, H, MAC_W, TREE, W, MAC_Z, PROJ = range(8)
BITS, FRAC = 0, 1
SATURATIONS, WRAPS = 0, 1


@inner
def _resize(values: Array, frac: int, name: int, f: Array, counts: Array) -> None:
    """In place."""
    lane, flat = values.dtype.type, values.flat
    left, right = max(f[name, FRAC] - frac, 0), max(frac - f[name, FRAC], 0)
    most, saturated = lane((1 << f[name, BITS] - 1) - 1), lane(0)
    for i in range(values.size):
        value = shift(flat[i], left, right)
        kept = min(max(value, lane(~most)), most)
        saturated = lane(saturated + lane(kept != value))
        flat[i] = kept
    counts[SATURATIONS, name] += saturated


@inner
def _copy(source: Array, target: Array) -> None:
    for i in range(source.size):
        target.flat[i] = source.flat[i]


@inner
def _peak(values: Array) -> int:
    peak = 0
    for i in range(values.size):
        peak = max(peak, abs(values.flat[i]))
    return peak


@inner
def _sum(values: Array, count: int) -> Any:
    total = values.dtype.type(0)
    for i in range(count):
        total = values.dtype.type(total + values[i])
    return total


@inner
def _wrap(values: Array, name: int, f: Array, counts: Array) -> None:
    """In place."""
    lane, flat = values.dtype.type, values.flat
    spare, wrapped = 8 * values.itemsize - f[name, BITS], lane(0)
    for i in range(values.size):
        kept = shift(flat[i], spare, spare)
        wrapped = lane(wrapped + lane(kept != flat[i]))
        flat[i] = kept
    counts[WRAPS, name] += wrapped


@inner
def _quantize(reals: Array, scale: float, target: Array, name: int, f: Array, counts: Array) -> int:
    """Returns a bound on the magnitudes."""
    lane, most = target.dtype.type, float((1 << f[name, BITS] - 1) - 1)
    peak = lane(0)
    for i in range(len(reals)):
        value = reals[i] * scale
        value = value if value < most else most
        whole = lane(np.int32(np.rint(value if value > -most - 1 else -most - 1)))
        target[i] = whole
        peak = max(peak, lane(~whole) if whole < 0 else whole)
    if peak == most:
        for i in range(len(reals)):
            counts[SATURATIONS, name] += np.rint(reals[i] * scale) != target[i]
    return peak + 1


@inner
def _first_product(
    Hbar: Array, peaks: Array, tau_x: Array, w: Array, work: Any, f: Array, counts: Array
) -> None:
    U, B = len(Hbar) - 1, tau_x.shape[1]
    drop = f[H, FRAC] + f[TAU_X, FRAC] - f[MAC_W, FRAC]
    operands, lanes, shares = work
    for_re, for_im, lane = operands[0].flat, operands[1].flat, w.dtype.type
    peak = lane(0)
    for i in range(B):
        re, im = tau_x[0, i], tau_x[1, i]
        for_re[2 * i], for_re[2 * i + 1] = re, -im
        peak = max(peak, lane(abs(re) + abs(im)))
    for i in range(B):
        for_im[2 * i], for_im[2 * i + 1] = tau_x[1, i], tau_x[0, i]
    weight, limit = U * peak, (1 << min(f[MAC_W, BITS], f[TREE, BITS]) - 1) - U << drop
    if _peak(peaks) * weight >= limit:
        weight = 0
        for start in range(0, B, U):
            total = 0
            for i in range(np.uint64(start), np.uint64(start + U)):
                total += abs(tau_x[0, i]) + abs(tau_x[1, i])
            weight = max(weight, total)
    for u in range(U + 1):
        # A row is one long sum if no array's share of it can overflow or be rounded.
        if f[TREE, FRAC] == f[MAC_W, FRAC] and peaks[u] * weight < limit:
            for part in range(2):
                block_sums(lanes, Hbar[u], 2 * LANES, operands[part], drop)
                w[part, u] = _sum(lanes, LANES)
            continue
        half = (1 << drop) >> 1
        for a in range(B // U):
            re = im = 0
            for i in range(a * U, a * U + U):
                h_re, h_im = Hbar[u, 2 * i], Hbar[u, 2 * i + 1]
                re += h_re * tau_x[0, i] - h_im * tau_x[1, i] + half >> drop
                im += h_re * tau_x[1, i] + h_im * tau_x[0, i] + half >> drop
            shares[0, a], shares[1, a] = re, im
        _wrap(shares, MAC_W, f, counts)
        _resize(shares, f[MAC_W, FRAC], TREE, f, counts)
        w[0, u], w[1, u] = _sum(shares[0], B // U), _sum(shares[1], B // U)
    _wrap(w, TREE, f, counts)
    _resize(w, f[TREE, FRAC], W, f, counts)


@inner
def _adjoint(Hbar: Array, w: Array, drop: int, operands: Array, sums: Array) -> None:
    """sums = Hbar^H w, over as many rows as `operands` has."""
    for u in range(operands.shape[1] // 2):
        re, im = w[0, u], w[1, u]
        operands[0, 2 * u], operands[0, 2 * u + 1] = re, im
        operands[1, 2 * u], operands[1, 2 * u + 1] = im, -re
    for start in range(0, sums.shape[1], LANES):
        for part in range(2):
            block_sums(
                sums[part, start:], Hbar[0, 2 * start :], Hbar.shape[1], operands[part], drop
            )


@inner
def _second_product(Hbar: Array, w: Array, z: Array, work: Any, f: Array, counts: Array) -> None:
    """z += Hbar^H w."""
    drop = f[H, FRAC] + f[W, FRAC] - f[MAC_Z, FRAC]
    short, long, sums = work
    if _peak(w) < 1 << 15:
        _adjoint(Hbar, w, drop, short, sums)
    else:
        _adjoint(Hbar, w, drop, long, sums)
    for part in range(2):
        for i in range(z.shape[1]):
            z[part, i] += sums[part, i]
    _wrap(z, MAC_Z, f, counts)


@inner
def _octagon(z: Array, rho: Any, one: Any, phases: Array) -> None:
    """In place."""
    lane = z.dtype.type
    zero, corner = lane(0), lane(181 * one >> 8)
    for i in range(z.shape[1]):
        y_re, y_im = lane(lane(rho * z[0, i]) >> 3), lane(lane(rho * z[1, i]) >> 3)
        left, below = lane(-lane(y_re < 0)), lane(-lane(y_im < 0))
        re, im = lane(y_re ^ left), lane(y_im ^ below)
        hi, lo = max(re, im), min(re, im)
        along = lane(7 * lo - 3 * hi)
        edge_lo = min(max(lane(lane(along + 3 * one) >> 3), zero), corner)
        edge_hi = lane(one - 1 - (lane(13 * edge_lo) >> 5))
        lo, hi = edge_lo if hi > edge_hi else lo, min(hi, edge_hi)
        z[0, i] = 2 * ((lo if im > re else hi) ^ left) + 1
        z[1, i] = 2 * ((hi if im > re else lo) ^ below) + 1
        phase = lane(1) if along >= 0 else lane(2 * (im > re))
        phase = lane(4 - phase) if left else phase
        phases[i] = (lane(-phase) if below else phase) & 7


@inner
def _square(z: Array, rho: Any, one: Any, phases: Array) -> None:
    """In place."""
    lane = z.dtype.type
    for i in range(z.shape[1]):
        phases[i] = 2 * (z[1, i] < 0) + ((z[0, i] < 0) ^ (z[1, i] < 0))
        for part in range(2):
            y = lane(lane(rho * z[part, i]) >> 3)
            z[part, i] = 2 * min(max(y, lane(-one)), lane(one - 1)) + 1


@inner
def _preprocess(
    s: Array, s_frac: int, Hbar: Array, x: Array, work: Any, f: Array, counts: Array
) -> int:
    """Fills x and the row v^H, and returns that row's peak."""
    operands, sums, reals = work
    B, energy = x.shape[1], 0
    _adjoint(Hbar, s, 0, operands, sums)
    for part in range(2):
        for i in range(B):
            reals[i] = sums[part, i]
        _quantize(reals[:B], 2.0 ** (f[X, FRAC] - f[H, FRAC] - s_frac), x[part], X, f, counts)
    for value in s.flat:
        energy += value * value
    norm = np.sqrt(max(energy, 1))
    for i in range(B):
        reals[2 * i], reals[2 * i + 1] = sums[0, i] / norm, -sums[1, i] / norm
    return _quantize(reals, 1.0, Hbar[-1], H, f, counts)


@inner
def _stream_preprocess(
    w0: Array, first_x: int, Hbar: Array, x: Array, w: Array, work: Any, f: Array, counts: Array
) -> int:
    """As c3po_axis does it, from its scaled s / |s|. Returns the peak of the row v^H."""
    U, (v, second) = len(Hbar) - 1, work
    x[:], w[:] = 0, 0
    for u in range(U):
        w[0, u], w[1, u] = w0[0, u], w0[1, u]
    _second_product(Hbar, w, x, second, f, counts)
    _resize(x, f[MAC_Z, FRAC], X, f, counts)
    for i in range(x.shape[1]):
        v[0, i], v[1, i] = x[0, i] << 3 - first_x, ~(x[1, i] << 3 - first_x)
    _resize(v, f[X, FRAC] + 2, H, f, counts)
    for i in range(x.shape[1]):
        Hbar[U, 2 * i], Hbar[U, 2 * i + 1] = v[0, i], v[1, i]
    return _peak(v)


@numba.njit
def _zeros(shape: tuple[int, ...], like: Array) -> Array:
    """On a cache line, so that no vector straddles two."""
    size = 1
    for length in shape:
        size *= length
    spare = np.zeros(size + 64, like.dtype)
    start = -np.intp(spare.ctypes.data) % 64 // like.itemsize
    return spare[start : start + size].reshape(shape)


@cached_kernel
def precode(
    channels: Array,  # (N or 1, U, 2B) reals
    symbols: Array,  # (N, 2, U) integers
    s_frac: int,
    f: Array,
    tau_shift: int,
    phase_bits: int,
    steps: Array,  # the fields of each Step; they repeat if there are fewer than iterations
    iterations: int,
    first_x: int,  # of c3po_axis, whose symbols come scaled; -1 for the core
    short: Array,  # its type holds Hbar and tau x
    phases: Array,  # (N, B), out; its type sets the width of the arithmetic
    all_counts: Array,  # (N, 2, formats), out
) -> None:
    U, B, lane = channels.shape[1], phases.shape[1], phases.dtype.type
    blocks, block = -(-B // LANES), 2 * LANES
    Hbar, peaks = _zeros((U + 1, blocks * block), short), np.empty(U + 1, np.int64)
    x, z, w = _zeros((2, B), phases), _zeros((2, B), phases), _zeros((2, U + 1), phases)
    padded, rows = (2, blocks * LANES), (2, 2 * U + 2)
    before = _zeros((2, 2 * U), symbols), _zeros(padded, symbols), np.empty(2 * B)
    first = _zeros((2, blocks, block), short), _zeros((LANES,), w), _zeros((2, B // U), w)
    second = _zeros(rows, short), _zeros(rows, w), _zeros(padded, w)
    saturated_h = 0
    for n in range(len(symbols)):
        counts = all_counts[n]
        if n < len(channels):
            for u in range(U):
                peaks[u] = _quantize(channels[n, u], 2.0 ** f[H, FRAC], Hbar[u], H, f, counts)
            saturated_h = counts[SATURATIONS, H]
        counts[SATURATIONS, H] = saturated_h
        if first_x < 0:
            peaks[U] = _preprocess(symbols[n], s_frac, Hbar, x, before, f, counts)
        else:
            peaks[U] = _stream_preprocess(symbols[n], first_x, Hbar, x, w, (z, second), f, counts)
        for t in range(max(iterations, 1)):
            step = steps[t % len(steps)]
            rho_code, tau_code, real_only = step[0], step[1], step[2]
            _copy(x, z)
            _resize(z, f[X, FRAC], MAC_Z, f, counts)
            if iterations:
                _resize(x, f[X, FRAC] + tau_shift, TAU_X, f, counts)
                _first_product(Hbar, peaks, x, w, first, f, counts)
                for u in range(U + 1):
                    w[0, u], w[1, u] = w[0, u] * tau_code, w[1, u] * tau_code
                _resize(w, f[W, FRAC] + 3, W, f, counts)
                for u in range(U + 1):
                    sign = -1 if u < U else 0
                    w[0, u], w[1, u] = w[0, u] ^ sign, (0 if real_only else w[1, u]) ^ sign
                _second_product(Hbar, w, z, second, f, counts)
            _resize(z, f[MAC_Z, FRAC], PROJ, f, counts)
            if phase_bits == 3:
                _octagon(z, lane(rho_code), lane(1 << f[PROJ, FRAC]), phases[n])
            else:
                _square(z, lane(rho_code), lane(1 << f[PROJ, FRAC]), phases[n])
            _resize(z, f[PROJ, FRAC] + 1, X, f, counts)
            x, z = z, x

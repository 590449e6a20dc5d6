"""`precoders.chain_channel.powers` as Numba loops. Tests hold the two to each other.

A U x U matrix is two planes, of real and of imaginary parts, so that a loop along a row is simple.
"""

from typing import Any

import numpy as np

from .compiling import Array, cached_kernel, inner_in_any_order


@inner_in_any_order
def _gram(H: Array, turned: Array, re: Array, im: Array) -> None:
    """The upper triangle of H H^H, two rows by two, so that each load serves several sums."""
    U, length = H.shape
    for u in range(0, U, 2):
        u1 = min(u + 1, U - 1)
        x0, x1, t0, t1 = H[u], H[u1], turned[0], turned[1]
        # Im(x conj(y)) is the real inner product of -j x and y.
        for b in range(length // 2):
            t0[2 * b], t0[2 * b + 1] = x0[2 * b + 1], -x0[2 * b]
            t1[2 * b], t1[2 * b + 1] = x1[2 * b + 1], -x1[2 * b]
        for v in range(u, U, 2):
            v1 = min(v + 1, U - 1)
            y0, y1 = H[v], H[v1]
            r00 = r01 = r10 = r11 = i00 = i01 = i10 = i11 = 0.0
            for n in range(length):
                r00, r01 = r00 + x0[n] * y0[n], r01 + x0[n] * y1[n]
                r10, r11 = r10 + x1[n] * y0[n], r11 + x1[n] * y1[n]
                i00, i01 = i00 + t0[n] * y0[n], i01 + t0[n] * y1[n]
                i10, i11 = i10 + t1[n] * y0[n], i11 + t1[n] * y1[n]
            re[u, v], re[u, v1], re[u1, v], re[u1, v1] = r00, r01, r10, r11
            im[u, v], im[u, v1], im[u1, v], im[u1, v1] = i00, i01, i10, i11


@inner_in_any_order
def _inverse_power(re: Array, im: Array, e: float, work: Array, active: Array) -> Any:
    """Replaces the Gram matrix by its Cholesky factor R, where R^H R = A = H H^H + e I."""
    U, half_re, half_im = len(re), work[0], work[1]
    # The same row operations that give R turn I into R^-H, which is lower triangular.
    for u in range(U):
        active[u] = re[u, u] > 0
        for v in range(U):
            half_re[u, v], half_im[u, v] = active[u] * (u == v), 0
    for k in range(U):
        scale = 1 / np.sqrt(max(re[k, k], 0) + e)
        for v in range(k + 1, U):
            re[k, v], im[k, v] = scale * re[k, v], scale * im[k, v]
        for v in range(k + 1):
            half_re[k, v], half_im[k, v] = scale * half_re[k, v], scale * half_im[k, v]
        for u in range(k + 1, U):
            a, b = re[k, u], -im[k, u]
            for v in range(np.uint64(u), np.uint64(U)):
                re[u, v] -= a * re[k, v] - b * im[k, v]
                im[u, v] -= a * im[k, v] + b * re[k, v]
            for v in range(k + 1):
                half_re[u, v] -= a * half_re[k, v] - b * half_im[k, v]
                half_im[u, v] -= a * half_im[k, v] + b * half_re[k, v]
    # R^-H R^-1 has the trace and the norm of A^-1.
    trace = squares = 0.0
    for u in range(U):
        for v in range(u + 1):
            a = b = 0.0
            for k in range(v + 1):
                a += half_re[u, k] * half_re[v, k] + half_im[u, k] * half_im[v, k]
                b += half_im[u, k] * half_re[v, k] - half_re[u, k] * half_im[v, k]
            trace += a * (u == v)
            squares += (a * a + b * b) * (1 + (u != v))
    return trace - e * squares


@cached_kernel
def fill_powers(
    channels: Array,  # (N, U, 2B) reals
    share: float,  # of |H|_F^2 that is added to the diagonal
    found: Array,  # (N, 2), out: the fields of `Powers`
) -> None:
    _, U, length = channels.shape
    turned, active = np.empty((2, length)), np.empty(U)
    gram, work = np.empty((2, U, U)), np.empty((2, U, U))
    for n in range(len(channels)):
        _gram(channels[n], turned, gram[0], gram[1])
        total = 0.0
        for u in range(U):
            total += gram[0, u, u]
        found[n, 0] = total / (length // 2)
        found[n, 1] = _inverse_power(gram[0], gram[1], share * total, work, active) if total else 0

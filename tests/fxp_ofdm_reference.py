"""The OFDM core written from docs/ofdm_core.md with fxpmath alone, and none of the model.

Values are complex doubles, which hold these word lengths exactly.
"""

import math

import numpy as np

from fxp_chain_reference import floor, nearest, parts, phase_of
from fxp_reference import fix


def even(value, frac):
    return parts(lambda v: fix(v, 40, frac, "around"), value)


def odd(value, frac):
    """The floor, or the next step up if that is even and the value is not on it."""

    def one_part(v):
        below = fix(v, 40, frac)
        return below + 2.0**-frac * ((below != v) & (below * 2**frac % 2 == 0))

    return parts(one_part, value)


def limit(value, bits, frac):
    most = 2.0 ** (bits - 1 - frac) - 2.0**-frac
    return parts(lambda v: np.clip(v, -most, most), value)


def reverse(number, bits):
    return int(f"{number:0{bits}b}"[::-1], 2)


def turn(position, gap, L, sign):
    """The factor between the stages of bits `gap` and `gap` - 1."""
    digits = f"{position:0{L + 3}b}"[::-1]  # the lowest first
    k = int(digits[gap : gap // 3 * 3 + 3], 2)
    if gap % 3:
        n, whole = int(digits[gap - 1]), 8 if gap % 3 == 1 else 4
        length, frac = (17 / 16, 4) if whole == 8 and gap + 2 <= L else (1, 0)
    else:
        n, whole, frac = position % 2**gap, 2 ** (gap + 3), 6
        length = ((16 / 17) ** (L // 3) / 2 ** (L % 2 / 2)) ** (1 / ((L - 1) // 3))
    return np.round(length * np.exp(sign * 2j * np.pi * k * n / whole) * 2**frac) / 2**frac


def transform(values, sign, bits, frac):
    """+1 is the inverse one. Samples are in time order here, on both sides."""
    L = round(math.log2(len(values)))
    positions, shuffled = np.arange(2**L), [reverse(n, L) for n in range(2**L)]
    values, order = (values, range(L)[::-1]) if sign > 0 else (values[shuffled], range(L))
    for count, bit in enumerate(order, 1):
        partner = values[positions ^ 1 << bit]
        values = np.where(positions >> bit & 1, partner - values, values + partner)
        if count % 2 == 0:
            values = odd(values / 2, frac)
        if count < L:
            gap = bit + (sign < 0)
            values = limit(values, bits, frac) if gap % 3 == 0 else values
            values = even(values * [turn(n, gap, L, sign) for n in range(2**L)], frac)
    return values[shuffled] if sign > 0 else values


def ofdm(H, W, s, N, gains, keeps, signs_only):
    """R as each antenna sees it, and the phases (N, B), for one OFDM symbol."""
    K, U, B = H.shape
    first = max(2 ** math.ceil(math.log2(B * (N / K / U) ** 0.5) - 1e-9), 4)
    later, r_bits = min(first, max(first / 4, 8)), round(math.log2(first)) + 8
    z_bits, used = 8 + math.ceil(math.log2(U) / 2), np.arange(K) - K // 2 + N // 2
    h = parts(lambda v: fix(v, 8, 5, "around"), H)
    w = limit(even(W, 3), 6, 3)
    s = parts(lambda v: fix(v, 16, 12, "around"), s)
    stride = min(
        (m for m in range(1, B + 1) if math.gcd(m, B) == 1), key=lambda m: abs(m - 0.38 * B)
    )
    signs = np.round(np.exp(1j * np.pi / 4 * np.arange(8)))
    points = signs * np.resize([1, 91 / 128], 8)

    R, x, before, log = np.zeros((K, U), complex), np.zeros((N, B), int), 0, []
    for p, (g, k) in enumerate(zip(gains, keeps, strict=True)):
        span, g = later if p else first, fix(g, 40, 7, "around")
        k = min(fix(k / later, 40, 5, "around"), 16 - 2.0**-5)
        pulls = signs * np.resize([k, fix(k * 181 / 256, 40, 5)], 8) * (p > 0)
        R, before, terms = floor(R - floor((before - g) * s, 40, 5), r_bits, 5), g, []
        for t in range(B + 3):
            if t >= 3:
                R = floor(R - terms[t - 3], r_bits, 5)
            if t >= B:
                continue
            b, f, Z = t * stride % B, nearest(R / span, 6, 5), np.zeros(N, complex)
            if signs_only:
                f = f.real * (f.real * s.real > 0) + 1j * f.imag * (f.imag * s.imag > 0)
            Z[used] = floor(odd(np.sum(w[:, :, b].conj() * f, axis=1), 6), z_bits, 6)
            z = floor(transform(Z, +1, z_bits, 6), 40, 5) + pulls[x[:, b]]
            old, x[:, b] = points[x[:, b]] * (p > 0), [phase_of(value) for value in z]
            D = limit(even(transform(points[x[:, b]] - old, -1, 11, 7)[used], 4), 8, 4)
            terms.append(even(h[:, :, b] * D[:, None], 5))
            log.append(R)
    return log, (x + 4 * np.arange(N)[:, None]) % 8

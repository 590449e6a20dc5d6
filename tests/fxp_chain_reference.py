"""The chain core written from docs/chain.md with fxpmath alone, and none of the model."""

import math

import numpy as np

from fxp_reference import fix


def parts(function, value):
    return function(value.real) + 1j * function(value.imag)


def nearest(value, bits, frac):
    """Ties up, and saturating at +-max."""
    most = 2.0 ** (bits - 1 - frac) - 2.0**-frac
    return parts(lambda v: np.clip(fix(v + 2.0 ** -(frac + 1), 40, frac), -most, most), value)


def floor(value, bits, frac):
    return parts(lambda v: fix(v, bits, frac), value)


def phase_of(z):
    re, im = (abs(part + 2.0**-6) - 2.0**-6 for part in (z.real, z.imag))
    x, y = (-1 if part < 0 else 1 for part in (z.real, z.imag))
    point = x if im < 7 / 16 * re else 1j * y if re < 7 / 16 * im else x + 1j * y
    return round(np.angle(point) / (np.pi / 4)) % 8


def chain(H, s, gains, keeps, signs_only, S, W=None):
    """r and the phases after each stage, for one vector."""
    U, B = H.shape
    first = max(2 ** math.ceil(math.log2(B / U**0.5) - 1e-9), 4)
    later, r_bits = min(first, max(first / 4, 8)), round(math.log2(first)) + 8
    h = parts(lambda v: fix(v, 11, 8, "around"), H)
    s = parts(lambda v: fix(v, 16, 12, "around"), s)
    w = h if W is None else parts(lambda v: fix(v, 11, 8, "around"), W)
    hz, hr, turned = nearest(w, 6, 3), nearest(h, 8, 5), nearest(h * (1 + 1j) * 181 / 256, 8, 5)

    def times(b, phase):
        return (turned if phase % 2 else hr)[:, b] * [1, 1j, -1, -1j][phase // 2]

    r, x, before, log = np.zeros(U, complex), [0] * B, 0, []
    for p, (g, k) in enumerate(zip(gains, keeps, strict=True)):
        R, g = later if p else first, min(fix(g, 40, 7, "around"), 1024 - 2.0**-7)
        k = min(fix(k / later, 40, 5, "around"), 16 - 2.0**-5)
        r, before = floor(r + floor((g - before) * s, 40, 5), r_bits, 5), g
        for stage in range(S):
            f = nearest(r / R, 6, 5)
            if signs_only:
                f = f.real * (f.real * s.real > 0) + 1j * f.imag * (f.imag * s.imag > 0)
            for b in range(stage, B, S):
                z = floor(np.vdot(hz[:, b], f), 40, 5)
                if p:
                    point = np.round(np.exp(1j * np.pi / 4 * x[b]))
                    z += point * (fix(k * 181 / 256, 40, 5) if x[b] % 2 else k)
                    r = r + times(b, x[b])
                x[b] = phase_of(z)
                r = r - times(b, x[b])
            r = floor(r, r_bits, 5)
            log.append((r, list(x)))
    return log

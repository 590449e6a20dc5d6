"""C3PO and C2PO written from docs/algorithm.md and formats.md, with fxpmath and not the model."""

import numpy as np
from fxpmath import Fxp


def fix(value, bits, frac, rounding="floor", overflow="saturate"):
    """Real values in and out. Doubles hold every value here exactly."""
    value = np.array(value, dtype=float)
    return Fxp(value, True, bits, frac, rounding=rounding, overflow=overflow).astype(float)


def each(function, pair, *args, **options):
    return [function(part, *args, **options) for part in pair]


def mac(total, a, b, bits, frac):
    product = a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]
    half = 2.0 ** -(frac + 1)
    terms = [fix(part + half, 40, frac) for part in product]
    return [fix(t + p, bits, frac, overflow="wrap") for t, p in zip(total, terms, strict=True)]


def preprocess(H, s):
    h = each(fix, (H.real, H.imag), 11, 8, "around")
    sr, si = each(fix, (s.real, s.imag), 22, 14, "around")
    xr, xi = sr @ h[0] + si @ h[1], si @ h[0] - sr @ h[1]
    norm = np.sqrt(sr @ sr + si @ si)
    v_row = each(fix, (xr / norm, -xi / norm), 11, 8, "around")
    Hbar = [np.vstack(rows) for rows in zip(h, v_row, strict=True)]
    return Hbar, each(fix, (xr, xi), 14, 8, "around")


def octagon(y):
    step = 2.0**-7
    re, im = (np.abs(part + step / 2) - step / 2 for part in y)
    hi, lo = np.maximum(re, im), np.minimum(re, im)
    t = np.clip(fix(7 / 8 * lo - 3 / 8 * (hi - 1), 20, 7), 0, fix(0.5**0.5, 8, 7))
    edge = 1 - step - fix(13 / 32 * t, 8, 7)
    new_hi, new_lo = np.where(hi > edge, edge, hi), np.where(hi > edge, t, lo)
    sign = [np.where(part < 0, -1, 1) for part in y]
    x = [
        sign[0] * (np.where(im > re, new_lo, new_hi) + step / 2),
        sign[1] * (np.where(im > re, new_hi, new_lo) + step / 2),
    ]
    diagonal = 7 * lo >= 3 * hi
    angle = np.arctan2(sign[1] * (diagonal | (im > re)), sign[0] * (diagonal | (im <= re)))
    return x, np.round(angle / (np.pi / 4)) % 8


def square(y):
    x = [np.clip(part, -1, 127 / 128) + 2.0**-8 for part in y]
    return x, np.floor(np.arctan2(x[1], x[0]) / (np.pi / 2)) % 4


def iterate(Hbar, x, tau, rho, algo):
    U, B = Hbar[0].shape[0] - 1, Hbar[0].shape[1]
    out = {"tau_x": [fix(tau * part, 14, 13) for part in x]}

    shares = [np.zeros((B // U, U + 1))] * 2
    for col in range(U):
        h = [part[:, col::U].T for part in Hbar]
        shares = mac(shares, h, [part[col::U, None] for part in out["tau_x"]], 18, 15)
    out["partial_w"] = [part.T for part in shares]
    out["tree"] = [fix(part.sum(axis=0), 21, 15, overflow="wrap") for part in shares]
    out["w"] = w = each(fix, out["tree"], 18, 12)

    z = x
    for row in range(U + 1):
        weight = [part[row] if row == U else -part[row] - 2.0**-12 for part in w]
        z = mac(z, (Hbar[0][row], -Hbar[1][row]), weight, 18, 11)
    out["z"] = z
    out["rho_z"] = [fix(rho * fix(part, 14, 7), 15 + (rho > 2), 7) for part in z]
    point, phases = {"c3po": octagon, "c2po": square}[algo](out["rho_z"])
    out["x"] = each(fix, point, 14, 8)
    return out, phases

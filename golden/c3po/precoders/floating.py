"""Floating-point precoders, for H (N, U, B) and s (N, U). H may also be one (1, U, B) for all."""

import numpy as np

from ..arrays import Complexes, Ints
from ..errors import InputError


def alphabet(phase_bits: int) -> Complexes:
    """The transmit points, indexed by phase."""
    angles = 2 * np.pi * np.arange(2**phase_bits) / 2**phase_bits
    return np.exp(1j * (angles + (np.pi / 4 if phase_bits == 2 else 0)))


def nearest_phase(x: Complexes, phase_bits: int) -> Ints:
    if phase_bits == 2:
        left, below = x.real < 0, x.imag < 0
        return 2 * below + (left ^ below)
    return np.rint(np.angle(x) * (4 / np.pi)).astype(np.int64) % 8


def octagon(y: Complexes) -> Complexes:
    """The nearest point of the octagon whose corners are the 8 phases."""
    k = np.sqrt(2) - 1
    re, im = np.abs(y.real), np.abs(y.imag)
    hi, lo = np.maximum(re, im), np.minimum(re, im)
    lo = np.minimum(lo, np.clip((lo - k * (hi - 1)) / (1 + k * k), 0, np.sqrt(0.5)))
    hi = np.minimum(hi, 1 - k * lo)
    x = np.empty_like(y)
    x.real = np.copysign(np.where(im > re, lo, hi), y.real)
    x.imag = np.copysign(np.where(im > re, hi, lo), y.imag)
    return x


def square(y: Complexes) -> Complexes:
    return np.clip(y.view(np.float64), -1, 1).view(np.complex128)


def forward(H: Complexes, x: Complexes) -> Complexes:
    """H x."""
    return (H @ x[:, :, None])[:, :, 0]


def adjoint(H: Complexes, w: Complexes) -> Complexes:
    """H^H w, without a conjugated copy of H."""
    return (w.conj()[:, None, :] @ H)[:, 0].conj()


def cxpo(
    H: Complexes, s: Complexes, phase_bits: int, iterations: int, tau: float, rho: float
) -> Ints:
    """The phases of C3PO (3 bits) or C2PO (2 bits). With no iteration they are MRT-Q's."""
    proj = octagon if phase_bits == 3 else square
    x = adjoint(H, s)
    v = x / np.linalg.norm(s, axis=1, keepdims=True)
    for _ in range(iterations):
        w = forward(H, tau * x)
        w_v = np.vecdot(v, tau * x)[:, None]
        z = x - adjoint(H, w) + v * w_v
        x = proj(rho * z)
    return nearest_phase(x, phase_bits)


def gram_inverse(H: Complexes) -> Complexes:
    """(H H^H)^-1."""
    gram = H @ H.conj().swapaxes(1, 2)
    try:
        inverse = np.linalg.inv(gram)
        # Diagonal by diagonal, this is 1 for orthogonal users and unbounded for dependent ones.
        if np.abs(np.einsum("nuu,nuu->nu", gram, inverse)).max() < 1e13:
            return inverse.astype(np.complex128, copy=False)
    except np.linalg.LinAlgError:
        pass
    raise InputError(
        "zero forcing needs independent users, but rows of H are dependent;"
        " drop the repeated or all-zero user"
    )


def zero_forcing(H: Complexes, s: Complexes) -> Complexes:
    """H^H (H H^H)^-1 s, not scaled."""
    return adjoint(H, forward(gram_inverse(H), s))


def scaled_zf(H: Complexes, s: Complexes, Es: float, rayleigh: bool) -> Complexes:
    """ZF with |x|^2 = B on average: over Rayleigh channels, or else over symbols alone."""
    U, B = H.shape[1:]
    inverse = gram_inverse(H)
    # At B = U the average over channels is infinite.
    gain = U / (B - U) if rayleigh and B > U else np.einsum("nuu->n", inverse).real[:, None]
    return np.asarray(adjoint(H, forward(inverse, s)) * np.sqrt(B / (Es * gain)))


def scaled_mrt(H: Complexes, s: Complexes, Es: float, rayleigh: bool) -> Complexes:
    """H^H s with |x|^2 = B on average, in the same sense."""
    U, B = H.shape[1:]
    gain = U * B if rayleigh else np.vecdot(H, H).real.sum(axis=1, keepdims=True)
    return np.asarray(adjoint(H, s) * np.sqrt(B / (Es * gain)))


def beta(s: Complexes, received: Complexes) -> Complexes:
    """The users' scale factor |s|^2 / (s^H H x), from `received` = H x."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.asarray(np.vecdot(s, s) / np.vecdot(s, received))

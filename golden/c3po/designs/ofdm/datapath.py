"""The bit-accurate model of `c3po_ofdm`. This is the definition.

Subcarrier k is at position k - K // 2 + N / 2 of the transforms, so the used ones are side by side.
That negates every odd sample, which `in_time_order` undoes.
"""

from collections import deque
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from ...arrays import Bools, Ints, conjugate, multiply
from ...fixedpoint.formats import STREAM_SYMBOLS, shift_even, shift_floor, shift_odd
from ...fixedpoint.overflow import Overflows
from ...precoders.ofdm import UNSEEN, antenna_order
from ..descent.codes import GAIN_FRAC, Z_FRAC, Codes
from ..descent.deciding import ROOT_HALF, ROOT_HALF_FRAC, SIGNS, nearest_phase, pull, rounded
from .transform import Transform, bit_reversed, limited
from .words import Words


class Turn(NamedTuple):
    """One antenna's work in one pass, for each OFDM symbol of a batch."""

    antenna: int
    r: Ints  # (symbols, K, U, 2), as the antenna sees it
    flagged: Bools  # (symbols, K): a value that went into this r has saturated
    f: Ints  # like r
    gathered: Ints  # (symbols, K, 2): w^H f, exact
    z: Ints  # (symbols, N, 2), with its pull. Samples are in bit-reversed order
    phases: Ints  # (symbols, N)


def used_positions(fft: int, subcarriers: int) -> slice:
    first = fft // 2 - subcarriers // 2
    return slice(first, first + subcarriers)


def points(words: Words) -> Ints:
    """(8, 2): each phase in the format fft."""
    one = 1 << words.fft.frac
    diagonal = (one * ROOT_HALF + (1 << ROOT_HALF_FRAC - 1)) >> ROOT_HALF_FRAC
    return SIGNS * np.array([[one], [diagonal]] * 4)


def turns(
    words: Words, fft: int, codes: Codes, h: Ints, w: Ints, s: Ints, count: Overflows
) -> Iterator[Turn]:
    """For h and w (symbols or 1, K, B, U, 2), and s (symbols, K, U, 2)."""
    (symbols, K, _, _), B, passes = s.shape, h.shape[2], codes.gain.shape[1]
    inverse = Transform(fft, True, words.ifft, words.twiddle)
    forward = Transform(fft, False, words.fft, words.twiddle)
    used, point = used_positions(fft, K), points(words)
    r, flagged = np.zeros_like(s), np.zeros((symbols, K), bool)
    x, Z = np.zeros((B, symbols, fft), np.int8), np.zeros((symbols, fft, 2), np.int64)
    updates = deque[tuple[Ints, Bools | bool]]()

    def subtract(term: Ints, spoiled: Bools | bool) -> tuple[Ints, Bools]:
        saturates = words.r.exceeds(r - term).any(axis=(2, 3))
        return count.resize("r", r - term, words.r.frac), flagged | spoiled | saturates

    for p, rise in enumerate(np.diff(codes.gain, prepend=0).T):
        while updates:
            r, flagged = subtract(*updates.popleft())
        drop = GAIN_FRAC + STREAM_SYMBOLS.frac - words.r.frac
        r, flagged = subtract(shift_floor(-rise[:, None, None, None] * s, drop), False)
        for turn, b in enumerate(antenna_order(B)):
            if len(updates) > UNSEEN:
                r, flagged = subtract(*updates.popleft())
            f = rounded(r, words.r.frac + words.range(p), words.f)
            if codes.signs_only:
                f = f * (r * s > 0)
            gathered = multiply(conjugate(w[:, :, b]), f).sum(axis=2)
            Z[:, used] = words.ifft.saturate(shift_odd(gathered, words.z_drop))
            z = shift_floor(inverse(Z).values, words.ifft.frac - Z_FRAC)
            old = x[b].astype(np.int64)
            if p:
                z = z + pull(codes.keep[:, p], old)
            x[b] = phases = nearest_phase(z)
            yield Turn(b, r, flagged, f, gathered, z, phases)

            if p < passes - 1 or turn + UNSEEN < B - 1:  # or no antenna is left to see the update
                change = forward(point[phases] - point[old] * (p > 0))
                whole = shift_even(change.values[:, used], words.fft.frac - words.d.frac)
                D, clipped = limited(whole, words.d)
                count.saturations["fft"] += change.saturations
                count.saturations["d"] += clipped.sum(axis=(1, 2))
                term = shift_even(multiply(h[:, :, b], D[:, :, None]), words.term_drop)
                updates.append((term, change.spoiled[:, used] | clipped.any(axis=2)))
            else:
                updates.append((0 * r, False))


def in_time_order(phases: Ints) -> Ints:
    """The samples on the last axis, as they are sent."""
    samples = np.arange(phases.shape[-1])
    return phases[..., bit_reversed(samples, len(samples).bit_length() - 1)] ^ 4 * (samples % 2)


def phases_of(all_turns: Iterable[Turn], B: int) -> tuple[Ints, Bools]:
    """(symbols, passes, N, B) after each pass, and (symbols, K) `flagged` at the end."""
    by_pass = list[Ints]()
    for index, turn in enumerate(all_turns):
        if index % B == 0:
            by_pass.append(np.empty((*turn.phases.shape, B), np.int64))
        by_pass[-1][..., turn.antenna] = in_time_order(turn.phases)
    return np.stack(by_pass, axis=1), turn.flagged

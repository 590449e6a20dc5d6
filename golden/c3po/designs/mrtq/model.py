"""The bit-accurate and cycle models of 2-bit MRT-Q. H^H s is exact, so only the inputs round."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Complexes, Ints, conjugate, from_pairs, multiply, to_pairs
from ...fixedpoint.formats import Format
from ...fixedpoint.overflow import Overflows
from ...precoders.floating import adjoint, nearest_phase
from ..base import Config

# Exact up to 64-QAM. The diagonals of 8-PSK come out 6% too long, with their phases exact.
SYMBOLS = Format(6, 2)


def sum_bits(config: Config) -> int:
    return config.formats.h.bits + SYMBOLS.bits + config.U.bit_length()


def sums(h: Ints, s: Ints) -> Ints:
    """H^H s for h (N or 1, U, B, 2) and s (N, U, 2). Doubles hold it exactly."""
    return to_pairs(adjoint(from_pairs(h), from_pairs(s))).astype(np.int64)


def phases(x: Ints) -> Ints:
    return nearest_phase(from_pairs(x), 2)


def precode(config: Config, H: Complexes, s: Complexes) -> tuple[Ints, Overflows]:
    h, overflows = config.formats.h, Overflows(config.formats, len(s))
    # Without fxpmath, because this runs in Monte-Carlo loops.
    scaled = np.rint(np.ascontiguousarray(H).view(np.float64) * 2.0**h.frac)
    overflows.saturations["h"] += np.count_nonzero(h.exceeds(scaled), axis=(1, 2))
    channel = np.clip(scaled, h.min, h.max).view(np.complex128)
    symbols = from_pairs(SYMBOLS.nearest(to_pairs(s)))
    return nearest_phase(adjoint(channel, symbols), 2), overflows


@dataclass(frozen=True)
class Pins:
    """The inputs of `c3po_mrtq` during one cycle. None stands for a strobe that is low."""

    rst: bool = False
    row: int = 0
    col: int = 0
    h: Ints | None = None  # (B/U, 2)
    start: Ints | None = None  # s, (U, 2)


class CycleModel:
    """`c3po_mrtq` just after a reset. A register that was never written is None."""

    def __init__(self, config: Config) -> None:
        self.ready, self.done = True, False
        self.sum: Ints | None = None
        self.phases: Ints | None = None
        self._h = np.zeros((config.U, config.B, 2), np.int64)
        self._terms, self._age = self._h, 0

    @property
    def iteration(self) -> int | None:
        return None if self.ready else 1

    def clock(self, pins: Pins) -> None:
        U, self.done = len(self._h), False
        if self.ready:
            first_row = self._h[0].copy()
            if pins.h is not None and pins.row < U and pins.col < U:
                self._h[pins.row, pins.col :: U] = pins.h
            if pins.start is not None:
                rows = np.concatenate([first_row[None], self._h[1:]])
                self._terms = multiply(conjugate(rows), pins.start[:, None])
                self.ready, self._age = False, 0
        else:
            if self._age:
                self.sum = self._terms[: self._age].sum(axis=0)
            if self._age == U:
                self.phases, self.ready, self.done = phases(self._terms.sum(axis=0)), True, True
            self._age += 1
        if pins.rst:
            self.ready, self.done = True, False

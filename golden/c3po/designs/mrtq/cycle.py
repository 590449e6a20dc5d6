"""The cycle model: the registers of `c3po_mrtq` after each clock edge, from its inputs alone."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Ints, conjugate, multiply
from .design import Mrtq, quadrants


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

    def __init__(self, design: Mrtq) -> None:
        self.ready, self.done = True, False
        self.sum: Ints | None = None
        self.phases: Ints | None = None
        self._h = np.zeros((design.U, design.B, 2), np.int64)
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
                self.phases, self.ready, self.done = quadrants(self._terms.sum(axis=0)), True, True
            self._age += 1
        if pins.rst:
            self.ready, self.done = True, False

"""The cycle model: the registers of `c3po_mrtq` after each clock edge, from its inputs alone."""

import numpy as np
from typing_extensions import override

from ...arrays import Ints, conjugate, multiply
from ...fixedpoint.packing import unpack_pairs
from ..cycle import Pins
from ..start_done import StartDoneCycles
from .datapath import quadrants
from .model import MrtqModel


class MrtqCycles(StartDoneCycles):
    """`c3po_mrtq` just after a reset. A register that was never written is None."""

    def __init__(self, model: MrtqModel) -> None:
        super().__init__()
        self._model = model
        self.sum: Ints | None = None
        self.phases: Ints | None = None
        self._h = np.zeros((model.U, model.B, 2), np.int64)
        self._terms, self._age = self._h, 0

    @property
    @override
    def _progress(self) -> tuple[int, int]:
        return self._age + 1, self._model.U + 2

    @override
    def outputs(self) -> dict[str, int | Ints | None]:
        return {"ready": self.ready, "done": self.done, "phases": self.phases}

    @override
    def _step(self, pins: Pins) -> None:
        model, U, self.done = self._model, self._model.U, False
        if self.ready:
            first_row = self._h[0].copy()
            if pins["load_h"] and (row := pins["load_row"]) < U and (col := pins["load_col"]) < U:
                entries = unpack_pairs(pins["h_data"], model.formats.h.bits, model.B // U)
                self._h[row, col::U] = entries
            if pins["start"]:
                rows = np.concatenate([first_row[None], self._h[1:]])
                s = unpack_pairs(pins["s"], model.SYMBOLS.bits, U)
                self._terms = multiply(conjugate(rows), s[:, None])
                self.ready, self._age = False, 0
        else:
            if self._age:
                self.sum = self._terms[: self._age].sum(axis=0)
            if self._age == U and not pins["rst"]:
                self.phases, self.ready, self.done = quadrants(self._terms.sum(axis=0)), True, True
                self.finished += 1
            self._age += 1
        if pins["rst"]:
            self.ready, self.done = True, False

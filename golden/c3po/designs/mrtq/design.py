"""2-bit MRT-Q: the quadrant of each entry of H^H s. The sum is exact, so only the inputs round."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np

from ...arrays import Complexes, Ints, adjoint, from_pairs, rms, to_pairs
from ...errors import InputError
from ...fixedpoint.formats import MRTQ_SYMBOLS
from ...fixedpoint.memory import Memory
from ...fixedpoint.overflow import Overflows
from ...modulation import nearest_phase
from ...options import FORMATS, Settings
from .. import vector_layout
from ..base import Area, Design, Memories, Port, ports
from ..load import Load
from .cycle import MrtqCycles
from .datapath import quadrants, sums


@dataclass(frozen=True)
class Mrtq(Design):
    NAME, TOP = "mrtq", "core"
    ALGOS = ("mrtq2",)
    ALIASES: ClassVar = {"mrtq": "mrtq2"}
    PRECODERS = ("mrtq2:fixed",)
    OPTIONS = (FORMATS,)
    SYMBOLS = MRTQ_SYMBOLS
    BLOCKS = ("c3po_mrtq_pe",)
    phase_bits = 2

    algo: str = "mrtq2"

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.formats.h.bits > 18:
            raise InputError(f"format h is {self.formats.h}; MRT-Q takes at most 18 bits")

    @classmethod
    def configure(cls, B: int, U: int, algo: str, settings: Settings) -> Self:
        return cls(B, U, algo, formats=settings.formats)

    def obeyed_formats(self, changed: set[str]) -> set[str]:
        # A short h is legal only with shorter sums, so those may come along with it.
        return changed & {"h", "mac_w", "mac_z"} if "h" in changed else set()

    @property
    def sum_bits(self) -> int:
        return self.formats.h.bits + self.SYMBOLS.bits + self.U.bit_length()

    @property
    def sum_frac(self) -> int:
        return self.formats.h.frac + self.SYMBOLS.frac

    def parameters(self) -> dict[str, int]:
        return {"B": self.B, "U": self.U, "H_BITS": self.formats.h.bits}

    @property
    def rough_area(self) -> Area:
        return Area(250 * self.B, 0)

    def ports(self) -> list[Port]:
        index, h = (self.U - 1).bit_length(), 2 * self.lanes * self.formats.h.bits
        return [
            *ports("input", clk=1, rst=1, load_h=1, load_row=index, load_col=index, h_data=h),
            *ports("input", start=1, s=2 * self.U * self.SYMBOLS.bits),
            *ports("output", ready=1, done=1, phases=2 * self.B),
        ]

    @property
    def cycles_per_iteration(self) -> int:
        return self.U + 2

    def latency(self, iterations: int) -> int:
        return self.cycles_per_iteration

    def cycle_model(self) -> MrtqCycles:
        return MrtqCycles(self)

    def precode(self, H: Complexes, s: Complexes, threads: int = 0) -> tuple[Ints, Overflows]:
        h, overflows = self.formats.h, Overflows(self.formats, len(s))
        # Without fxpmath, because this runs in Monte-Carlo loops.
        scaled = np.rint(np.ascontiguousarray(H).view(np.float64) * 2.0**h.frac)
        overflows.saturations["h"] += np.count_nonzero(h.exceeds(scaled), axis=(1, 2))
        channel = np.clip(scaled, h.min, h.max).view(np.complex128)
        symbols = from_pairs(self.SYMBOLS.nearest(to_pairs(s)))
        return nearest_phase(adjoint(channel, symbols), 2), overflows

    def input_problem(self, H: Complexes, s: Complexes, count: Overflows) -> str | None:
        if (weakest := rms(s).min()) < 3 * 2.0**-self.SYMBOLS.frac:
            return f"s has rms {weakest:.3g} and is lost in the steps of format {self.SYMBOLS}"
        return None

    def vector_inputs(self, loads: Sequence[Load]) -> Memories:
        return vector_layout.symbol_inputs(self, loads)

    def vector_outputs(self, inputs: Memories) -> Memories:
        H, channel = vector_layout.job_channels(self, inputs)
        x = sums(H[channel], inputs["s"].values.reshape(-1, self.U, 2)).reshape(-1, 2)
        words = Memory("H^H s by job and antenna", ("re", "im"), self.sum_bits, self.sum_frac, x)
        ones = np.ones_like(channel)
        return vector_layout.outputs(self, words, quadrants(x), ones, 0 * ones)


DESIGN = Mrtq

"""`c3po_mrtq`: it is loaded with H, and takes s with `start`."""

from collections.abc import Sequence
from typing import Any, ClassVar, Self

import numpy as np
from typing_extensions import override

from ...fixedpoint.memory import Memory
from ...precoders.cxpo import DEFAULT_RHO
from ...precoders.stability import default_tau
from .. import vector_layout
from ..hardware import Area, Hardware, Memories, Port, ports
from ..load import Load
from .cycle import MrtqCycles
from .datapath import quadrants, sums
from .model import MrtqModel


class MrtqHardware(Hardware):
    MODEL = MrtqModel
    TOP = "core"
    ALIASES: ClassVar = {"mrtq": "mrtq2"}
    RESET = ("rst", 1)
    BLOCKS = ("c3po_mrtq_pe",)

    model: MrtqModel

    @property
    def sum_bits(self) -> int:
        return self.model.formats.h.bits + self.model.SYMBOLS.bits + self.U.bit_length()

    @property
    def sum_frac(self) -> int:
        return self.model.formats.h.frac + self.model.SYMBOLS.frac

    @override
    def parameters(self) -> dict[str, int]:
        return {"B": self.B, "U": self.U, "H_BITS": self.model.formats.h.bits}

    @override
    def ports(self) -> list[Port]:
        index, h = (self.U - 1).bit_length(), 2 * self.lanes * self.model.formats.h.bits
        return [
            *ports("input", clk=1, rst=1, load_h=1, load_row=index, load_col=index, h_data=h),
            *ports("input", start=1, s=2 * self.U * self.model.SYMBOLS.bits),
            *ports("output", ready=1, done=1, phases=2 * self.B),
        ]

    @property
    @override
    def rough_area(self) -> Area:
        return Area(250 * self.B, 0)

    @property
    @override
    def iterations(self) -> int:
        return 1

    @property
    @override
    def cycles_per_iteration(self) -> int:
        return self.U + 2

    @override
    def latency(self, iterations: int) -> int:
        return self.cycles_per_iteration

    @override
    def cycle_model(self) -> MrtqCycles:
        return MrtqCycles(self.model)

    @override
    def vector_inputs(self, loads: Sequence[Load]) -> Memories:
        return vector_layout.symbol_inputs(self, loads)

    @override
    def vector_outputs(self, inputs: Memories) -> Memories:
        H, channel = vector_layout.job_channels(self, inputs)
        x = sums(H[channel], inputs["s"].values.reshape(-1, self.U, 2)).reshape(-1, 2)
        words = Memory("H^H s by job and antenna", ("re", "im"), self.sum_bits, self.sum_frac, x)
        ones = np.ones_like(channel)
        return vector_layout.outputs(self, words, quadrants(x), ones, 0 * ones)

    @override
    def describe(self) -> dict[str, Any]:
        # It has no use for these two, but in version 1 they are part of a set's identifier.
        return vector_layout.description(self, tau=default_tau(self.B, self.U), rho=DEFAULT_RHO)

    @classmethod
    @override
    def from_manifest(cls, manifest: dict[str, Any]) -> Self:
        formats = vector_layout.described_formats(manifest)
        return cls(MrtqModel(manifest["B"], manifest["U"], manifest["algo"], formats=formats))


HARDWARE = MrtqHardware

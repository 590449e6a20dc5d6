"""`c3po_chain`: H and s in, phases out, a vector every U cycles."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from typing_extensions import override

from ...arrays import Complexes
from ...fixedpoint.formats import Formats
from ...fixedpoint.memory import Memory
from ...options import FORMATS, Settings
from ...precoders.chain_schedule import DEFAULT_PASSES, DEFAULT_STAGES, PASSES, STAGES
from .. import vector_layout
from ..batches import batches
from ..descent.codes import LEAST_STEPS
from ..descent.settings import CONTROL, PASS, codes_of, unfit_gain, words_of
from ..hardware import RAM_BITS, Area, Memories
from ..load import Load
from ..streaming.hardware import StreamHardware
from . import registers
from .cycle import ChainCycles
from .model import ChainModel
from .timing import GAIN_CYCLES, STAGE_CYCLES, Timing
from .words import Words


class ChainHardware(StreamHardware):
    MODEL = ChainModel
    TOP = "chain"
    REGISTERS = registers.MAP
    SETTINGS = CONTROL, PASS
    BLOCKS = ("c3po_gather", "c3po_decide", "c3po_correct", "c3po_entry")

    model: ChainModel

    @override
    def parameters(self) -> dict[str, int]:
        usual = Words.of(self.B, self.U, Formats()).parameters()
        usual |= {"PASSES": DEFAULT_PASSES, "STAGES": min(DEFAULT_STAGES, self.B), "STEERED": 0}
        usual["R_BITS"] = -1 if self.model.formats.r else self.model.words.r.bits
        chosen = {"PASSES": self.model.plan.passes, "STAGES": self.model.plan.stages}
        chosen |= self.model.words.parameters() | {"STEERED": int(self.model.plan.steered)}
        return {"B": self.B, "U": self.U} | {k: n for k, n in chosen.items() if n != usual[k]}

    @property
    @override
    def rough_area(self) -> Area:
        luts = self.iterations * (260 * self.timing.stages + 177 * self.B)
        # The symbols wait for each later pass, and the phases in their queue.
        delay = 32 << (self.cycles_per_iteration - 1).bit_length()
        rams = (self.iterations - 1) * math.ceil(delay / RAM_BITS)
        rams += math.ceil(self.timing.queue * 3 * self.B / RAM_BITS)
        return Area(luts, self.iterations * (self.B + 3) + 2 * self.lanes, rams)

    @cached_property
    def timing(self) -> Timing:
        plan = self.model.plan
        return Timing(self.B, self.U, plan.passes, plan.stages, 1 + plan.steered)

    @property
    @override
    def channel_rows(self) -> int:
        return self.timing.matrices * self.U

    @property
    @override
    def iterations(self) -> int:
        return self.model.plan.passes

    @property
    @override
    def cycles_per_iteration(self) -> int:
        """The latency of a pass."""
        return GAIN_CYCLES + self.model.plan.stages * (self.U + STAGE_CYCLES) + self.B

    @property
    @override
    def cycles_per_vector(self) -> int:
        return self.U

    @override
    def latency(self, iterations: int) -> int:
        return self.timing.latency

    @override
    def cycle_model(self) -> ChainCycles:
        return ChainCycles(self.model.words, self.timing)

    @property
    @override
    def rms_limits(self) -> tuple[float, float]:
        return LEAST_STEPS * 2.0**-self.model.words.hz.frac, super().rms_limits[1]

    @property
    @override
    def channel_settings(self) -> int:
        return 1 + self.model.plan.passes

    @override
    def unfit_settings(self, load: Load) -> str | None:
        return unfit_gain(load.settings)

    @override
    def loads(self, H: Complexes, s: Complexes) -> list[Load]:
        H = H.reshape(-1, self.U, self.B)
        settings = itertools.cycle(words_of(self.model.codes(H)))
        loads = super().loads(self.model.matrices(H), s)
        return [replace(load, settings=next(settings)) for load in loads]

    @override
    def vector_inputs(self, loads: Sequence[Load]) -> Memories:
        inputs = vector_layout.symbol_inputs(self, loads)
        return inputs | {"settings": vector_layout.channel_settings(inputs, loads)}

    @override
    def vector_outputs(self, inputs: Memories) -> Memories:
        H, channel = vector_layout.job_channels(self, inputs)
        s, stages = inputs["s"].values.reshape(-1, self.U, 2), self.model.plan.stages
        settings = inputs["settings"].values.reshape(len(H), 1 + self.iterations)
        x = np.empty((len(s), self.iterations, self.B), np.int64)
        saturated = np.empty(len(s), np.int64)
        for part in batches(self.model, channel):
            own = channel[part.start]
            trace = self.model.run(codes_of(settings[own].tolist()), H[own, None], s[part])
            x[part] = trace.phases[:, stages - 1 :: stages]
            saturated[part] = trace.saturated.any(axis=(1, 2, 3))
        passes = Memory.unsigned("the phases by job, pass and antenna", 3, phase=x)
        counts = np.full_like(channel, self.iterations)
        return vector_layout.outputs(self, passes, x[:, -1], counts, saturated)

    @override
    def describe(self) -> dict[str, Any]:
        plan = self.model.plan
        return vector_layout.description(self) | {"passes": plan.passes, "stages": plan.stages}

    @classmethod
    @override
    def from_manifest(cls, manifest: dict[str, Any]) -> Self:
        given = {option.name: manifest[option.name] for option in (PASSES, STAGES)}
        settings = Settings(given).with_value(FORMATS, vector_layout.described_formats(manifest))
        return cls.configure(manifest["B"], manifest["U"], manifest["algo"], settings)


HARDWARE = ChainHardware

"""`c3po_axis`: H and s in, phases out, with two vectors in flight."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any, Self

import numpy as np
from typing_extensions import override

from ...fixedpoint.memory import Memory
from ...precoders.cxpo import DEFAULT_RHO, ITERATIONS, RHO
from ...precoders.schedule_format import SCHEDULE
from .. import vector_layout
from ..batches import batches
from ..engine.hardware import EngineHardware
from ..hardware import Area, Memories
from ..load import Load, Writes
from ..streaming.hardware import StreamHardware
from . import registers
from .cycle import NORM_CYCLES, SCALING_CYCLES, AxisCycles, Slots
from .model import AxisModel
from .products import PROJECTION_CYCLES
from .schedule import Schedule


class AxisHardware(EngineHardware, StreamHardware):
    MODEL = AxisModel
    TOP = "axis"
    AT_RUN_TIME = (SCHEDULE, ITERATIONS, RHO)
    REGISTERS = registers.MAP
    BLOCKS = ("c3po_pe", "c3po_adder_tree", "c3po_axis_antenna", "c3po_step_size")

    model: AxisModel

    @property
    @override
    def rough_area(self) -> Area:
        pes = self.lanes * (self.U + 1)
        return Area(635 * pes, 4 * pes + 4)

    @property
    def slots(self) -> Slots:
        least = (
            10 + self.model.tree_levels
        )  # the other vector's adder tree or projection needs as many
        return Slots(least, max(self.U, least), max(self.U + 1, least))

    @property
    @override
    def cycles_per_iteration(self) -> int:
        """One vector's share of the arrays."""
        return self.slots.first_product + self.slots.second_product

    @property
    @override
    def cycles_per_vector(self) -> int:
        """Unless taking in the symbols is slower."""
        return self.slots.second_product + self.iterations * self.cycles_per_iteration

    @property
    def cycles_to_normalise(self) -> int:
        """From a vector's last symbol until it can have a slot, and the next vector can come."""
        return NORM_CYCLES + self.U + SCALING_CYCLES

    @override
    def latency(self, iterations: int) -> int:
        """From the last symbol of a lone vector to its last phase."""
        own_and_empty_slots = self.cycles_per_iteration + 2 * self.slots.empty
        in_arrays = self.slots.second_product + iterations * own_and_empty_slots
        through_the_queue = 2 * self.U + 1
        return self.cycles_to_normalise + in_arrays + PROJECTION_CYCLES + through_the_queue

    @override
    def cycle_model(self) -> AxisCycles:
        return AxisCycles(self.model, self.slots)

    @property
    @override
    def setup_writes(self) -> Writes:
        return tuple(registers.program(self.model.schedule, self.model.tau_shift))

    @override
    def vector_inputs(self, loads: Sequence[Load]) -> Memories:
        return vector_layout.symbol_inputs(self, loads)

    @override
    def vector_outputs(self, inputs: Memories) -> Memories:
        H, channel = vector_layout.job_channels(self, inputs)
        s = inputs["s"].values.reshape(-1, self.U, 2)
        counts = np.full_like(channel, self.iterations)
        traces = [self.model.run(H[channel[p]], s[p]) for p in batches(self.model, counts)]
        address, data = np.transpose(self.setup_writes)
        writes = Memory.unsigned("the writes that set the schedule", 24, data=data, address=address)
        return self.traced_outputs(traces, counts) | {"registers": writes}

    @property
    @override
    def built_in_rho(self) -> float:
        return DEFAULT_RHO

    @override
    def describe_run_time(self) -> dict[str, Any]:
        return {"schedule": asdict(self.model.schedule)}

    @classmethod
    @override
    def from_manifest(cls, manifest: dict[str, Any]) -> Self:
        schedule = Schedule.from_dict(manifest["schedule"])
        return super().from_manifest(manifest).with_model(schedule=schedule, is_constant=False)


HARDWARE = AxisHardware

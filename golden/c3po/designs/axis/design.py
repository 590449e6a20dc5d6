"""The streaming core: H and s in, phases out, with two vectors in flight."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any, Self

import numpy as np

from ...arrays import Complexes, Ints, to_pairs
from ...errors import InputError
from ...fixedpoint.formats import STREAM_SYMBOLS
from ...fixedpoint.memory import Memory
from ...fixedpoint.overflow import Overflows
from ...options import FORMATS, Settings
from ...precoders.cxpo import C3PO, ITERATIONS, RHO, TAU
from ...precoders.schedule_format import SCHEDULE
from ...precoders.stability import default_tau, schedule_limit
from .. import vector_layout
from ..base import Area, Memories, Port, require_size
from ..batches import batches
from ..engine.datapath import Trace, in_parts
from ..engine.model import TAU_FRAC, Engine
from ..engine.vector_outputs import traced_outputs
from ..load import Load
from ..streaming.ports import stream_ports
from ..tunable import Search, Tunable
from . import datapath, registers, schedule_files, tuning
from .cycle import NORM_CYCLES, SCALING_CYCLES, AxisCycles, Slots
from .products import PROJECTION_CYCLES
from .schedule import Schedule
from .schedule_files import STREAM_KIND


@dataclass(frozen=True)
class Axis(Engine, Tunable):
    NAME = TOP = "axis"
    ALGOS = ("c3po",)
    PRECODERS = ("c3po:axis",)
    OPTIONS = (SCHEDULE, ITERATIONS, TAU, RHO, FORMATS)
    TUNING_OPTIONS = (SCHEDULE, tuning.LENGTH, tuning.REAL_ONLY, TAU, FORMATS)
    UNTUNED = "constant"
    SCHEDULE_KIND = STREAM_KIND
    RESET = ("aresetn", 0)
    SYMBOLS = STREAM_SYMBOLS
    BLOCKS = ("c3po_pe", "c3po_adder_tree", "c3po_axis_antenna", "c3po_step_size")

    algo: str = "c3po"
    schedule: Schedule = field(kw_only=True)
    # The schedule only repeats the options tau and rho, because the user has named none.
    is_constant: bool = field(default=False, kw_only=True)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.formats.h.bits > 16:
            raise InputError(f"format h is {self.formats.h}; a stream carries at most 16 bits")
        object.__setattr__(self, "iterations", len(self.schedule.steps(self.tau_shift)))

    @classmethod
    def configure(cls, B: int, U: int, algo: str, settings: Settings) -> Self:
        require_size(B, U)
        named = partial(cls, B, U, algo, formats=settings.formats, tau=settings[TAU])
        if STREAM_KIND.takes(source := settings[SCHEDULE]):
            return named(schedule=schedule_files.choose(source, B, U, settings.mod))
        tau = settings[TAU] or default_tau(B, U)
        constant = Schedule.constant(settings[ITERATIONS], tau, settings[RHO])
        return named(schedule=constant, is_constant=True)

    @classmethod
    def for_tuning(cls, B: int, U: int, settings: Settings) -> Self:
        asked = settings[tuning.LENGTH]
        length = tuning.TUNED_ITERATIONS if asked is None else asked
        model = super().for_tuning(B, U, settings.with_value(ITERATIONS, length))
        if asked not in (None, model.iterations):
            raise InputError(
                f"{settings[SCHEDULE]} has {model.iterations} iterations; leave out --iterations"
            )
        return model

    def obeys(self, name: str, settings: Settings) -> bool:
        """Beside a schedule, an option is obeyed if the schedule agrees with it."""
        return {
            SCHEDULE.name: not self.is_constant,
            ITERATIONS.name: self.iterations == settings[ITERATIONS],
            TAU.name: True,
            RHO.name: set(self.schedule.rho) == {settings[RHO]},
            tuning.REAL_ONLY.name: True,
        }.get(name, False)

    def recorded(self) -> dict[str, Any]:
        return {} if self.is_constant else self.describe_run_time()

    @property
    def schedule_length(self) -> str:
        return f"{self.iterations} iterations"

    @property
    def rough_area(self) -> Area:
        pes = self.lanes * (self.U + 1)
        return Area(635 * pes, 4 * pes + 4)

    @property
    def least_tau(self) -> float:
        """Each tau of a schedule is a multiple of it."""
        return 2.0 ** -(self.tau_shift + TAU_FRAC)

    def ports(self) -> list[Port]:
        return stream_ports(self.lanes)

    @property
    def slots(self) -> Slots:
        least = 10 + self.tree_levels  # the other vector's adder tree or projection needs as many
        return Slots(least, max(self.U, least), max(self.U + 1, least))

    @property
    def cycles_per_iteration(self) -> int:
        """One vector's share of the arrays."""
        return self.slots.first_product + self.slots.second_product

    @property
    def cycles_per_vector(self) -> int:
        """Unless taking in the symbols is slower."""
        return self.slots.second_product + self.iterations * self.cycles_per_iteration

    @property
    def cycles_to_normalise(self) -> int:
        """From a vector's last symbol until it can have a slot, and the next vector can come."""
        return NORM_CYCLES + self.U + SCALING_CYCLES

    def latency(self, iterations: int) -> int:
        """From the last symbol of a lone vector to its last phase."""
        own_and_empty_slots = self.cycles_per_iteration + 2 * self.slots.empty
        in_arrays = self.slots.second_product + iterations * own_and_empty_slots
        through_the_queue = 2 * self.U + 1
        return self.cycles_to_normalise + in_arrays + PROJECTION_CYCLES + through_the_queue

    def trace(self, H: Complexes, s: Complexes) -> Trace:
        count = Overflows(self.formats, len(s))
        h, symbols = count.quantize("h", to_pairs(H)), self.SYMBOLS.quantize(to_pairs(s))
        return self.run(h, symbols, count)

    def run(self, h: Ints, s: Ints, count: Overflows | None = None) -> Trace:
        steps, count = self.schedule.steps(self.tau_shift), count or Overflows(self.formats, len(s))
        return datapath.run(self, self.schedule.first_x_code, steps, h, s, count)

    def cycle_model(self) -> AxisCycles:
        return AxisCycles(self, self.slots)

    def precode(self, H: Complexes, s: Complexes, threads: int = 0) -> tuple[Ints, Overflows]:
        self.schedule.require_suitable(s)
        return self.kernel_phases(H, s, threads) if threads else in_parts(self, self.trace, H, s)

    def kernel_phases(self, H: Complexes, s: Complexes, threads: int) -> tuple[Ints, Overflows]:
        from ..engine.kernel_call import precode

        count, order = Overflows(self.formats, len(s)), datapath.array_order(self)
        first_x, steps = self.schedule.first_x_code, self.schedule.steps(self.tau_shift)
        w = datapath.first_w(self.SYMBOLS.nearest(to_pairs(s)), first_x, count)
        H = np.take(H, order, axis=2)
        phases = precode(self, H, w, steps, len(steps), count, threads, first_x)
        return np.take(phases, np.argsort(order), axis=1), count

    def eigenvalue_limit(self) -> float:
        if self.schedule.tau == (2.0**-self.tau_shift,) * self.iterations:
            return super().eigenvalue_limit()
        return schedule_limit(self.schedule.tau, self.B, self.U)

    def input_problem(self, H: Complexes, s: Complexes, count: Overflows) -> str | None:
        if (norm := np.linalg.norm(s, axis=1).min()) < 0.5:
            return f"|s| is {norm:.3g}, and the streaming core needs at least 0.5"
        return super().input_problem(H, s, count)

    def search(self, mod: str, settings: Settings) -> Search:
        real_only, unit = settings[tuning.REAL_ONLY] or self.schedule.real_only, self.least_tau
        if real_only and mod != "bpsk":
            raise InputError(f"dropping Im(w) suits BPSK alone, not {mod}; leave out --real-only")

        def lifted(move: Callable[[Schedule], Schedule]) -> Callable[[Any], Tunable]:
            return lambda design: replace(design, schedule=move(design.schedule))

        starts = tuning.starts(self.iterations, unit) if self.is_constant else [self.schedule]
        schedules = [replace(start, real_only=real_only) for start in starts]
        return Search(
            [replace(self, schedule=start, is_constant=False) for start in schedules],
            list(map(lifted, tuning.moves(self.iterations, unit))),
            (C3PO.name, C3PO.configured(self.B, self.U, settings.only([TAU]))),
            (1.5, 3) if real_only else (0, 0),
        )

    def save_schedule(self, about: dict[str, Any], target: Path) -> dict[str, Any]:
        schedule_files.save(self.schedule, about, target)
        return asdict(self.schedule) | about

    @property
    def modulations(self) -> list[str]:
        return ["bpsk"] if self.schedule.real_only else super().modulations

    def vector_inputs(self, loads: Sequence[Load]) -> Memories:
        return vector_layout.symbol_inputs(self, loads)

    def vector_outputs(self, inputs: Memories) -> Memories:
        H, channel = vector_layout.job_channels(self, inputs)
        s = inputs["s"].values.reshape(-1, self.U, 2)
        counts = np.full_like(channel, self.iterations)
        traces = [self.run(H[channel[p]], s[p]) for p in batches(self, counts)]
        address, data = np.transpose(registers.program(self.schedule, self.tau_shift))
        writes = Memory.unsigned("the writes that set the schedule", 24, data=data, address=address)
        return traced_outputs(self, traces, counts) | {"registers": writes}

    def describe_run_time(self) -> dict[str, Any]:
        return {"schedule": asdict(self.schedule)}

    @classmethod
    def from_manifest(cls, manifest: dict[str, Any]) -> Self:
        schedule = Schedule.from_dict(manifest["schedule"])
        return replace(super().from_manifest(manifest), schedule=schedule, is_constant=False)


DESIGN = Axis

"""The chain core: H and s in, phases out, a vector every U cycles."""

import itertools
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Self

import numpy as np

from ...arrays import Complexes, Ints, rms, to_pairs
from ...fixedpoint.formats import STREAM_SYMBOLS, Format, Formats
from ...fixedpoint.memory import Memory
from ...fixedpoint.overflow import Overflows
from ...options import FORMATS, Settings
from ...precoders import schedule_format
from ...precoders.chain_schedule import (
    CHAIN_KIND,
    DEFAULT_PASSES,
    DEFAULT_STAGES,
    PLAN_OPTIONS,
    ChainSchedule,
    Plan,
)
from .. import vector_layout
from ..base import Area, Memories, Port, require_size
from ..batches import batches
from ..load import Load
from ..streaming.ports import stream_ports
from ..tunable import Search, Tunable
from . import datapath, registers, tuning
from .cycle import ChainCycles
from .timing import GAIN_CYCLES, STAGE_CYCLES, Timing
from .words import GAIN_BITS, Codes, Words

LEAST_GAIN_CODE, LEAST_STEPS = 4, 1.5


@dataclass(frozen=True)
class Chain(Tunable):
    NAME = TOP = "chain"
    ALGOS = ("chain",)
    PRECODERS = ("chain:fixed",)
    OPTIONS = TUNING_OPTIONS = (*PLAN_OPTIONS, FORMATS)
    KEPT_FORMATS = ("h", "hr", "hz", "r", "f")
    SCHEDULE_KIND = CHAIN_KIND
    IDLE_USERS = True
    UNTUNED = "default"
    RESET = ("aresetn", 0)
    SYMBOLS = STREAM_SYMBOLS
    BLOCKS = ("c3po_gather", "c3po_decide", "c3po_correct", "c3po_entry")
    phase_bits = 3

    algo: str = "chain"
    plan: Plan = field(kw_only=True)
    words: Words = field(init=False)

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "words", Words.of(self.B, self.U, self.formats))
        object.__setattr__(self, "iterations", self.plan.passes)

    def __str__(self) -> str:
        return f"chain {self.B}x{self.U} with {self.plan.passes} x {self.plan.stages} stages"

    @classmethod
    def configure(cls, B: int, U: int, algo: str, settings: Settings) -> Self:
        require_size(B, U)
        return cls(B, U, algo, formats=settings.formats, plan=Plan.of(B, U, settings))

    def obeys(self, name: str, settings: Settings) -> bool:
        return self.plan.obeys(name)

    def recorded(self) -> dict[str, Any]:
        return self.plan.recorded()

    @property
    def own_formats(self) -> dict[str, Format]:
        return self.words.by_name

    def parameters(self) -> dict[str, int]:
        usual = Words.of(self.B, self.U, Formats()).parameters()
        usual |= {"PASSES": DEFAULT_PASSES, "STAGES": min(DEFAULT_STAGES, self.B)}
        usual["R_BITS"] = -1 if self.formats.r else self.words.r.bits
        chosen = {"PASSES": self.plan.passes, "STAGES": self.plan.stages} | self.words.parameters()
        return {"B": self.B, "U": self.U} | {k: n for k, n in chosen.items() if n != usual[k]}

    @property
    def rough_area(self) -> Area:
        luts = self.iterations * (260 * self.timing.stages + 177 * self.B)
        return Area(luts, self.iterations * (self.B + 3) + 2 * self.lanes)

    def ports(self) -> list[Port]:
        return stream_ports(self.lanes)

    @cached_property
    def timing(self) -> Timing:
        return Timing(self.B, self.U, self.plan.passes, self.plan.stages)

    @property
    def cycles_per_iteration(self) -> int:
        """The latency of a pass."""
        return GAIN_CYCLES + self.plan.stages * (self.U + STAGE_CYCLES) + self.B

    @property
    def cycles_per_vector(self) -> int:
        return self.U

    def latency(self, iterations: int) -> int:
        return self.timing.latency

    def cycle_model(self) -> ChainCycles:
        return ChainCycles(self, self.words, self.timing)

    def codes(self, H: Complexes, s: Complexes) -> Codes:
        return self.words.codes(self.plan.aim(H, s))

    def run(self, codes: Codes, h: Ints, s: Ints, count: Overflows | None = None) -> datapath.Trace:
        count = count or Overflows(self.own_formats, len(s))
        return datapath.run(self.words, self.plan.stages, codes, h, s, count)

    def precode(self, H: Complexes, s: Complexes, threads: int = 0) -> tuple[Ints, Overflows]:
        codes, symbols = self.codes(H, s), self.SYMBOLS.nearest(to_pairs(s))
        if threads:
            from .kernel_call import precode

            return precode(self.words, self.plan.stages, codes, H, symbols, threads)
        phases, total = np.empty((len(s), self.B), np.int64), Overflows(self.own_formats, len(s))
        for part in batches(self, np.zeros(len(s), np.int64)):
            own, count = part if len(H) > 1 else slice(1), Overflows(self.own_formats, len(s[part]))
            h = count.quantize("h", to_pairs(H[own]))
            trace = self.run(
                Codes(codes.gain[own], codes.keep[own], codes.signs_only), h, symbols[part], count
            )
            phases[part], total.table[..., part] = trace.phases[:, -1], count.table
        return phases, total

    def input_problem(self, H: Complexes, s: Complexes, count: Overflows) -> str | None:
        gain = self.codes(H, s).gain[H.any(axis=(1, 2))]
        rows, hz = rms(H), self.words.hz
        if (weakest := rows[rows > 0].min(initial=np.inf)) < LEAST_STEPS * 2.0**-hz.frac:
            return f"a row of H has rms {weakest:.3g} and is lost in the steps of format {hz}"
        if count.saturations["hr"].max() > 4 + 0.02 * 4 * self.U * self.B:
            return f"H saturates in format {self.words.hr}"
        if s.any() and ((gain < LEAST_GAIN_CODE) | (gain == (1 << GAIN_BITS) - 1)).any():
            return "the gain for this H and s is beyond what its register holds"
        if saturated := np.count_nonzero(count.saturations["r"]):
            return f"r saturated in format {self.words.r} for {saturated} of {len(s)} vectors"
        return None

    @property
    def schedule_length(self) -> str:
        return f"{self.plan.passes} passes"

    def search(self, mod: str, settings: Settings) -> Search:
        return self.search_from(replace(self.plan.schedule_for(mod), mod=mod), with_eps=True)

    def search_from(self, start: ChainSchedule, with_eps: bool) -> Search:
        def following(schedule: ChainSchedule) -> Chain:
            return replace(self, plan=replace(self.plan, schedule=schedule))

        def lifted(move: Callable[[ChainSchedule], ChainSchedule]) -> Callable[[Any], Tunable]:
            return lambda design: following(move(design.plan.schedule))

        moves = list(map(lifted, tuning.moves(self.plan.passes, with_eps)))
        return Search([following(start)], moves, ("untuned", following(start)))

    def save_schedule(self, about: dict[str, Any], target: Path) -> dict[str, Any]:
        assert self.plan.schedule
        fields = asdict(self.plan.schedule) | {"stages": self.plan.stages} | about
        schedule_format.save(self.SCHEDULE_KIND, fields, target)
        return fields

    @property
    def modulations(self) -> list[str]:
        return [self.plan.schedule.mod] if self.plan.schedule else super().modulations

    def loads(self, H: Complexes, s: Complexes) -> list[Load]:
        gains, keeps, signs_only = self.codes(H.reshape(-1, self.U, self.B), s)
        pairs = zip(gains.tolist(), keeps.tolist(), strict=True)
        settings = itertools.cycle(registers.program(*pair, signs_only) for pair in pairs)
        return [replace(load, registers=next(settings)) for load in super().loads(H, s)]

    def vector_inputs(self, loads: Sequence[Load]) -> Memories:
        inputs = vector_layout.symbol_inputs(self, loads)
        new = inputs["jobs"].values[:, 1]
        words = [
            data
            for load, first in zip(loads, new, strict=True)
            if first
            for _, data in load.registers
        ]
        meaning = "CONTROL and each PASS, by channel"
        return inputs | {"settings": Memory.unsigned(meaning, 32, data=np.array(words))}

    def vector_outputs(self, inputs: Memories) -> Memories:
        H, channel = vector_layout.job_channels(self, inputs)
        s, stages = inputs["s"].values.reshape(-1, self.U, 2), self.plan.stages
        settings = inputs["settings"].values.reshape(len(H), 1 + self.plan.passes)
        x = np.empty((len(s), self.plan.passes, self.B), np.int64)
        saturated = np.empty(len(s), np.int64)
        for part in batches(self, channel):
            own = channel[part.start]
            trace = self.run(registers.codes_of(settings[own].tolist()), H[own, None], s[part])
            x[part] = trace.phases[:, stages - 1 :: stages]
            saturated[part] = trace.saturated.any(axis=(1, 2, 3))
        passes = Memory.unsigned("the phases by job, pass and antenna", 3, phase=x)
        counts = np.full_like(channel, self.plan.passes)
        return vector_layout.outputs(self, passes, x[:, -1], counts, saturated)

    def describe(self) -> dict[str, Any]:
        shared = {
            name: value for name, value in super().describe().items() if name not in ("tau", "rho")
        }
        return shared | {"passes": self.plan.passes, "stages": self.plan.stages}

    @classmethod
    def from_manifest(cls, manifest: dict[str, Any]) -> Self:
        formats = Formats.parse(",".join(f"{k}={v}" for k, v in manifest["formats"].items()))
        settings = Settings(
            {"formats": formats, "passes": manifest["passes"], "stages": manifest["stages"]}
        )
        return cls.configure(manifest["B"], manifest["U"], manifest["algo"], settings)


DESIGN = Chain

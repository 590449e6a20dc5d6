"""The paper's core. It is loaded with Hbar and the first x, and runs one job at a time."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from ...arrays import Complexes, Ints, to_pairs
from ...errors import InputError, require_int
from ...fixedpoint.formats import HOST_SYMBOLS, Format
from ...fixedpoint.memory import Memory
from ...fixedpoint.overflow import Overflows, SumLog
from ...options import FORMATS, Settings
from ...precoders.cxpo import DEFAULT_ITERATIONS, DEFAULT_RHO, ITERATIONS, MAX_ITERATIONS, RHO, TAU
from .. import vector_layout
from ..base import Area, Memories, Port, ports
from ..batches import batches
from ..engine import datapath
from ..engine.model import ITERATION_BITS, RHO_FRAC, Engine, Step
from ..engine.vector_outputs import traced_outputs
from ..load import Load
from .cycle import CoreCycles


@dataclass(frozen=True)
class Core(Engine):
    NAME = TOP = "core"
    ALGOS = ("c3po", "c2po")
    PRECODERS = ("c3po:fixed", "c2po:fixed", "mrtq:fixed")
    OPTIONS = (ITERATIONS, TAU, RHO, FORMATS)
    SYMBOLS = HOST_SYMBOLS
    BLOCKS = ("c3po_pe", "c3po_antenna", "c3po_adder_tree")

    algo: str = "c3po"
    rho: float = field(default=DEFAULT_RHO, kw_only=True)
    iterations: int = field(default=DEFAULT_ITERATIONS, kw_only=True)

    def __post_init__(self) -> None:
        super().__post_init__()
        require_int("iterations", self.iterations, 0, MAX_ITERATIONS)
        if not 1 <= self.rho < 4 or self.step.rho_code != self.rho * 2**RHO_FRAC:
            raise InputError(f"rho is {self.rho}; fixed point needs a multiple of 1/8 in [1, 4)")

    @classmethod
    def configure(cls, B: int, U: int, algo: str, settings: Settings) -> Self:
        iterations = settings[ITERATIONS]
        if algo == "mrtq":  # with 3 bits it is C3PO with no iteration
            algo, iterations = "c3po", 0
        tau, rho = settings[TAU], settings[RHO]
        return cls(B, U, algo, formats=settings.formats, tau=tau, rho=rho, iterations=iterations)

    def obeys(self, name: str, settings: Settings) -> bool:
        if name == ITERATIONS.name:
            return self.iterations == settings[ITERATIONS]
        return name in (TAU.name, RHO.name)

    @property
    def step(self) -> Step:
        return Step(round(self.rho * 2**RHO_FRAC))

    def parameters(self) -> dict[str, int]:
        chosen = super().parameters() | ({"PHASE_BITS": 2} if self.phase_bits == 2 else {})
        return chosen | ({"RHO": self.step.rho_code} if self.rho != DEFAULT_RHO else {})

    @property
    def rough_area(self) -> Area:
        pes = self.lanes * (self.U + 1)
        return Area(pes * (385 if self.phase_bits == 3 else 245), 4 * pes)

    def ports(self) -> list[Port]:
        f, U, parts = self.formats, self.U, 2 * self.lanes
        return [
            *ports("input", clk=1, rst=1, load_h=1, load_x=1),
            *ports("input", load_row=U.bit_length(), load_col=(U - 1).bit_length()),
            *ports("input", h_data=parts * f.h.bits, x_data=parts * f.x.bits),
            *ports("input", start=1, iterations=ITERATION_BITS),
            *ports("output", ready=1, done=1, phases=self.phase_bits * self.B, overflow=1),
        ]

    @property
    def cycles_per_iteration(self) -> int:
        """The paper's figure."""
        return 2 * self.U + self.tree_levels + {"c3po": 9, "c2po": 6}[self.algo]

    def latency(self, iterations: int) -> int:
        """From `start` to `done`. Zero iterations take as long as one."""
        return max(iterations, 1) * self.cycles_per_iteration + 3

    def trace(self, H: Complexes, s: Complexes) -> datapath.Trace:
        """For H (N, U, B) and s (N, U)."""
        count = Overflows(self.formats, len(s))
        Hbar, x = datapath.preprocess(self, H, s, count)
        return datapath.run(self, self.step, Hbar, x, self.iterations, count)

    def run(self, load: Load) -> datapath.Trace:
        log = SumLog(self.formats, 1)
        return datapath.run(
            self, self.step, load.matrix[None], load.vector[None], load.iterations, log
        )

    def cycle_model(self) -> CoreCycles:
        return CoreCycles(self, self.step)

    def precode(self, H: Complexes, s: Complexes, threads: int = 0) -> tuple[Ints, Overflows]:
        if not threads:
            return datapath.in_parts(self, self.trace, H, s)
        from ..engine.kernel_call import precode

        symbols, count = self.SYMBOLS.nearest(to_pairs(s)), Overflows(self.formats, len(s))
        return precode(self, H, symbols, [self.step], self.iterations, count, threads), count

    def input_overflows(self, H: Complexes, s: Complexes) -> Overflows:
        return replace(self, iterations=0).precode(H, s)[1]

    def load_layout(self) -> list[tuple[Format, tuple[int, ...]]]:
        return [(self.formats.h, (self.U + 1, self.B, 2)), (self.formats.x, (self.B, 2))]

    def loads(self, H: Complexes, s: Complexes) -> list[Load]:
        stack = np.broadcast_to(H, (len(s), self.U, self.B))
        Hbar, x = datapath.preprocess(self, stack, s, Overflows(self.formats, len(s)))
        return [Load(*pair, self.iterations) for pair in zip(Hbar, x, strict=True)]

    def vector_inputs(self, loads: Sequence[Load]) -> Memories:
        v = np.array([load.matrix[-1] for load in loads], np.int64)
        x = np.array([load.vector for load in loads], np.int64)
        return vector_layout.channel_inputs(self, loads) | {
            "v": Memory.complex("the row v^H by job and antenna", self.formats.h, v),
            "x0": Memory.complex("the first x by job and antenna", self.formats.x, x),
        }

    def vector_outputs(self, inputs: Memories) -> Memories:
        H, channel = vector_layout.job_channels(self, inputs)
        v, x = (inputs[name].values.reshape(-1, self.B, 2) for name in ("v", "x0"))
        iterations, traces = inputs["jobs"].values[:, 0], []
        for part in batches(self, iterations):
            Hbar = np.concatenate([H[channel[part]], v[part, None]], axis=1)
            traces.append(datapath.run(self, self.step, Hbar, x[part], iterations[part.start]))
        return traced_outputs(self, traces, iterations)

    def describe(self) -> dict[str, Any]:
        return super().describe() | {"rho": float(self.rho)}


DESIGN = Core

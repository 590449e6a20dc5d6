"""Every precoder by name, on checked batches: H (N, U, B) or (1, U, B), and s (N, U)."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from ..arrays import Complexes, Ints
from ..designs.axis import model as stream
from ..designs.axis.schedule import Schedule
from ..designs.base import (
    DEFAULT_ITERATIONS,
    DEFAULT_RHO,
    MAX_ITERATIONS,
    Config,
    default_tau,
    require_positive,
)
from ..designs.core import model as fixed
from ..designs.mrtq import model as mrtq
from ..errors import InputError, require_choice, settle_int
from ..fixedpoint.formats import Formats
from ..fixedpoint.overflow import Overflows
from . import floating

# Bits of phase for each antenna. None is unquantised.
ALGORITHMS = {"c3po": 3, "c2po": 2, "mrtq": 3, "mrtq2": 2, "zfq": 3, "zf": None, "mrt": None}
WITH_FIXED_MODEL = ("c3po", "c2po", "mrtq", "mrtq2")
MODELS = ("fixed", "float", "axis")


@dataclass(frozen=True)
class Output:
    x: Complexes
    phases: Ints | None = None
    overflows: Overflows | None = None


@dataclass(frozen=True)
class Precoder:
    algo: str = "c3po"
    model: str = "fixed"
    iterations: int = DEFAULT_ITERATIONS
    tau: float | None = None
    rho: float = DEFAULT_RHO
    formats: Formats = field(default_factory=Formats)
    schedule: Schedule | None = None  # for the model "axis"

    def __post_init__(self) -> None:
        require_choice("algo", self.algo, ALGORITHMS)
        require_choice("model", self.model, MODELS)
        settle_int(self, "iterations", 0, MAX_ITERATIONS if self.is_fixed else None)
        if self.model == "axis" and self.algo != "c3po":
            raise InputError(
                f"the streaming core runs c3po only; use another model for {self.algo}"
            )
        require_positive("rho", self.rho)
        if self.tau is not None:
            require_positive("tau", self.tau)

    @property
    def is_fixed(self) -> bool:
        return self.model != "float" and self.algo in WITH_FIXED_MODEL

    @property
    def updates(self) -> int:
        return 0 if self.algo.startswith("mrt") else self.iterations

    def config(self, B: int, U: int) -> Config:
        """The hardware for it. 3-bit MRT-Q is C3PO with no iteration."""
        if self.model == "axis":
            tau = self.tau or default_tau(B, U)
            schedule = self.schedule or Schedule.constant(self.iterations, tau, self.rho)
            return Config(B, U, self.algo, self.tau, DEFAULT_RHO, self.formats, schedule)
        algo = "c3po" if self.algo == "mrtq" else self.algo
        return Config(B, U, algo, self.tau, self.rho, self.formats)

    def __call__(
        self, H: Complexes, s: Complexes, Es: float, rayleigh: bool = True, threads: int = 1
    ) -> Output:
        """`Es` is the mean symbol energy, and `rayleigh` says that H is i.i.d. CN(0, 1).

        `threads` is for the fast kernel. With 0 the readable model runs in its place.
        """
        U, B = H.shape[1:]
        bits, overflows = ALGORITHMS[self.algo], None
        if bits is None:
            linear = floating.scaled_zf if self.algo == "zf" else floating.scaled_mrt
            return Output(linear(H, s, Es, rayleigh))
        if self.algo == "zfq":
            phases = floating.nearest_phase(floating.zero_forcing(H, s), bits)
        elif self.is_fixed:
            phases, overflows = self._fixed(self.config(B, U), H, s, threads)
        else:
            tau = self.tau or default_tau(B, U)
            phases = floating.cxpo(H, s, bits, self.updates, tau, self.rho)
        return Output(np.take(floating.alphabet(bits), phases), phases, overflows)

    def _fixed(
        self, config: Config, H: Complexes, s: Complexes, threads: int
    ) -> tuple[Ints, Overflows]:
        if self.algo == "mrtq2":
            return mrtq.precode(config, H, s)
        if config.schedule:
            config.schedule.require_suitable(s)
        if not threads:
            return fixed.precode(
                config, H, s, self.updates, stream.trace if config.schedule else None
            )
        from ..designs.core import kernel_call as fast

        return fast.precode(config, H, s, self.updates, threads)

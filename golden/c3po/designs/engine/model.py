"""What the designs that are built around `c3po_engine` have in common."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

from ...errors import InputError
from ...fixedpoint.formats import Formats
from ...precoders.cxpo import MAX_ITERATIONS
from ...precoders.stability import default_tau
from ..base import Design

ITERATION_BITS = MAX_ITERATIONS.bit_length()
MAX_TAU_SHIFT = 16
TAU_FRAC = 3  # a step's tau is in eighths of 2^-tau_shift
RHO_FRAC = 3


class Step(NamedTuple):
    """One iteration, as the datapath sees it."""

    rho_code: int  # in eighths
    tau_code: int = 1 << TAU_FRAC
    real_only: bool = False


@dataclass(frozen=True, kw_only=True)
class Engine(Design):
    tau: float | None = None  # None takes the default for the size

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.tau not in (None, *(2.0**-shift for shift in range(MAX_TAU_SHIFT + 1))):
            raise InputError(
                f"tau is {self.tau}; fixed point needs a power of two from 2^-{MAX_TAU_SHIFT}"
                f" to 1, such as {default_tau(self.B, self.U)}"
            )

    @property
    def tau_shift(self) -> int:
        """tau = 2^-tau_shift."""
        return round(-math.log2(self.tau or default_tau(self.B, self.U)))

    @property
    def tree_levels(self) -> int:
        return (self.lanes - 1).bit_length()

    @property
    def phase_bits(self) -> int:
        return {"c3po": 3, "c2po": 2}[self.algo]

    def eigenvalue_limit(self) -> float:
        return 2.0 ** (1 + self.tau_shift) if self.iterations else math.inf

    def parameters(self) -> dict[str, int]:
        chosen = {"B": self.B, "U": self.U} | ({"TAU_SHIFT": self.tau_shift} if self.tau else {})
        paper = Formats().parameters()
        return chosen | {k: n for k, n in self.formats.parameters().items() if n != paper[k]}

    def describe(self) -> dict[str, Any]:
        return super().describe() | {"tau": 2.0**-self.tau_shift}

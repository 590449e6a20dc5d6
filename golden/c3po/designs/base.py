"""One configuration of the hardware: sizes, algorithm, constants and formats."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from numbers import Real

from ..errors import InputError, require_choice, require_int
from ..fixedpoint.formats import Formats
from .axis.schedule import Schedule, Step

MAX_U = 32
MAX_B = 1024
ITERATION_BITS = 6
MAX_ITERATIONS = (1 << ITERATION_BITS) - 1
DEFAULT_ITERATIONS = 9
DEFAULT_RHO = 1.25
RHO_FRAC = 3
MAX_TAU_SHIFT = 16

PHASE_BITS = {"c3po": 3, "c2po": 2, "mrtq2": 2}


def default_tau(B: int, U: int) -> float:
    """The largest power of two with tau (sqrt(B) + sqrt(U))^2 < 2."""
    # In integers, because sizes such as 16x16 lie exactly on the limit.
    return 2.0 ** (1 - (B + U + math.isqrt(4 * B * U)).bit_length())


def require_positive(name: str, value: object) -> None:
    if not isinstance(value, Real) or not 0 < float(value) < math.inf:
        raise InputError(f"{name} is {value!r}; give a positive number")


def require_size(B: int, U: int) -> None:
    """Refuse the sizes that the hardware cannot be built for."""
    require_int("U", U, 2, MAX_U)
    require_int("B", B, U, MAX_B)
    if B % U:
        near = [str(b) for b in (B - B % U, B - B % U + U) if b <= MAX_B]
        raise InputError(f"B={B} is not a multiple of U={U}; use B={' or '.join(near)}")


@dataclass(frozen=True)
class Config:
    """What is fixed when the RTL is elaborated. `tau=None` takes the default for the size."""

    B: int
    U: int
    algo: str = "c3po"
    tau: float | None = None
    rho: float = DEFAULT_RHO
    formats: Formats = field(default_factory=Formats)
    schedule: Schedule | None = None  # makes it c3po_axis; the one part that is set at run time

    def __post_init__(self) -> None:
        require_size(self.B, self.U)
        require_choice("algo", self.algo, PHASE_BITS)
        if not isinstance(self.formats, Formats):
            raise InputError(f"formats is {self.formats!r}; give a c3po.Formats")
        if self.algo == "mrtq2" and self.formats.h.bits > 18:
            raise InputError(f"format h is {self.formats.h}; MRT-Q takes at most 18 bits")
        if self.tau is not None:
            require_positive("tau", self.tau)
            if self.tau != 2.0**-self.tau_shift or not 0 <= self.tau_shift <= MAX_TAU_SHIFT:
                raise InputError(
                    f"tau is {self.tau}; fixed point needs a power of two from 2^-{MAX_TAU_SHIFT}"
                    f" to 1, such as {default_tau(self.B, self.U)}"
                )
        require_positive("rho", self.rho)
        if not 1 <= self.rho < 4 or self.rho_code != self.rho * 2**RHO_FRAC:
            raise InputError(f"rho is {self.rho}; fixed point needs a multiple of 1/8 in [1, 4)")

        if self.schedule:
            if self.algo != "c3po":
                raise InputError(
                    f"the streaming top runs C3PO only; use --top core for {self.algo}"
                )
            if self.formats.h.bits > 16:
                raise InputError(f"format h is {self.formats.h}; a stream carries at most 16 bits")
            self.schedule.steps(self.tau_shift)

    @property
    def top(self) -> str:
        return "axis" if self.schedule else "core"

    @property
    def takes_symbols(self) -> bool:
        """Whether the hardware is given H and s, and not Hbar and the first x."""
        return self.top == "axis" or self.algo == "mrtq2"

    @property
    def step(self) -> Step:
        """The core's one step."""
        return Step(rho_code=self.rho_code)

    @property
    def tau_shift(self) -> int:
        """tau = 2^-tau_shift."""
        return round(-math.log2(self.tau or default_tau(self.B, self.U)))

    @property
    def rho_code(self) -> int:
        """rho in eighths."""
        return round(self.rho * (1 << RHO_FRAC))

    @property
    def phase_bits(self) -> int:
        return PHASE_BITS[self.algo]

    @property
    def arrays(self) -> int:
        return self.B // self.U

    @property
    def tree_levels(self) -> int:
        return (self.arrays - 1).bit_length()

    @property
    def slots(self) -> tuple[int, int, int]:
        """The cycles of an empty slot, a first product and a second product of c3po_axis."""
        least = 10 + self.tree_levels
        return least, max(self.U, least), max(self.U + 1, least)

    @property
    def cycles_per_iteration(self) -> int:
        """The paper's figure, or for c3po_axis one vector's share of the arrays."""
        if self.top == "axis":
            return sum(self.slots[1:])
        if self.algo == "mrtq2":
            return self.U + 2
        return 2 * self.U + self.tree_levels + {"c3po": 9, "c2po": 6}[self.algo]

    def cycles_per_vector(self, iterations: int) -> int:
        """Of c3po_axis under load, unless taking in the symbols is slower."""
        return self.slots[2] + iterations * self.cycles_per_iteration

    def latency(self, iterations: int) -> int:
        """Cycles from `start` to `done`; zero iterations take as long as one.

        For c3po_axis: from the last symbol of a lone vector to its last phase.
        """
        if self.top == "axis":
            waits = 2 * iterations * self.slots[0]
            return self.cycles_per_vector(iterations) + waits + 3 * self.U + 53
        if self.algo == "mrtq2":
            return self.cycles_per_iteration
        return max(iterations, 1) * self.cycles_per_iteration + 3

"""What the streaming core does in each iteration."""

from __future__ import annotations

from dataclasses import dataclass
from numbers import Real
from typing import Any

from ...arrays import Complexes
from ...errors import InputError, require_int
from ..engine.model import RHO_FRAC, TAU_FRAC, Step

MAX_STEPS = 16
MAX_TAU_CODE = 63
RHOS = tuple(quarters / 4 for quarters in range(4, 16))
FIRST_XS = (0.5, 1.0, 2.0, 4.0)


@dataclass(frozen=True)
class Schedule:
    """The first x is `first_x` times v = H^H s / |s|. `real_only` drops Im(w), for BPSK."""

    tau: tuple[float, ...]
    rho: tuple[float, ...]
    first_x: float = FIRST_XS[-1]
    real_only: bool = False

    def __post_init__(self) -> None:
        require_int("the streaming core's number of iterations", len(self.tau), 1, MAX_STEPS)
        if len(self.rho) != len(self.tau):
            raise InputError(
                f"there are {len(self.tau)} tau and {len(self.rho)} rho; give one of each"
            )
        for rho in self.rho:
            if rho not in RHOS:
                raise InputError(
                    f"rho is {rho!r}; the streaming core needs a multiple of 1/4 in [1, 4)"
                )
        if self.first_x not in FIRST_XS:
            raise InputError(f"first_x is {self.first_x!r}; give 0.5, 1, 2 or 4")
        if not isinstance(self.real_only, bool):
            raise InputError(f"real_only is {self.real_only!r}; give true or false")

    @classmethod
    def constant(cls, iterations: int, tau: float, rho: float) -> Schedule:
        require_int("the streaming core's number of iterations", iterations, 1, MAX_STEPS)
        return cls((tau,) * iterations, (rho,) * iterations)

    @classmethod
    def from_dict(cls, fields: dict[str, Any]) -> Schedule:
        return cls(
            tuple(fields["tau"]), tuple(fields["rho"]), fields["first_x"], fields["real_only"]
        )

    @property
    def first_x_code(self) -> int:
        return FIRST_XS.index(self.first_x)

    def steps(self, tau_shift: int) -> list[Step]:
        unit = 2 ** (tau_shift + TAU_FRAC)
        for tau in self.tau:
            if not isinstance(tau, Real) or float(tau) * unit not in range(1, MAX_TAU_CODE + 1):
                raise InputError(
                    f"the schedule has tau {tau!r}; give 1 to {MAX_TAU_CODE} times 1/{unit}"
                )
        pairs = zip(self.tau, self.rho, strict=True)
        return [Step(int(rho * 2**RHO_FRAC), int(tau * unit), self.real_only) for tau, rho in pairs]

    def require_suitable(self, s: Complexes) -> None:
        if self.real_only and s.imag.any():
            raise InputError("this schedule ignores Im(w), which suits BPSK alone; use another")

"""The cycle model of the registers of `c3po_axis`."""

from typing_extensions import override

from ..engine.model import EngineModel, Step
from ..streaming.lite import LitePort
from .registers import CONSTANTS, CONTROL, INTAKE, MAP, STEP
from .schedule import MAX_STEPS

_PAUSE, _ = (field.mask for field in INTAKE.fields)


class RegisterFile(LitePort):
    def __init__(self, model: EngineModel) -> None:
        constants = CONSTANTS.word(TAU_SHIFT=model.tau_shift, H_FRAC=model.formats.h.frac)
        super().__init__(MAP, model.B, model.U, {CONSTANTS.address: constants})

    @override
    def _refusal(self, values: dict[str, int], busy: bool) -> str | None:
        if busy and ("ITERATIONS" in values or "TAU" in values):  # CONTROL or STEP
            return "BUSY was 1"
        legal = 1 <= values.get("ITERATIONS", 1) <= MAX_STEPS
        return None if legal else f"ITERATIONS must be from 1 to {MAX_STEPS}"

    @property
    def paused(self) -> bool:
        return bool(self._words[INTAKE.address] & _PAUSE)

    def schedule(self) -> tuple[int, tuple[Step, ...]]:
        """FIRST_X, and the steps in use."""
        control = CONTROL.values(self._words[CONTROL.address])
        steps = [STEP.values(self._words[at]) for at in STEP.addresses[: control["ITERATIONS"]]]
        real_only = bool(control["REAL_ONLY"])
        return control["FIRST_X"], tuple(Step(2 * s["RHO"], s["TAU"], real_only) for s in steps)

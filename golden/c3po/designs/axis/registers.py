"""The register map of `c3po_axis`: one source for the manual, the C header and the tests."""

from ..streaming.register_map import (
    BAD_H_FRAME,
    CONSTANTS_ADDRESS,
    H_FRAC,
    ID,
    ORDER,
    SERVING,
    Field,
    Register,
    status,
)
from .schedule import MAX_STEPS, Schedule

CONSTANTS = Register(
    "CONSTANTS",
    (
        Field("TAU_SHIFT", 0, 8, "r", None, "sets the unit of TAU"),
        H_FRAC,
    ),
    address=CONSTANTS_ADDRESS,
)
STATUS = status(
    Field("OVERFLOW", 0, 1, "w1c", 0, "a sum wrapped"),
    BAD_H_FRAME,
    Field("BAD_S_FRAME", 2, 1, "w1c", 0, "a frame of s ended inside a vector"),
    Field("SMALL_S", 3, 1, "w1c", 0, "a vector's norm was below 0.5, so its phases are poor"),
    busy_means="a vector is whole and its phases have not all left",
)
CONTROL = Register(
    "CONTROL",
    (
        Field("ITERATIONS", 0, 5, "rw", 9, f"1 to {MAX_STEPS}"),
        Field("FIRST_X", 8, 2, "rw", 3, "the first x is v times 2^(FIRST_X - 1)"),
        Field("REAL_ONLY", 16, 1, "rw", 0, "drop Im(w); for BPSK only"),
    ),
    address=0x0C,
)
INTAKE = Register(
    "INTAKE",
    (
        Field("PAUSE", 0, 1, "rw", 0, "take no symbols"),
        Field("PRESENT", 31, 1, "r", 1, "always 1"),
    ),
    address=0x10,
)
STEP = Register(
    "STEP",
    (
        Field("TAU", 0, 6, "rw", 8, "tau of iteration t, in eighths of 2^-TAU_SHIFT"),
        Field("RHO", 8, 4, "rw", 5, "its rho, in quarters"),
    ),
    address=0x40,
    count=MAX_STEPS,
)
MAP = (ID, CONSTANTS, STATUS, CONTROL, INTAKE, ORDER, SERVING, STEP)


def program(schedule: Schedule, tau_shift: int) -> list[tuple[int, int]]:
    """The address and data of each write that sets a schedule."""
    steps = schedule.steps(tau_shift)
    control = CONTROL.word(
        ITERATIONS=len(steps), FIRST_X=schedule.first_x_code, REAL_ONLY=schedule.real_only
    )
    return [(CONTROL.address, control)] + [
        (STEP.address + 4 * t, STEP.word(TAU=step.tau_code, RHO=step.rho_code // 2))
        for t, step in enumerate(steps)
    ]

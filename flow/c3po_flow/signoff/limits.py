"""Parameters on both sides of each limit that the RTL enforces at elaboration."""

import re

from ..design import Design
from ..simulators import Icarus
from ..tools import ToolError

_FORMATS = ("X", "TAU_X", "H", "MAC_W", "TREE", "W", "MAC_Z", "PROJ")
LEGAL = [
    {
        "B": 2,
        "U": 2,
        "TAU_SHIFT": 0,
        "RHO": 8,
        "PHASE_BITS": 2,
        "PROJ_FRAC": 3,
        "X_BITS": 4,
        "X_FRAC": 0,
    },
    {"B": 1024, "U": 32, "TAU_SHIFT": 16, "RHO": 31, "PROJ_FRAC": 12, "H_BITS": 24, "X_FRAC": 24},
    {"STREAMING": 1, "H_BITS": 16, "MAC_W_FRAC": 21, "MAC_Z_FRAC": 20},
    {"H_FRAC": 24, "MAC_W_FRAC": 13, "MAC_Z_FRAC": 12},
]
ILLEGAL = {
    "U_must": [{"B": 4, "U": 1}, {"B": 33, "U": 33}],
    "B_must": [{"B": 9, "U": 4}, {"B": 0, "U": 4}, {"B": 1025, "U": 5}],
    "PHASE_BITS_must": [{"PHASE_BITS": 1}, {"PHASE_BITS": 4}],
    "H_BITS_must": [{"STREAMING": 1, "H_BITS": 17}],
    "TAU_SHIFT_must": [{"TAU_SHIFT": -1}, {"TAU_SHIFT": 17}],
    "RHO_is": [{"RHO": 7}, {"RHO": 32}],
    "formats_need": [
        {"X_BITS": 3},
        {"X_FRAC": -1},
        {"X_FRAC": 25},
        *({f"{f}_BITS": 25} for f in _FORMATS),
    ],
    "PROJ_FRAC_must": [{"PROJ_FRAC": 2}, {"PROJ_FRAC": 13}],
    "a_MAC_must": [
        {"MAC_W_FRAC": 22},
        {"MAC_Z_FRAC": 21},
        {"H_FRAC": 24, "MAC_W_FRAC": 12, "MAC_Z_FRAC": 12},
        {"H_FRAC": 24, "MAC_W_FRAC": 13, "MAC_Z_FRAC": 11},
    ],
}


def first_wrong_answer(source: bytes) -> str | None:
    """For the text of c3po_limits.v."""
    simulator = Icarus()
    trials = [("", p) for p in LEGAL] + [(word, p) for word, sets in ILLEGAL.items() for p in sets]
    for expected, parameters in trials:
        try:
            simulator.bench_command(Design("c3po_limits", {"limits.v": source}, parameters))
            refusals = []
        except ToolError as error:
            refusals = re.findall(r"c3po_error_(\w+)", str(error)) or ["a syntax error"]
        if bool(refusals) != bool(expected) or (
            expected and not any(r.startswith(expected) for r in refusals)
        ):
            return f"{parameters} gave {refusals}"
    return None

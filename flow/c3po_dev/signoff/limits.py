"""Parameters on both sides of each limit that the RTL enforces at elaboration."""

import re

from c3po_flow.sim.simulators import Icarus
from c3po_flow.tools import ToolError
from c3po_flow.verilog import Hierarchy

_FORMATS = ("X", "TAU_X", "H", "MAC_W", "TREE", "W", "MAC_Z", "PROJ")
_SIZE = "c3po_limits"  # by itself, because the largest top is slow to elaborate
# The module, its parameters beside B = U = 2, and how the refusal begins.
TRIALS: list[tuple[str, dict[str, int], str]] = [
    (_SIZE, {"B": 1024, "U": 32}, ""),
    (_SIZE, {"B": 33, "U": 33}, "U_must"),
    (_SIZE, {"B": 1025, "U": 5}, "B_must"),
    ("c3po_core", {"TAU_SHIFT": 0, "RHO": 8, "PHASE_BITS": 2, "PROJ_FRAC": 3}, ""),
    ("c3po_core", {"TAU_SHIFT": 16, "RHO": 31, "PROJ_FRAC": 12, "H_BITS": 24}, ""),
    ("c3po_core", {"X_BITS": 4, "X_FRAC": 0, "MAC_W_FRAC": 21, "MAC_Z_FRAC": 20}, ""),
    ("c3po_core", {"X_FRAC": 24, "H_FRAC": 24, "MAC_W_FRAC": 13, "MAC_Z_FRAC": 12}, ""),
    *(("c3po_core", {"PHASE_BITS": n}, "PHASE_BITS_must") for n in (1, 4)),
    *(("c3po_core", {"TAU_SHIFT": n}, "TAU_SHIFT_must") for n in (-2, 17)),
    *(("c3po_core", {"RHO": n}, "RHO_is") for n in (7, 32)),
    *(("c3po_core", {"PROJ_FRAC": n}, "PROJ_FRAC_must") for n in (2, 13)),
    *(("c3po_core", {"X_FRAC": n}, "formats_need") for n in (-1, 25)),
    ("c3po_core", {"X_BITS": 3}, "formats_need"),
    ("c3po_core", {"MAC_W_FRAC": 22}, "a_MAC_must"),
    ("c3po_core", {"MAC_Z_FRAC": 21}, "a_MAC_must"),
    ("c3po_core", {"H_FRAC": 24, "MAC_W_FRAC": 12, "MAC_Z_FRAC": 12}, "a_MAC_must"),
    ("c3po_core", {"H_FRAC": 24, "MAC_W_FRAC": 13, "MAC_Z_FRAC": 11}, "a_MAC_must"),
    ("c3po_axis", {"H_BITS": 16}, ""),
    ("c3po_axis", {"H_BITS": 17}, "H_BITS_must"),
    ("c3po_mrtq", {"H_BITS": 25}, "formats_need"),
]
for _top in ("c3po_core", "c3po_axis"):
    TRIALS += [(_top, {f"{name}_BITS": 25}, "formats_need") for name in _FORMATS]
    TRIALS += [(_top, {"B": 4, "U": 1}, "U_must")]
    TRIALS += [(_top, {"B": B, "U": 4}, "B_must") for B in (0, 9)]


def first_wrong_answer(sources: dict[str, bytes]) -> str | None:
    simulator = Icarus()
    for top, parameters, expected in TRIALS:
        try:
            simulator.bench_command(Hierarchy(top, sources, {"B": 2, "U": 2} | parameters))
            refusals = []
        except ToolError as error:
            refusals = re.findall(r"c3po_error_(\w+)", str(error)) or ["another error"]
        if not (any(r.startswith(expected) for r in refusals) if expected else not refusals):
            return f"{top} with {parameters} gave {refusals}"
    return None

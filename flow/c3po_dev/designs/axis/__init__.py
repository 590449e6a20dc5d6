from pathlib import Path
from typing import Any

from c3po.designs.axis.hardware import AxisHardware
from c3po.registry import settings_for
from c3po_tb.axis.adders import AxisPatterns
from c3po_tb.axis.bins import BINS

from ...checks import Checks, Proof, leading, sizes_by_cost
from ..engine import NARROW, TOO_LONG
from ..streaming import HANDSHAKES

CONTROL = ["axis", "shell", "channel_frames", "symbol_frames", "channel_writes", "axis_registers"]
CONTROL += ["symbols_in", "inverse_norm", "slots", "result_timer", "axis_antenna", "step_size"]
CONTROL += ["v_row", "phases_out"]
DECIDING = [("h", 0), ("h", 1), ("w", 1), ("rho_z", 7)]  # beside the bits that the core reaches
SLOTS = Path(__file__).with_name("c3po_slots_proof.v")


def axis(B: int, U: int, iterations: int = 2, **settings: Any) -> AxisHardware:
    return AxisHardware.configure(B, U, "c3po", settings_for(iterations=iterations, **settings))


CHECKS = Checks(
    small=[axis(3, 3), axis(6, 2, formats=NARROW), axis(10, 10, 4)],
    other_sizes=[axis(*size) for size in sizes_by_cost()],
    extreme=[axis(2, 2), axis(64, 32)],
    linted=[axis(32, 16), axis(2, 2), axis(15, 5)],
    control=tuple(f"c3po_{name}" for name in CONTROL),
    proofs=[
        Proof(SLOTS, axis(2, 2), 26, {"U": 2, "MIN_SLOT": 4}),
        Proof(SLOTS, axis(256, 16), 0, {"U": 16, "MIN_SLOT": 14}),
        Proof(HANDSHAKES, axis(2, 2), 9),
        Proof(HANDSHAKES, axis(32, 16)),
    ],
    bins=BINS
    | AxisPatterns(axis(3, 3)).bins()
    | {"h saturates"}
    | {f"bit {bit} above the limit of {name} decides" for name, bit in DECIDING}
    | leading({"s": 16, "stream h": 16})
    | {f"bit {bit} leads a + energy" for bit in range(34)},
    refusals=[({"H_BITS": 16}, ""), ({"H_BITS": 17}, "H_BITS_must"), *TOO_LONG],
    free_in_proofs=("c3po_symbols_in", "c3po_result_timer"),
)

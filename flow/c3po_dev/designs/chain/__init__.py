from itertools import product
from typing import Any

from c3po.designs.chain.hardware import ChainHardware
from c3po.fixedpoint.formats import Formats
from c3po.registry import settings_for
from c3po_tb.chain.adders import patterns_for
from c3po_tb.chain.bins import bins_for

from ...checks import Checks, Proof, leading, sizes_by_cost
from ..streaming import HANDSHAKES

CONTROL = ("chain", "pass_settings", "vectors_in", "pass", "stage")
# In the first, no fraction bit of h is dropped, z is shorter than keep, and r is as long as a step
# of the gain, with an h so large that their sum still overflows. The second is short of r.
FINE = Formats.parse("h=16/3,hr=16/3,hz=4/3,r=18/3,f=4/3")
SHORT = Formats.parse("h=12/8,hr=6/3,hz=7/3,r=8/3,f=5/2")
LONG = Formats.parse("h=16/15,hr=16/15")  # so that r's default reaches its most bits


def chain(
    B: int, U: int, passes: int = 2, stages: int | None = None, algo: str = "chain", **settings: Any
) -> ChainHardware:
    return ChainHardware.configure(
        B, U, algo, settings_for(passes=passes, stages=stages, **settings)
    )


SMALL = [
    chain(9, 3, 2, 2, "steered"),
    chain(4, 2, 4, 1, formats=FINE),
    chain(2, 2, 1, 2, formats=SHORT),
]

CHECKS = Checks(
    small=list(SMALL),
    other_sizes=[
        *(chain(B, U, 2, 1) for B, U in sizes_by_cost()),
        *(chain(B, U) for B, U in sizes_by_cost()),
        *(chain(B, 2, 1, 1, formats=LONG) for B in (64, 128, 256)),
    ],
    extreme=[chain(2, 2, 1), chain(64, 32), chain(64, 2, 1, 64), chain(1024, 32)],
    linted=[chain(32, 16), chain(2, 2), chain(60, 12, 1), chain(64, 8, algo="steered")],
    control=tuple(f"c3po_{name}" for name in CONTROL),
    proofs=[Proof(HANDSHAKES, chain(2, 2, 1, 1), 35), Proof(HANDSHAKES, chain(4, 4, 2, 2))],
    bins={
        *(name for patterns in patterns_for(SMALL[0]) for name in patterns.bins()),
        *bins_for(SMALL[0].timing),
        *(f"{name} saturates" for name in ("hr", "hz", "r")),
        *(f"only r.{part} saturates, at sum {n}" for part, n in product(("re", "im"), range(6))),
        *leading({"r": SMALL[0].model.words.r.bits, "f": 6, "chain z": 11}),
        *(f"bit {bit} leads a + gain" for bit in range(17)),
        *(f"bit {bit} leads a + keep" for bit in range(9)),
    },
    refusals=[
        ({"PASSES": 4, "STAGES": 1, "H_BITS": 16, "HR_BITS": 16, "R_BITS": 16}, ""),
        ({"PASSES": 1, "HZ_BITS": 10, "F_BITS": 10, "F_FRAC": 7, "HZ_FRAC": 8}, ""),
        ({"H_BITS": 9, "HR_BITS": 9, "HR_FRAC": 8, "HZ_FRAC": 5, "F_FRAC": 0}, ""),
        ({"B": 64, "STAGES": 64, "PASSES": 1}, ""),
        *(({"PASSES": n}, "PASSES_must") for n in (0, 5)),
        *(({"STAGES": n}, "STAGES_must") for n in (0, 3)),
        ({"B": 66, "STAGES": 65, "PASSES": 1}, "STAGES_must"),
        *(({name: 17, "R_BITS": 17}, "H_and_HR") for name in ("H_BITS", "HR_BITS")),
        *(({name: 11}, "H_and_HR") for name in ("HZ_BITS", "F_BITS")),
        *(({n: frac}, "each_FRAC") for n, frac in (("H_FRAC", 11), ("HR_FRAC", 8))),
        *(({n: 6}, "each_FRAC") for n in ("HZ_FRAC", "F_FRAC")),
        ({"H_FRAC": 4}, "HR_HZ_and_F"),
        ({"H_FRAC": 4, "HR_FRAC": 4, "HZ_FRAC": 5}, "HR_HZ_and_F"),
        ({"HR_FRAC": 2}, "HR_HZ_and_F"),
        ({"F_FRAC": 1}, "HZ_FRAC_and"),
        ({"STEERED": 1}, ""),
        *(({"STEERED": n}, "STEERED_must") for n in (-1, 2)),
        ({"R_BITS": 7}, "R_BITS_must"),
        ({"R_BITS": 25}, "formats_need"),
    ],
    free_in_proofs=("c3po_pass", "c3po_delay_ram", "c3po_vectors_in", "c3po_pass_settings"),
)

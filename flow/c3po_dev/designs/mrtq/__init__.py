from pathlib import Path

from c3po.designs.mrtq.hardware import MrtqHardware
from c3po.designs.mrtq.model import MrtqModel
from c3po_tb.mrtq.adders import MrtqPatterns

from ...checks import Checks, Proof, sizes_by_cost

PROOF = Path(__file__).with_name("c3po_mrtq_proof.v")


def mrtq(B: int, U: int) -> MrtqHardware:
    return MrtqHardware(MrtqModel(B, U))


CHECKS = Checks(
    small=[mrtq(10, 5)],
    other_sizes=[mrtq(*size) for size in sizes_by_cost()],
    extreme=[mrtq(64, 32)],
    linted=[mrtq(32, 16), mrtq(6, 3)],
    control=("c3po_mrtq",),
    proofs=[Proof(PROOF, mrtq(3, 3), 12), Proof(PROOF, mrtq(32, 16))],
    bins=MrtqPatterns(mrtq(10, 5)).bins(),
    refusals=[({"H_BITS": 25}, "formats_need")],
)

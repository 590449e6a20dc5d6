from pathlib import Path

from c3po.designs.mrtq.design import Mrtq

from ...checks import Checks, Proof

PROOF = Path(__file__).with_name("c3po_mrtq_proof.v")

CHECKS = Checks(
    small=[Mrtq(10, 5)],
    extreme=[Mrtq(64, 32)],
    linted=[Mrtq(32, 16), Mrtq(6, 3)],
    control=("c3po_mrtq",),
    proofs=[Proof(PROOF, Mrtq(3, 3), 12), Proof(PROOF, Mrtq(32, 16))],
    bins=set(),
    refusals=[({"H_BITS": 25}, "formats_need")],
)

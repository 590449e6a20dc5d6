"""Proofs by temporal induction, with Yosys's own SAT solver."""

from dataclasses import dataclass, replace

from c3po_flow import verilog
from c3po_flow.cache import scratch
from c3po_flow.synth import yosys
from c3po_flow.verilog import Hierarchy

from .common import Finding, each

INDUCTION_DEPTH = 4


@dataclass(frozen=True)
class Proof:
    module: str
    parameters: dict[str, int]
    depth: int = 0  # if set, the cycles within which each false claim must be refuted


PROOFS = [
    Proof("c3po_core_proof", {"B": 6, "U": 2}, 40),
    Proof("c3po_mrtq_proof", {"B": 3, "U": 3}, 12),
    Proof("c3po_slots_proof", {"U": 2, "MIN_SLOT": 4}, 26),
    Proof("c3po_axis_proof", {"B": 2, "U": 2}, 9),
    Proof("c3po_core_proof", {"B": 32, "U": 16}),
    Proof("c3po_core_proof", {"B": 256, "U": 16}),
    Proof("c3po_core_proof", {"B": 32, "U": 16, "PHASE_BITS": 2}),
    Proof("c3po_mrtq_proof", {"B": 32, "U": 16}),
    Proof("c3po_slots_proof", {"U": 16, "MIN_SLOT": 14}),
    Proof("c3po_axis_proof", {"B": 32, "U": 16}),
]
# The datapath becomes free inputs, so the proofs hold whatever it computes.
_CUT = ["c3po_array", "c3po_antenna", "c3po_axis_antenna", "c3po_adder_tree", "c3po_mrtq_pe"]
_CUT += ["c3po_symbols_in", "c3po_step_size", "c3po_result_timer"]


def solve(proof: Proof, command: str) -> str:
    """What `sat` prints."""
    harness = next((verilog.ROOT / "flow").rglob(f"{proof.module}.v")).read_bytes()
    sources = Hierarchy(
        proof.module, verilog.rtl_sources() | {"proof.v": harness}, proof.parameters
    )
    script = [
        *yosys.elaborate(sources, "-formal"),
        "blackbox " + " ".join(f"A:hdlname={m}" for m in _CUT),
    ]
    script += ["proc", "flatten", "opt_clean", "cutpoint -blackbox", "memory", "chformal -lower"]
    script += ["setundef -undriven -anyseq", "opt -keepdc -fast", "dffunmap"]
    with scratch() as folder:
        sources.write(folder)
        yosys.run([*script, f"tee -q -o sat.txt sat -prove-asserts {command}"], folder)
        return (folder / "sat.txt").read_text()


def _problems(proof: Proof) -> list[str]:
    name = f"{proof.module} {proof.parameters}"
    if "Induction step proven: SUCCESS" not in solve(
        proof, f"-tempinduct -maxsteps {INDUCTION_DEPTH}"
    ):
        return [f"{name} is not proved"]
    false_claims = [
        replace(proof, parameters=proof.parameters | {claim: 1}) for claim in ("ERROR", "WITNESS")
    ]
    return [
        f"{name} may be vacuous: it also holds with {claim.parameters}"
        for claim in (false_claims if proof.depth else [])
        if "model found: FAIL" not in solve(claim, f"-seq {proof.depth}")
    ]


def run(quick: bool) -> Finding:
    proofs = [proof for proof in PROOFS if proof.depth or not quick]
    problems = [problem for found in each(_problems, proofs) for problem in found]
    refuted = 2 * sum(bool(proof.depth) for proof in proofs)
    return Finding(
        f"{len(proofs)} unbounded proofs; {refuted} false claims beside them refuted", problems
    )

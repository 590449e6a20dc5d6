"""Each part of the sign-off must be able to fail."""

from dataclasses import replace

import pytest

from c3po_dev.checks import small_designs
from c3po_dev.designs.core import exhaustive
from c3po_dev.signoff import coverage, formal, mutation, refusals
from c3po_dev.signoff.verilog_faults import Mutant, mutants_of
from c3po_flow import verilog

SOURCES = verilog.rtl_sources()


def edited(file, old, new):
    assert old.encode() in SOURCES[file]
    return SOURCES[file].replace(old.encode(), new.encode())


def test_every_module_has_mutants_and_a_configuration_that_runs_them():
    kinds = set()
    for file, source in SOURCES.items():
        mutants = mutants_of(file, source)
        assert mutants and all(mutant.source != source for mutant in mutants)
        assert mutation.designs_with(file.removesuffix(".v")), file
        kinds |= {mutant.kind for mutant in mutants}
    assert kinds >= {"operator", "constant", "shift", "signedness", "index", "dropped register"}


def test_every_argument_for_equivalence_is_about_a_mutant_that_exists():
    names = {mutant.name for file, source in SOURCES.items() for mutant in mutants_of(file, source)}
    assert set(mutation.arguments()) <= names


@pytest.mark.parametrize(
    ("old", "new", "verdict"),
    [
        ("// C2PO's", "// The", "survived"),
        ("] ^ y[", "] | y[", "killed"),
        ("endmodule", "", "invalid"),
    ],
)
@pytest.mark.slow
def test_mutants_are_judged(old, new, verdict):
    assert (
        mutation.judge(Mutant("c3po_square.v", "", "", edited("c3po_square.v", old, new)))
        == verdict
    )


@pytest.mark.slow
def test_the_rtl_accepts_and_refuses_each_side_of_each_limit():
    assert refusals.first_wrong_answer(SOURCES) is None
    lax = {"c3po_limits.v": edited("c3po_limits.v", "U > 32", "U > 33")}
    assert "'U': 33" in refusals.first_wrong_answer(SOURCES | lax)


@pytest.mark.slow
def test_the_exhaustive_loop_finds_a_rare_difference():
    sources = SOURCES | {"c3po_octagon.v": edited("c3po_octagon.v", "im > re", "im >= re")}
    assert "differs at z" in exhaustive.first_difference("c3po", 997, sources)


@pytest.mark.slow
def test_too_little_stimulus_fails_coverage(monkeypatch):
    monkeypatch.setattr(coverage, "small_designs", lambda: small_designs()[4:5])
    monkeypatch.setattr(coverage, "cases_for", lambda c, full=coverage.cases_for: full(c)[:1])
    problems = " ".join(coverage.run(quick=True).problems)
    assert "is never reached" in problems and "the bin 'mac_z wraps' is empty" in problems


@pytest.mark.slow
def test_a_false_claim_is_not_proved(monkeypatch):
    proof = formal.PROOFS[4]
    monkeypatch.setattr(
        formal, "PROOFS", [replace(proof, parameters=proof.parameters | {"ERROR": 1})]
    )
    assert "is not proved" in formal.run(quick=True).problems[0]

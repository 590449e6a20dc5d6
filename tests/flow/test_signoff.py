"""Each part of the sign-off must be able to fail."""

import re
import sys
from dataclasses import replace
from unittest.mock import Mock

import pytest

from c3po_dev.checks import small_designs
from c3po_dev.designs.core import exhaustive
from c3po_dev.signoff import coverage, equivalence, formal, judge, mutation, recording, refusals
from c3po_dev.signoff.verilog_faults import Mutant, mutants_of
from c3po_dev.signoff.yosys_faults import NetlistFault
from c3po_flow import verilog, wrapper
from c3po_flow.verilog import Hierarchy
from support import shell

SOURCES = verilog.rtl_sources()
COUNTER = "reg [19:0] n; always @(posedge clk) n <= rst ? 0 : n + 1;"


def edited(file, old, new):
    assert old.encode() in SOURCES[file]
    return SOURCES[file].replace(old.encode(), new.encode())


def test_every_module_has_mutants_and_a_configuration_that_runs_them():
    kinds = set()
    for file, source in SOURCES.items():
        mutants = mutants_of(file, source)
        assert mutants and all(mutant.source != source for mutant in mutants)
        assert judge.designs_with(file.removesuffix(".v")), file
        kinds |= {mutant.kind for mutant in mutants}
    assert kinds >= {"operator", "constant", "shift", "signedness", "index", "dropped register"}


def test_every_argument_for_equivalence_is_about_a_mutant_that_exists():
    names = {mutant.name for file, source in SOURCES.items() for mutant in mutants_of(file, source)}
    from_yosys = r"\[(inv|const|cnot)\d? "
    assert {name for name in judge.arguments() if not re.search(from_yosys, name)} <= names


@pytest.mark.parametrize(
    ("old", "new", "verdict"),
    [
        ("ready && !start", "ready && !begins", "proved"),
        ("ready && !start", "ready", "killed"),
        ("endmodule", "", "unbuilt"),
        # A loop within one cycle is no mismatch, and nor is a tool's error.
        ("endmodule", "always @(posedge done) while (1) $fflush; endmodule", "unbuilt"),
        # It takes longer to show than the regression runs, so it must not be proved.
        pytest.param(
            "wire [U-1:0] write_col =",
            f"{COUNTER} wire [U-1:0] write_col = &n ? 0 :",
            "survived",
            marks=pytest.mark.long,
        ),
    ],
)
@pytest.mark.slow
def test_mutants_are_judged(tmp_path, monkeypatch, old, new, verdict):
    monkeypatch.setattr(recording, "SILENCE_S", 2)
    bench = judge.Judge(tmp_path, judge.designs_with("c3po_mrtq"))
    assert bench.verdict(Mutant("c3po_mrtq.v", "", "", edited("c3po_mrtq.v", old, new))) == verdict


@pytest.mark.slow
def test_a_signal_with_two_drivers_is_not_proved():
    (design, *_) = judge.designs_with("c3po_mrtq")
    second = f"{COUNTER} always @(posedge clk) if (&n) done <= 1; endmodule"
    twice = edited("c3po_mrtq.v", "endmodule", second)
    faulty = Hierarchy("c3po_top", wrapper.configured(design).sources | {"c3po_mrtq.v": twice})
    assert not equivalence.proved(design, faulty, tuple(design.BLOCKS))


@pytest.mark.slow
def test_a_stopped_clock_is_not_proved():
    (design, *_) = judge.designs_with("c3po_mrtq")
    command = "mutate -mode const0 -module c3po_top -cell core -port clk -portbit 0"
    fault = NetlistFault("c3po_top.v", "", command, 1)
    assert judge.netlist_verdict(design, fault, "equal") == "survived"


@pytest.mark.slow
@pytest.mark.parametrize(("register", "loop"), [("cycle <= busy", True), ("blank <=", False)])
def test_a_counter_without_its_register_is_a_loop(register, loop):
    mutants = mutants_of("c3po_job_timer.v", SOURCES["c3po_job_timer.v"])
    (mutant,) = [m for m in mutants if m.kind == "dropped register" and register in m.name]
    assert judge.closes_a_loop(mutant) == loop


def test_a_survivor_is_not_hidden_by_its_namesake_in_another_top(monkeypatch):
    found = iter(["survived", "killed", "killed", "killed"])
    bench = Mock(replay=lambda *_: "equal", netlist_verdicts=lambda *_: {"stuck": next(found)})
    monkeypatch.setattr(mutation, "Judge", lambda *_: bench)
    monkeypatch.setattr(mutation, "chosen_mutants", lambda quick: [])
    monkeypatch.setattr(mutation, "arguments", dict)
    monkeypatch.setattr(refusals, "first_wrong_answer", lambda sources: None)
    finding = mutation.run(quick=False)
    assert finding.problems == ["survived: stuck"] and finding.summary.startswith("4 faults: 3 k")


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


def test_a_mutants_tool_cannot_take_all_memory():
    greedy = [sys.executable, "-c", "import mmap; mmap.mmap(-1, 3 << 30, mmap.MAP_PRIVATE)"]
    with mutation.limited_memory():
        assert "Cannot allocate memory" in shell(*greedy).stderr
    assert shell(*greedy).returncode == 0


@pytest.mark.parametrize("top", ["core", "mrtq", "axis", "chain"])
@pytest.mark.slow
def test_yosys_finds_one_driver_for_each_signal_and_sees_a_change(top):
    (design, *_) = judge.designs_with(f"c3po_{top}")
    sound = wrapper.configured(design)
    reset = design.RESET[0]
    stuck = sound.sources["c3po_top.v"].replace(f"({reset})".encode(), b"(1'b0)")
    changed = Hierarchy(sound.top, sound.sources | {"c3po_top.v": stuck})
    assert equivalence.words(design, sound) != equivalence.words(design, changed)

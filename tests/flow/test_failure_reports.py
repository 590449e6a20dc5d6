"""A failure on a control output says why the model expected otherwise, and where to look."""

import re
import shlex
from pathlib import Path

import numpy as np
import pytest

from c3po import registry
from c3po_tb.bench import bench_for
from support import edited_rtl

SIZE = ["-B4", "-U2", "--simulator=icarus", "--ports-only"]
ANY_BANK = ("c3po_channel_frames.v", " || next_bank_in_use", "")


def level_at(vcd, name, ns):
    """Of a one-bit signal in a waveform whose unit is 1 ps."""
    text = Path(vcd).read_text()
    code, level = re.search(rf"\$var \w+ 1 (\S+) {name} ", text)[1], None
    for line in text.partition("$enddefinitions")[2].splitlines():
        if line.startswith("#") and int(line[1:]) > 1000 * ns:
            break
        level = line[0] if line[1:] == code and line[0] in "01x" else level
    return level


@pytest.mark.slow
@pytest.mark.parametrize(
    ("words", "fault", "reason"),
    [
        (
            ["--top=axis", "--only=open_frames"],
            ANY_BANK,
            r"s_axis_h_tready: .* bank \d, which the next H goes to, is held by an open frame of s",
        ),
        (
            ["--top=chain", "--stages=1", "--only=channel_changes"],
            ANY_BANK,
            r"s_axis_h_tready: .* is held by \d+ of the vectors in the pipeline",
        ),
        (
            ["--top=axis", "--only=pauses"],
            ("c3po_axis.v", " && !paused", ""),
            "s_axis_s_tready: .* because PAUSE is set",
        ),
        (
            ["--top=axis", "--only=magnitudes"],
            ("c3po_inverse_norm.v", "done && below_half", "1'b0"),
            "s_axil_rdata: .* a read of STATUS at 0x08, where SMALL_S was 1$",
        ),
        (
            ["--top=axis", "--only=registers"],
            ("c3po_axis_registers.v", "!busy && written[4]", "written[4]"),
            r"s_axil_bresp: .* a write to STEP at 0x40 was refused \(BUSY was 1\)",
        ),
        (
            ["--top=mrtq", "--only=uniform"],
            ("c3po_mrtq.v", "<= {finish, last_read,", "<= {last_read, last_read,"),
            r"done: .* because a job is in cycle \d of the 4 from start to done",
        ),
    ],
)
def test_the_reason_names_what_the_fault_has_lost(cli, tmp_path, words, fault, reason):
    done = cli("sim", *SIZE, *words, "--rtl-dir", edited_rtl(tmp_path, *fault))
    assert done.status == 1 and re.search(reason, done.out.splitlines()[-1]), done.out
    assert re.search(r"look at +[\d.]+ ns .*\n +last on the ports +cycle \d+: ", done.out)


@pytest.mark.slow
def test_the_waveforms_show_the_fault_at_the_time_that_is_named(cli, tmp_path):
    """An early done is high for one cycle alone. It comes in a late case, by the fault's count."""
    early = "begin : count integer n; n = n === 32'bx ? 0 : n + (done === 1'b1);"
    early += " if (n == 12) done <= last_read; end if (rst) begin"
    rtl = edited_rtl(tmp_path, "c3po_mrtq.v", "if (rst) begin", early)
    whole = cli("sim", *SIZE, "--top=mrtq", "--rtl-dir", rtl, "--waves", "--json").json
    assert "case extremes" in whole["failure"]
    around = [level_at(whole["waves"], "done", whole["failure_time_ns"] + ns) for ns in (-5, 0)]
    assert around == ["0", "1"] and whole["last_events"][-1].endswith("start")


@pytest.mark.slow
@pytest.mark.parametrize("simulator", ["icarus", pytest.param("verilator", marks=pytest.mark.long)])
def test_without_waveforms_the_time_is_that_of_the_repeat(cli, tmp_path, simulator):
    rtl = edited_rtl(tmp_path, "c3po_mrtq.v", "finish && !rst", "finish")
    words = ["-B4", "-U2", "--top=mrtq", f"--simulator={simulator}", "--rtl-dir", rtl, "--json"]
    first = cli("sim", *words).json
    again = cli("sim", *shlex.split(first["reproduce"].partition(" sim ")[2]), "--json").json
    assert "case resets" in first["failure"] and again["waves"]
    assert first["failure_time_ns"] == again["failure_time_ns"] > 0


@pytest.mark.parametrize(
    ("top", "name"),
    [("core", "resets"), ("mrtq", "resets"), ("axis", "registers"), ("chain", "frames")],
)
def test_every_output_has_a_reason_that_tells_its_values_apart(top, name):
    design = registry.design(top, None, 2, 2, registry.settings_for())
    (case,) = [case for case in bench_for(design).scripted_cases() if case.name == name]
    model, values = design.cycle_model(), {}
    for pins in bench_for(design).host(case, 1):
        for output, value in model.outputs().items():
            if not isinstance(value, np.ndarray | None) and output != "s_axil_rdata":
                reason = model.why(output, value ^ 1)
                assert values.setdefault((output, reason), value) == value, (output, reason)
        model.clock(pins)
    assert len({output for output, _ in values}) >= 2


@pytest.mark.parametrize("top", ["core", "mrtq"])
def test_a_jobs_cycles_are_counted_as_the_manual_does(top):
    design = registry.design(top, None, 4, 2, registry.settings_for())
    model, idle = design.cycle_model(), {port.name: 0 for port in design.ports()}
    model.clock(idle | {"start": 1, "iterations": 2})
    for cycle in range(1, latency := design.latency(2)):
        assert f"cycle {cycle} of the {latency} " in model.why("done", 1)
        model.clock(idle)
    assert model.why("done", 0) == "a job ends in this cycle"

"""The published drivers and scoreboards, in the example bench."""

import shutil
import sys

import pytest

import c3po
from c3po_tb import configure
from support import ROOT, edited_rtl, shell

EXAMPLE = ROOT / "examples" / "own_bench"


def verdicts(example, rtl):
    done = shell(sys.executable, example / "bench.py", rtl)
    lines = done.stdout.splitlines()[-6:]
    assert (done.returncode == 0) == all(line.startswith("PASS") for line in lines), done.stderr
    return [line.split(": ")[1] for line in lines if line.startswith("FAIL")], done.stdout


@pytest.mark.slow
def test_the_example_passes_and_notices_a_fault_in_each_top(tmp_path):
    assert verdicts(EXAMPLE, ROOT / "rtl")[0] == []
    rtl = edited_rtl(tmp_path, "c3po_row_memory.v", "row[read_address]", "row[~read_address]")
    deep = rtl / "ofdm" / "c3po_deep_memory.v"
    deep.write_text(deep.read_text().replace("entry <= from_low", "entry <= ~from_low"))
    failed, printed = verdicts(EXAMPLE, rtl)
    assert failed == ["radio", "c3po_core", "c3po_mrtq", "c3po_axis", "c3po_chain", "c3po_ofdm"]
    assert printed.count("Mismatch: cycle") == 6


@pytest.mark.slow
def test_a_bench_that_shows_nothing_does_not_pass(tmp_path):
    bench = shutil.copytree(EXAMPLE, tmp_path / "example") / "bench.py"
    edits = {
        "dut.clk, 1200": "dut.clk, 100",
        'configure("core", B, U': 'configure("core", 2 * B, U',
        'configure("mrtq", B, U)': 'configure("core", B, U)',
        "    await driver.reset()\n    for": "    scoreboard.finish()\n    for",
        "    await driver.reset()\n    band": "    scoreboard.finish()\n    band",
    }
    for old, new in edits.items():
        assert bench.read_text().count(old) == 1
        bench.write_text(bench.read_text().replace(old, new))
    failed, printed = verdicts(bench.parent, ROOT / "rtl")
    causes = ["0 vectors came out", "44 bits of h_data", "for c3po_mrtq", "nothing was compared"]
    assert len(failed) == 6 and [cause for cause in causes if cause not in printed] == []


def test_a_setting_that_the_top_lacks_is_refused():
    with pytest.raises(c3po.InputError, match="tau has no effect"):
        configure("mrtq", 8, 4, tau=0.5)

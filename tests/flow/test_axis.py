import json

import pytest

from c3po.designs.axis import schedule_files
from c3po_dev import paper
from support import shell

slow, long = pytest.mark.slow, pytest.mark.long


@pytest.mark.parametrize(
    ("words", "cycles"),
    [
        (["-B", 6, "-U", 3, "--iterations", 3, "--only", "throughput"], 77),
        (["-B", 6, "-U", 3, "--iterations", 3, "--only", "races"], None),
        pytest.param(["-B", 6, "-U", 3, "--iterations", 3], 77, marks=pytest.mark.signoff),
        pytest.param(["-B", 32, "--schedule", "fast"], 182, marks=long),
        pytest.param(["-B", 256, "--schedule", "fast", "--only", "throughput"], 116, marks=long),
    ],
)
def test_the_streaming_core_equals_its_model(cli, words, cycles):
    done = cli("sim", "--top", "axis", *words, "--json")
    assert (done.status, done.json["cycles_per_vector"]) == (0, cycles), done.out
    assert done.json["schedule"].startswith("fast, " if "fast" in words else "constant, 3 ")


@pytest.mark.slow
def test_a_tuned_schedule_serves_every_command(cli, refused, tmp_path):
    size, file = ["-B", 8, "-U", 2, "--mod", "qpsk"], tmp_path / "s.json"
    tuned = cli("tune", *size, "--iterations", 2, "--trials", 2000, "-o", file, "--json").json
    assert json.loads(file.read_text())["tau"] == tuned["tau"] and len(tuned["tau"]) == 2

    def power(*words):
        return cli(
            "ber", *size, "--trials", 2000, "--precoders", "c3po:axis", *words, "--json"
        ).json["curves"][0]["power_at_1pct_db"]

    assert (
        power("--schedule", file) == tuned["report"]["power_at_1pct_db"] < power("--iterations", 2)
    )

    assert "would be lost" in refused("ber", *size, "--schedule", file, "-o", file)

    bundle = tmp_path / "bundle"
    assert (
        cli("export", "--ordinary", *size, "--cases", 1, "--schedule", file, "-o", bundle).status
        == 0
    )
    assert "get_ports aclk" in (bundle / "c3po_top.xdc").read_text()
    assert (
        cli("check", bundle, "--model-only").status
        == shell(bundle / "simulate.sh", "icarus").returncode
        == 0
    )

    (tmp_path / "main.c").write_text(
        '#include <stdio.h>\n#include "bundle/c3po_axis.h"\nunsigned writes[][2] = C3PO_SCHEDULE;\n'
        'int main() { printf("%u %u %u", writes[2][0] == C3PO_STEP(1), writes[2][1],'
        " C3PO_STATUS_BUSY_MASK); }"
    )
    assert shell("g++", "-Wall", "-Werror", "main.c", cwd=tmp_path).returncode == 0
    word = int(tuned["rho"][1] * 4) << 8 | int(tuned["tau"][1] * 16 * 8)
    assert shell(tmp_path / "a.out").stdout == f"1 {word} 256"


def test_a_schedule_for_another_modulation_gets_a_warning(cli):
    words = ["ber", "--trials", 480, "--schedule", "fast", "--precoders", "c3po:axis"]
    assert "fast is tuned for bpsk" in cli(*words, "--mod", "qpsk").err
    assert cli(*words).err == ""


def test_the_papers_systems_have_schedules():
    assert [
        len(schedule_files.choose("fast", B, 16, None).tau) <= 5 for B in paper.TABLE["c3po"]
    ] == [True] * 4


@pytest.mark.signoff
def test_the_whole_top_is_smaller_than_the_papers_core(cli):
    figures, theirs = cli("synth", "--top", "axis", "--json").json, paper.TABLE["c3po"][32]
    assert figures["luts"] < theirs.luts and figures["dsps"] <= 1.1 * theirs.dsps


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["sim", "--top", "core", "--schedule", "fast"], "use --top axis"),
        (["sim", "--top", "axis", "--algo", "c2po"], "c3po only"),
        (["sim", "--top", "axis", "--iterations", 17], "from 1 to 16"),
        (["sim", "--schedule", "fast", "--iterations", 3], "leave those options out"),
        (["sim", "-B", 8, "-U", 4, "--schedule", "fast"], "run 'c3po tune' for 8x4"),
        (["sim", "--schedule", ""], "there is no schedule"),
        (["sim", "--schedule", "nothing.json"], "there is no schedule"),
        (["sim", "--schedule", "fast-bpsk", "--mod", "qpsk"], "BPSK alone"),
        (["ber", "--schedule", "fast", "--precoders", "c3po"], "only c3po:axis"),
        (["tune", "--real-only", "--mod", "16qam", "-o", "s.json"], "BPSK alone"),
    ],
)
def test_bad_options_are_refused(refused, words, cause):
    assert cause in refused(*words)

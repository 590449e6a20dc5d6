"""The recipes of docs/architecture.md."""

import json
import os
import re
import shutil
import sys

import pytest

from architecture.rules import TREES
from support import DATA, ROOT, shell

OWN_OPTION = """
from ...options import Option

TAPS = Option("taps", 1, "does nothing", int, singular="tap")


@dataclass(frozen=True)
class MrtqModel(MrtqModel):
    OPTIONS = (TAPS, FORMATS)
    taps: int = 1

    @classmethod
    def configure(cls, B, U, algo, settings):
        return cls(B, U, algo, taps=settings[TAPS], formats=settings.formats)

    def recorded(self):
        return super().recorded() | {TAPS.name: self.taps}
"""


@pytest.fixture
def fork(tmp_path):
    """Runs Python on a copy of the sources, and returns what it prints."""
    for tree in (*TREES, "rtl", "driver"):
        shutil.copytree(ROOT / tree, tmp_path / tree)
    path = os.pathsep.join(str(tmp_path / tree) for tree in TREES)

    def run(*words):
        done = shell(sys.executable, "-m", *words, cwd=tmp_path, PYTHONPATH=path)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    return run


@pytest.mark.slow
def test_a_new_precoder_takes_one_file(fork, tmp_path):
    (code,) = re.findall(r"```py\n(.*?)```", (ROOT / "docs" / "architecture.md").read_text(), re.S)
    (tmp_path / "golden/c3po/precoders/rzf.py").write_text(code)
    words = ["ber", "--trials", 300, "--precoders", "rzfq,zfq,mrtq,c3po", "--plot", "a.png"]
    mine, *others = json.loads(fork("c3po_flow", *words, "--json"))["curves"]
    assert mine["ber"][10] < others[0]["ber"][10] and all(mine["ber"] != c["ber"] for c in others)
    heavy = json.loads(fork("c3po_flow", *words, "--loading=50", "--json"))["curves"][0]
    assert (mine["settings"], heavy["settings"]) == ({"loading": 0.5}, {"loading": 50})
    assert heavy["ber"][10] > mine["ber"][10]
    assert len(fork("c3po_flow", "precode", DATA / "inputs/clean.npz", "--algo=rzfq").split()) == 8


@pytest.mark.long
def test_a_new_design_takes_its_folders_and_one_line(fork, tmp_path):
    """The new one is MRT-Q under other names, with an option of its own."""

    def renamed(text):
        text = text.replace('TOP = "core"', 'TOP = "twin"').replace('{"mrtq": "mrtq2"}', "{}")
        return text.replace("mrtq", "twin").replace("booth", "twin_booth")

    for folder in [f for f in tmp_path.rglob("mrtq") if f.is_dir()]:
        folder.with_name("twin").mkdir()
        for file in folder.glob("*.*"):
            (folder.with_name("twin") / renamed(file.name)).write_text(renamed(file.read_text()))
    with (tmp_path / "rtl/files.f").open("a") as listing:
        listing.writelines(f"twin/{file.name}\n" for file in (tmp_path / "rtl/twin").iterdir())
    with (tmp_path / "golden/c3po/designs/twin/model.py").open("a") as model:
        model.write(OWN_OPTION)
    line = tmp_path / "golden/c3po/registry.py"
    line.write_text(re.sub(r"(DESIGN_NAMES = .*)\)", r'\1, "twin")', line.read_text()))

    size, icarus = ["-B4", "-U2"], "--simulator=icarus"
    assert "twin2 twin 4x2" in fork("c3po_flow", "sim", *size, "--top=twin")
    assert "twin2 twin 4x2" in fork("c3po_flow", "sim", *size, "--taps=2", "--only=uniform")
    (tmp_path / "titled.py").write_text(
        "import c3po; print(c3po.ber(4, 2, 'bpsk', 9, 'twin2:fixed', taps=3))"
    )
    assert fork("titled").startswith("4x2 bpsk, 9 trials, 3 taps, vector receiver")
    fork("c3po_flow", "export", *size, "--top=twin", "-o", "bundle")
    fork("c3po_flow", "check", "bundle", "--rtl", icarus)
    assert "c3po_twin_pe" in fork("c3po_flow", "synth", *size, "--algo=twin2")
    words = ["ber", *size, "--trials=50", "--precoders=mrtq2:fixed,twin2:rtl", icarus, "--json"]
    old, new = json.loads(fork("c3po_flow", *words, "--plot=a.png"))["curves"]
    assert old["ber"] == new["ber"]
    (tmp_path / "listed.py").write_text(
        "from c3po_dev.signoff import formal, judge\n"
        "print(formal.PROOFS[-1].harness.name, *judge.designs_with('c3po_twin_pe'))"
    )
    assert fork("listed") == "c3po_twin_proof.v twin2 twin 10x5\n"

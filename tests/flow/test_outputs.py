"""No command replaces a file that c3po did not write, or that was edited since."""

from pathlib import Path

import pytest

import c3po
from support import DATA

LINK = ["-B4", "-U2", "--trials=480"]
BER, PRECODE = ["ber", *LINK, "--precoders=zf"], ["precode", DATA / "inputs/clean.npz"]
WRITERS = [
    *([*PRECODE, "-o", name] for name in ("out.npz", "out.mat", "out.csv")),
    *([*BER, "-o", name] for name in ("out.json", "out.csv")),
    *([*BER, "--plot", name] for name in ("out.png", "out.svg", "out.pdf")),
    ["tune", *LINK, "--iterations=1", "-o", "out.json"],
    ["sim", "-B4", "-U2", "--only=qpsk_0", "--junit", "out.xml"],
]


@pytest.fixture(autouse=True)
def _in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize("words", WRITERS, ids=lambda words: f"{words[0]} {words[-1]}")
def test_only_its_own_unedited_file_is_replaced(cli, refused, words):
    file = Path(words[-1])
    file.write_bytes(theirs := (DATA / "inputs/clustered.npz").read_bytes())
    assert "would be lost" in refused(*words) and file.read_bytes() == theirs

    assert cli(*words, "--force").status == 0 and file.read_bytes() != theirs
    assert cli(*words).status == 0

    file.write_bytes(edited := file.read_bytes() + b"a note")
    assert "--force" in refused(*words) and file.read_bytes() == edited


def test_not_even_force_replaces_an_input(refused):
    Path("H.npz").write_bytes((DATA / "inputs/clean.npz").read_bytes())
    assert "also the channels file" in refused("precode", "H.npz", "-o", "H.npz", "--force")


def test_python_keeps_a_users_file_too():
    rates = c3po.ber(4, 2, trials=480, precoders="zf")
    for name, write in {
        "a.png": lambda **force: c3po.plot(rates, "a.png", **force),
        "a.json": lambda **force: c3po.tune(
            4, 2, trials=480, iterations=1, output="a.json", **force
        ),
    }.items():
        Path(name).write_text("mine")
        with pytest.raises(c3po.InputError, match="force=True"):
            write()
        assert Path(name).read_text() == "mine"
        write(force=True)
        assert Path(name).stat().st_size > 100


@pytest.mark.parametrize(("command", "ours"), [("vectors", "h.mem"), ("export", "rtl/c3po_top.v")])
def test_force_renews_an_edited_folder_and_keeps_other_files(cli, refused, command, ours):
    words = command, "-B2", "-U2", "--top=mrtq", "--ordinary", "-o", "out"
    assert cli(*words, "--coe").status == 0
    Path("out", ours).write_text("edited")
    assert "was edited" in refused(*words)

    Path("out/mine").mkdir()
    Path("out/mine/notes.txt").write_text("mine")
    assert cli(*words, "--force").status == cli("check", "out", "--model-only").status == 0
    assert Path("out", ours).read_text() != "edited" and not list(Path().rglob("*.coe"))
    assert Path("out/mine/notes.txt").read_text() == "mine"
    assert "--force" not in Path("out/manifest.json").read_text()

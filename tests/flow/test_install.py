import sys

import pytest

from support import copy_checkout, shell

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("source", ["wheel", pytest.param("git", marks=pytest.mark.long)])
def test_an_installed_command_works_from_any_folder(tmp_path, source):
    checkout = copy_checkout(tmp_path / "checkout")
    target = f"git+{checkout.as_uri()}"
    if source == "wheel":
        built = shell(sys.executable, "-m", "build", "-o", tmp_path / "dist", cwd=checkout)
        assert built.returncode == 0, built.stderr
        (target,) = (tmp_path / "dist").glob("*.whl")
    assert shell(sys.executable, "-m", "venv", tmp_path / "env").returncode == 0
    installed = shell(tmp_path / "env/bin/pip", "install", "--no-compile", target, cwd=tmp_path)
    assert installed.returncode == 0, installed.stderr
    packages = {
        path.name for path in tmp_path.glob("env/lib/*/site-packages/c3po*") if "-" not in path.name
    }
    assert packages == {"c3po", "c3po_flow", "c3po_tb"}
    checkout.rename(tmp_path / "gone")

    command = [tmp_path / "env/bin/c3po", "sim", "-B", 32, "-U", 16]
    done = shell(*command, cwd="/", C3PO_CACHE=None, XDG_CACHE_HOME=tmp_path / "cache")
    assert (done.returncode, done.stdout.splitlines()[-1:]) == (0, ["PASS"]), done.stderr
    words = ["export", "--top=chain", "-B2", "-U2", "-o", "bundle"]
    assert shell(command[0], *words, cwd=tmp_path).returncode == 0
    sources = {file.name for file in (tmp_path / "bundle").glob("driver/*.c")}
    assert sources == {"c3po_driver.c", "c3po_frames.c", "c3po_chain_driver.c"}


@pytest.mark.signoff
def test_make_sim_sets_itself_up_under_a_path_with_a_space(tmp_path):
    checkout = copy_checkout(tmp_path / "my projects" / "c3po")
    done = shell(
        "make", "sim", "B=32", "U=16", cwd=checkout, C3PO_CACHE=None, TMPDIR=checkout.parent
    )
    assert (done.returncode, done.stdout.splitlines()[-1:]) == (0, ["PASS"]), done.stderr
    assert "cycles per iteration  42 " in done.stdout
    assert shell("git", "status", "--porcelain", cwd=checkout).stdout == ""

import os
import re
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

from support import ROOT, copy_checkout, shell

pytestmark = pytest.mark.slow
(RECIPE,) = re.findall(r"```bash\n(.*?)```", (ROOT / "docs" / "vectors.md").read_text(), re.S)


@pytest.mark.long
def test_the_recipe_for_a_users_ci_works_far_from_the_checkout(cli, tmp_path):
    checkout, project = copy_checkout(tmp_path / "checkout"), tmp_path / "project"
    built = shell(sys.executable, "-m", "build", "-o", project / "vendor", cwd=checkout)
    assert built.returncode == 0, built.stderr
    checkout.rename(tmp_path / "gone")
    assert cli("export", "--top=mrtq", "-B12", "-U12", "-o", project / "hardware" / "a").status == 0
    path = f"{Path(sys.executable).resolve().parent}{os.pathsep}{os.environ['PATH']}"
    done = shell("sh", "-ec", RECIPE, cwd=project, PATH=path, PIP_COMPILE="no")
    assert (done.returncode, done.stdout.splitlines()[-1:]) == (0, ["PASS"]), done.stderr
    assert ElementTree.parse(project / "reports" / "c3po.xml").find("*").get("tests") == "1"
    assert any(project.glob(".c3po-cache/builds/c3po_tb-*/sim"))

    installed = project.glob(".c3po-venv/lib/*/site-packages/c3po*")
    assert {p.name for p in installed if "-" not in p.name} == {"c3po", "c3po_flow", "c3po_tb"}
    c3po = project / ".c3po-venv" / "bin" / "c3po"
    words = ["sim", "-B4", "-U2", "--only=uniform", "--simulator=icarus"]
    done = shell(c3po, *words, cwd="/", C3PO_CACHE=None, XDG_CACHE_HOME=tmp_path / "cache")
    assert (done.returncode, done.stdout.splitlines()[-1:]) == (0, ["PASS"]), done.stderr
    words = ["export", "--top=chain", "-B2", "-U2", "--ordinary", "-o", "bundle"]
    assert shell(c3po, *words, cwd=tmp_path).returncode == 0
    sources = {file.name for file in (tmp_path / "bundle").glob("driver/*.c")}
    assert sources == {"c3po_driver.c", "c3po_frames.c", "c3po_chain_driver.c"}


@pytest.mark.long
def test_an_install_from_git_runs_the_regression_from_any_folder(tmp_path):
    checkout = copy_checkout(tmp_path / "checkout")
    assert shell(sys.executable, "-m", "venv", tmp_path / "env").returncode == 0
    installed = shell(tmp_path / "env/bin/pip", "install", f"git+{checkout.as_uri()}", cwd=tmp_path)
    assert installed.returncode == 0, installed.stderr
    checkout.rename(tmp_path / "gone")
    command = [tmp_path / "env/bin/c3po", "sim", "-B", 32, "-U", 16]
    done = shell(*command, cwd="/", C3PO_CACHE=None, XDG_CACHE_HOME=tmp_path / "cache")
    assert (done.returncode, done.stdout.splitlines()[-1:]) == (0, ["PASS"]), done.stderr


@pytest.mark.signoff
def test_make_sim_sets_itself_up_under_a_path_with_a_space(tmp_path):
    checkout = copy_checkout(tmp_path / "my projects" / "c3po")
    done = shell(
        "make", "sim", "B=32", "U=16", cwd=checkout, C3PO_CACHE=None, TMPDIR=checkout.parent
    )
    assert (done.returncode, done.stdout.splitlines()[-1:]) == (0, ["PASS"]), done.stderr
    assert "cycles per iteration  42 " in done.stdout
    assert shell("git", "status", "--porcelain", cwd=checkout).stdout == ""

"""Whatever goes wrong around the simulator ends in a clear message or a recovery, never a PASS."""

import os
import shutil
import signal
import subprocess
import sys
import time

import pytest

from c3po_flow import cache
from support import ROOT, edited_rtl, script, shell

SMALL = ["sim", "-B2", "-U2", "--only", "uniform"]
COMMAND = [sys.executable, "-m", "c3po_flow", *SMALL]


@pytest.mark.parametrize(
    ("missing", "words"), [("g++", []), ("make", []), ("iverilog", ["--simulator", "icarus"])]
)
def test_a_missing_tool_is_named(refused, tmp_path, monkeypatch, missing, words):
    for tool in {"g++", "make", "iverilog", "vvp"} - {missing}:
        (tmp_path / tool).symlink_to(shutil.which(tool))
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.delenv("CXX", raising=False)
    assert f"{missing} was not found; install" in refused(*SMALL, *words)


@pytest.mark.parametrize("value", ["no-such-ccache", "/nowhere/ccache --quiet"])
def test_a_missing_object_cache_is_named(refused, tmp_path, monkeypatch, value):
    monkeypatch.setenv("C3PO_CACHE", str(tmp_path))
    monkeypatch.setenv("OBJCACHE", value)
    assert f"{value.split()[0]} was not found; OBJCACHE names it" in refused(*SMALL)


def test_a_compiler_that_fails_is_reported(cli, tmp_path, monkeypatch):
    monkeypatch.setenv("CXX", str(script(tmp_path / "cxx", "echo 'error: no licence'; exit 1")))
    done = cli(*SMALL)
    assert (done.status, done.out) == (2, "") and "error: no licence" in done.err


def test_an_old_verilator_is_refused_and_never_picked_up(cli, refused, tmp_path, monkeypatch):
    old = script(tmp_path / "verilator", "echo 'Verilator 5.006 2023-01-22 rev (Debian 5.006-3)'")
    assert "5.036 or later" in refused(*SMALL, "--verilator", old)
    assert "was not found" in refused(*SMALL, "--verilator", tmp_path / "nothing")
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.setenv("VERILATOR_ROOT", str(tmp_path))
    assert "Verilator 5.48.0" in cli(*SMALL).out


def test_rtl_that_does_not_compile_is_reported(cli, tmp_path):
    done = cli(*SMALL, "--rtl-dir", edited_rtl(tmp_path, "c3po_mac.v", "endmodule", "end"))
    assert (done.status, done.out) == (2, "") and "c3po_mac.v:" in done.err


@pytest.mark.slow
def test_a_killed_build_is_made_again(tmp_path):
    rtl = edited_rtl(
        tmp_path, "c3po_mac.v", "// Complex multiply", f"// {tmp_path} Complex multiply"
    )
    # The compiler's stand-in kills the command once, as the design's first file is compiled.
    kill = f'mkdir "{tmp_path}/killed" && kill -9 "$(cat "{tmp_path}/pid")"'
    once = f'case "$*" in *Vtop__*) {kill};; esac'
    compiler = script(tmp_path / "cxx", f'{once} 2>/dev/null\nexec g++ "$@"')
    first = subprocess.Popen([*COMMAND, "--rtl-dir", rtl], env=os.environ | {"CXX": str(compiler)})
    (tmp_path / "pid").write_text(str(first.pid))
    assert first.wait() == -signal.SIGKILL
    again = shell(*COMMAND, "--rtl-dir", rtl)
    assert again.returncode == 0 and "building" in again.stderr


def test_a_damaged_cache_entry_is_made_again(tmp_path, monkeypatch):
    monkeypatch.setenv("C3PO_CACHE", str(tmp_path))

    def entry():
        return cache.cached("test", "inputs", lambda folder: (folder / "sim").write_text("whole"))

    (entry() / "sim").write_text("wh")
    assert (entry() / "sim").read_text() == "whole"


@pytest.mark.parametrize(
    ("statement", "message"),
    [("while (1) $fflush;", "made no progress for 5 s"), ("$finish;", "did not run to its end")],
)
@pytest.mark.slow
def test_a_simulation_that_hangs_or_quits_fails(cli, tmp_path, statement, message):
    rtl = edited_rtl(
        tmp_path, "c3po_job_timer.v", "endmodule", f"always @(posedge done) {statement}\nendmodule"
    )
    done = cli(
        *SMALL,
        "--simulator",
        "icarus",
        "--rtl-dir",
        rtl,
        "--timeout",
        5 if "while" in statement else 120,
    )
    assert done.status == 1 and message in done.out.splitlines()[-1]


@pytest.mark.slow
def test_an_interrupt_stops_the_simulator_too(tmp_path):
    mark = f'$fclose($fopen("{tmp_path}/hung", "w"));'
    hang = f"always @(posedge done) begin {mark} while (1) $fflush; end"
    rtl = edited_rtl(tmp_path, "c3po_job_timer.v", "endmodule", f"{hang}\nendmodule")
    env = os.environ | {"C3PO_CACHE": str(tmp_path / "cache")}
    run = subprocess.Popen(
        [*COMMAND, "--simulator", "icarus", "--rtl-dir", rtl], env=env, stderr=subprocess.PIPE
    )
    while not (tmp_path / "hung").exists() and run.poll() is None:
        time.sleep(0.05)
    children = shell("pgrep", "-P", run.pid).stdout.split()
    run.terminate()
    assert (run.communicate()[1], run.returncode) == (b"c3po: interrupted\n", 130)
    assert children and not any(os.path.exists(f"/proc/{child}") for child in children)


def test_a_read_only_install_is_never_written_to(tmp_path):
    """Permissions do not bind root, so this compares the files instead."""
    install = tmp_path / "install"
    for part in ("golden", "tb", "flow", "rtl"):
        shutil.copytree(ROOT / part, install / part, ignore=shutil.ignore_patterns("__pycache__"))
    assert shell("chmod", "-R", "a-w", install).returncode == 0
    before = sorted(install.rglob("*"))
    path = os.pathsep.join(str(install / part) for part in ("golden", "tb", "flow"))
    settings = {"cwd": install, "PYTHONPATH": path, "PYTHONDONTWRITEBYTECODE": 1}
    assert shell(*COMMAND, **settings).returncode == 0
    assert sorted(install.rglob("*")) == before

    done = shell(*COMMAND, **settings, C3PO_CACHE=install / "rtl" / "files.f" / "cache")
    assert (done.returncode, done.stdout) == (
        2,
        "",
    ) and "set C3PO_CACHE to a writable" in done.stderr
    shell("chmod", "-R", "u+w", install)

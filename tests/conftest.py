import json
import os
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import settings

from c3po_flow.cli import main
from support import DATA, ROOT

os.environ.setdefault("C3PO_CACHE", str(ROOT / "build"))
settings.register_profile("repeatable", derandomize=True, deadline=None, database=None)
settings.load_profile("repeatable")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped:
        report.outcome, report.longrepr = "failed", f"no test may skip: {report.longrepr}"
    return report


@pytest.fixture(scope="session")
def absent_tools(tmp_path_factory):
    folder = tmp_path_factory.mktemp("absent")
    for tool in ("iverilog", "vvp", "tclsh", "pgrep", "git"):
        (folder / tool).write_text(
            f"#!/bin/sh\necho error: only slow tests may use {tool}; exit 127\n"
        )
        (folder / tool).chmod(0o755)
    return folder


@pytest.fixture(autouse=True)
def _make_test_needs_no_other_tools(request, absent_tools, monkeypatch):
    if not any(map(request.node.get_closest_marker, ("slow", "long", "signoff"))):
        monkeypatch.setenv("PATH", f"{absent_tools}{os.pathsep}{os.environ['PATH']}")


@pytest.fixture
def rng():
    return np.random.default_rng(2018)


@pytest.fixture(params=["32x16_bpsk", "256x16_16qam"])
def reference(request):
    return dict(np.load(DATA / "reference" / f"{request.param}.npz"))


@pytest.fixture
def cli(capsys):
    """Runs the command in this process, so a traceback fails the test."""

    def run(*words):
        capsys.readouterr()
        status = main([str(word) for word in words])
        out, err = capsys.readouterr()
        result = json.loads(out) if "--json" in words and out else None
        return SimpleNamespace(status=status, out=out, err=err, json=result)

    return run


@pytest.fixture
def refused(cli):
    """Runs a command that must be refused with one line, and returns that line."""

    def run(*words):
        done = cli(*words)
        errors = [line for line in done.err.splitlines() if line.startswith("c3po: error: ")]
        assert (done.status, done.out, len(errors)) == (2, "", 1), done.err
        return errors[0]

    return run

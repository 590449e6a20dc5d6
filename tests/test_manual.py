"""Runs the commands and examples of the README and the manual, as they are written."""

import os
import re
import shlex
import sys
from importlib import import_module
from pathlib import Path

import matplotlib.image
import pytest

import c3po
from c3po_flow.cli.dispatch import COMMANDS
from support import ROOT, shell

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
TUTORIAL = ROOT / "docs" / "tutorial.md"
SLOW_PAGES = "vectors.md", "verification.md", "chain.md", "ofdm_core.md"
BLOCKS = [
    pytest.param(
        kind,
        code,
        id=f"{page.name}-{index}",
        marks=[pytest.mark.slow] * (page.name in SLOW_PAGES),
    )
    for page in PAGES
    if page != TUTORIAL
    for index, (kind, code) in enumerate(
        re.findall(r"^```(sh|python)\n(.*?)^```", page.read_text(), re.M | re.S)
    )
]


@pytest.mark.parametrize(("kind", "code"), BLOCKS)
def test_the_example_runs(tmp_path, kind, code):
    for folder in ("tests", "examples", "rtl"):
        (tmp_path / folder).symlink_to(ROOT / folder)
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    commands = (
        [[sys.executable, "-c", code]]
        if kind == "python"
        else [shlex.split(line, comments=True) for line in code.splitlines()]
    )
    for words in commands:
        # This is `make test`, so that command is only expanded.
        words += ["--dry-run"] * (words == ["make", "test"])
        done = shell(*words, cwd=ROOT if words[0] == "make" else tmp_path, PATH=path)
        assert done.returncode == 0 and done.stdout, done.stderr
        assert "warning" not in done.stderr.lower()


@pytest.mark.slow
def test_the_tutorial_runs_and_prints_what_it_shows(tmp_path):
    def blocks(kind):
        return "".join(re.findall(rf"^```{kind}\n(.*?)^```", TUTORIAL.read_text(), re.M | re.S))

    (tmp_path / "tests").symlink_to(ROOT / "tests")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = shell("sh", "-ec", f"exec 2>&1\n{blocks('sh')}", cwd=tmp_path, PATH=path)
    assert done.returncode == 0 and "warning" not in done.stdout and "bpsk" not in done.stdout
    printed = iter(done.stdout.splitlines())
    for shown in blocks("text").splitlines():
        assert any(line.startswith(shown) for line in printed), shown


@pytest.mark.slow
def test_the_drivers_example_compiles(cli, tmp_path):
    (example,) = re.findall(r"^```c\n(.*?)^```", (ROOT / "docs/system.md").read_text(), re.M | re.S)
    cli("export", "-B2", "-U2", "--top=axis", "--cases=0", "-o", tmp_path / "bundle")
    names = set(re.findall(r"(my_\w+)\(", example))
    theirs = "".join(f"void *{name}();" for name in names)
    theirs += "uint32_t my_read(void *, uint32_t); void my_write(void *, uint32_t, uint32_t);"
    (tmp_path / "main.c").write_text(f'#include "c3po_driver.h"\n{theirs}\n{example}')
    done = shell(
        "gcc", "-std=c99", "-Wall", "-Werror", "-Ibundle/driver", "-c", "main.c", cwd=tmp_path
    )
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        file = page.parent / (target or page.name)
        assert file.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", file.read_text(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


def test_the_manual_names_the_whole_public_surface():
    manual = "".join(page.read_text() for page in PAGES)
    assert [name for name in c3po.__all__ if f"`{name}" not in manual] == []
    for command in COMMANDS:
        flags = set(
            re.findall(
                r"--[a-z-]+", shell(sys.executable, "-m", "c3po_flow", command, "--help").stdout
            )
        )
        assert {flag for flag in flags if flag not in manual} == set(), command


@pytest.mark.parametrize(
    ("top", "page"), [("axis", "ports.md"), ("chain", "chain.md"), ("ofdm", "ofdm_core.md")]
)
def test_the_manuals_register_table_is_current(top, page):
    table = ""
    for register in import_module(f"c3po.designs.{top}.registers").MAP:
        place = [f"0x{register.address:02X}" + " + 4t" * (register.count > 1), f"`{register.name}`"]
        for f in register.fields:
            bits = f"{f.low + f.bits - 1}:{f.low}" if f.bits > 1 else f.low
            reset = "" if f.reset is None else f.reset
            cells = [*place, bits, f"`{f.name}`", f.access, reset, f.meaning]
            table, place = table + f"| {' | '.join(map(str, cells))} |\n", ["", ""]
    assert f"|---|\n{table}" in (ROOT / "docs" / page).read_text()


@pytest.mark.slow
def test_the_manuals_instance_connects_every_port(tmp_path):
    page = (ROOT / "docs/ofdm_core.md").read_text()
    (instance,) = re.findall(r"^```verilog\n(.*?)^```", page, re.M | re.S)
    (tmp_path / "mine.v").write_text(f"module mine;\n{instance}endmodule\n")
    sources = [ROOT / "rtl" / name for name in (ROOT / "rtl/files.f").read_text().split()]
    done = shell("iverilog", "-Wportbind", "-tnull", "-smine", "mine.v", *sources, cwd=tmp_path)
    assert done.returncode == 0 and "dangling" not in done.stderr, done.stderr


def test_the_manuals_diagrams_are_drawn_from_their_sources(tmp_path):
    assert shell(sys.executable, "-m", "c3po_dev.pictures", tmp_path).returncode == 0
    shown = re.findall(r"\]\(img/(\w+\.png)\)", "".join(page.read_text() for page in PAGES))
    diagrams = {
        name for name in shown if not name.startswith(("ber_", "ofdm_", "tradeoff", "designs"))
    }
    assert {file.name for file in tmp_path.iterdir()} == diagrams
    assert all(matplotlib.image.imread(file).std() > 0.05 for file in tmp_path.iterdir())

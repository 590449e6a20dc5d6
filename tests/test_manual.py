"""Runs the commands and examples of the README and the manual, as they are written."""

import os
import re
import shlex
import sys
from pathlib import Path

import matplotlib.image
import pytest

import c3po
from c3po import registry
from c3po.fixedpoint.formats import shift_even, shift_floor, shift_odd, shift_round
from c3po_dev.manual import staging, tables
from c3po_dev.manual.declarations import declarations
from c3po_flow import verilog
from c3po_flow.cli.dispatch import COMMANDS
from support import ROOT, shell

PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").glob("*.md"))]
TUTORIAL = ROOT / "docs" / "tutorial.md"
QUICK_PAGES = "data.md", "formats.md", "links.md", "python.md", "system.md"
BLOCK = re.compile(r"^```(sh|python|text)\n(.*?)^```", re.M | re.S)


def page_of(top):
    return (ROOT / "docs" / f"{top}{'_core' * (top == 'ofdm')}.md").read_text()


def shows(text, printed):
    """Each line that a page shows begins a line that was printed, in the same order."""
    lines = iter(printed.splitlines())
    return all(any(line.startswith(shown) for line in lines) for shown in text.splitlines())


@pytest.mark.parametrize(
    "page",
    [
        pytest.param(page, id=page.name, marks=[pytest.mark.slow] * (page.name not in QUICK_PAGES))
        for page in PAGES
        if page != TUTORIAL and BLOCK.search(page.read_text())
    ],
)
def test_the_examples_run_and_print_what_the_page_shows(tmp_path, page):
    for folder in ("tests", "examples", "rtl"):
        (tmp_path / folder).symlink_to(ROOT / folder)
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    printed = ""
    for kind, code in BLOCK.findall(page.read_text()):
        if kind == "text":
            assert shows(code, printed), printed
            continue
        lines = (shlex.split(line, comments=True) for line in code.splitlines())
        printed = ""
        for words in [[sys.executable, "-c", code]] if kind == "python" else lines:
            # This is `make test`, so that command is only expanded.
            words += ["--dry-run"] * (words == ["make", "test"])
            done = shell(*words, cwd=ROOT if words[0] == "make" else tmp_path, PATH=path)
            assert done.returncode == 0 and done.stdout, done.stderr
            assert "warning" not in done.stderr.lower()
            printed += done.stdout


@pytest.mark.slow
def test_the_tutorial_runs_and_prints_what_it_shows(tmp_path):
    def blocks(kind):
        return "".join(re.findall(rf"^```{kind}\n(.*?)^```", TUTORIAL.read_text(), re.M | re.S))

    (tmp_path / "tests").symlink_to(ROOT / "tests")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = shell("sh", "-ec", f"exec 2>&1\n{blocks('sh')}", cwd=tmp_path, PATH=path)
    assert done.returncode == 0 and "warning" not in done.stdout and "bpsk" not in done.stdout
    assert shows(blocks("text"), done.stdout), done.stdout


@pytest.mark.slow
def test_the_drivers_example_compiles(cli, tmp_path):
    (example,) = re.findall(r"^```c\n(.*?)^```", (ROOT / "docs/system.md").read_text(), re.M | re.S)
    cli("export", "-B2", "-U2", "--top=axis", "--ordinary", "--cases=1", "-o", tmp_path / "bundle")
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


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_generated_tables_are_current(page):
    assert tables.filled(page.read_text()) == page.read_text(), "run make tables"


@pytest.mark.parametrize("top", registry.DESIGNS)
def test_a_cores_page_has_all_that_its_user_needs(top):
    marks = tables.MARKED.findall(page_of(top))
    buses = {
        "axis": ["registers"],
        "chain": ["header", "registers"],
        "ofdm": ["header", "registers"],
    }
    kinds = ["parameters", "ports", *buses.get(top, []), "instance"]
    assert [(kind, of) for _, kind, of, _ in marks] == [(kind, top) for kind in kinds]
    assert page_of(top).count("](img/") >= 2 and "\n## Timing\n" in page_of(top)


def test_every_parameter_and_port_of_the_rtl_has_its_meaning():
    for file, source in verilog.rtl_sources().items():
        declared = declarations(source.decode())
        assert declared and [one.name for one in declared if not one.meaning] == [], file


@pytest.mark.slow
@pytest.mark.parametrize("top", registry.DESIGNS)
def test_a_cores_instance_connects_every_port_at_its_width(tmp_path, top):
    (instance,) = re.findall(r"^```verilog\n(.*?)^```", page_of(top), re.M | re.S)
    smaller = instance.replace("B = 32", "B = 6").replace("U = 16", "U = 3")
    (tmp_path / "mine.v").write_text(f"`default_nettype none\nmodule mine;\n{smaller}endmodule\n")
    sources = [ROOT / "rtl" / name for name in (ROOT / "rtl/files.f").read_text().split()]
    done = shell("iverilog", "-Wportbind", "-tnull", "-smine", "mine.v", *sources, cwd=tmp_path)
    assert (done.returncode, done.stderr) == (0, "")


def test_the_first_bench_is_shown_as_it_is():
    example = (ROOT / "examples/first_bench.py").read_text()
    assert f"```py\n{example}```" in (ROOT / "docs/own_bench.md").read_text()


def test_the_worked_roundings_are_the_models():
    def rows(head):
        table = (ROOT / "docs/formats.md").read_text().partition(head)[2].split("\n\n")[0]
        cells = (line.replace("\N{MINUS SIGN}", "-").split("|") for line in table.splitlines()[2:])
        return [[float(c) for c in row if re.fullmatch(r" [-\d.]+ ", c)] for row in cells]

    rules, number = (shift_floor, shift_round, shift_even, shift_odd), c3po.Format(4, 2)
    roundings, overflows = rows("| value | it is |"), rows("| value | saturates to |")
    assert (len(roundings), len(overflows)) == (4, 2)
    for value, *rounded in roundings:
        assert [rule(int(16 * value), 2) / 4 for rule in rules] == rounded
    for value, *kept in overflows:
        assert [rule(int(4 * value)) / 4 for rule in (number.saturate, number.wrap)] == kept


@pytest.mark.slow
@pytest.mark.parametrize(
    ("link", "is_sound"), [("docs/a.md#there", True), ("docs/a.md#gone", False), ("gone.py", False)]
)
def test_the_site_needs_no_network_and_fails_on_a_broken_link(tmp_path, link, is_sound):
    (tmp_path / "docs").mkdir()
    (tmp_path / "docs/a.md").write_text("# A\n\n## There\n\n$x^2$ in [a file](../b.py)\n")
    (tmp_path / "b.py").write_text("print('linked')\n")
    table = "| page |\n|---|\n| [A](docs/a.md) |\n"
    (tmp_path / "README.md").write_text(f"# R\n\n[x]({link})\n\n## Manual\n\n### G\n\n{table}")
    staging.stage(tmp_path / "sources", tmp_path)
    code = "import sys, pathlib; from c3po_dev.manual.site import build"
    code += "; sys.exit(not build(*map(pathlib.Path, ['sources', 'site'])))"
    assert shell(sys.executable, "-c", code, cwd=tmp_path).returncode == (not is_sound)
    page = (tmp_path / "site/docs/a.html").read_text()
    assert "<msup>" in page and not re.search(r'<(script|link|img)[^>]*"https?:', page)
    assert "linked" in (tmp_path / "site/b.py.html").read_text()


@pytest.mark.slow
def test_the_manuals_diagrams_are_drawn_from_their_sources(tmp_path):
    assert shell(sys.executable, "-m", "c3po_dev.pictures", tmp_path).returncode == 0
    shown = re.findall(r"\]\(img/(\w+\.png)\)", "".join(page.read_text() for page in PAGES))
    diagrams = {
        name for name in shown if not name.startswith(("ber_", "ofdm_", "tradeoff", "designs"))
    }
    assert {file.name for file in tmp_path.iterdir()} == diagrams
    assert all(matplotlib.image.imread(file).std() > 0.05 for file in tmp_path.iterdir())

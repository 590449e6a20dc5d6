"""The sources keep each rule, and each rule notices code that breaks it."""

import ast
import sys

import pytest

from architecture import rules
from c3po import registry
from support import ROOT, shell

FOR_TYPES = "if TYPE_CHECKING:\n    "
# For each rule, a module and code that would break the rule there.
BREACHES = {
    rules.imports_from_a_later_layer: [
        ("c3po.designs.core.model", "from c3po_tb.jobs import Job"),
        ("c3po_tb.bench", "def f():\n    import c3po_flow.tools"),
    ],
    rules.circles: [
        ("c3po.designs.chain.words", "from . import model"),
        ("c3po.designs.chain.words", FOR_TYPES + "from .hardware import ChainHardware"),
        ("c3po_tb.core.host", "def f():\n    from .bench import CoreBench"),
        ("c3po_flow.cli.dispatch", "from .. import cli"),
        ("c3po_flow.tools", "from .sim.environment import require_started"),
        ("c3po_flow.synth.area", "from ..cli import main"),
    ],
    rules.imports_from_another_design: [
        ("c3po.designs.chain.kernel", "from ..core.model import CoreModel"),
        ("c3po.designs.streaming.cycle", FOR_TYPES + "from ..axis import registers"),
        ("c3po_tb.chain.bins", "from ..axis.bins import RACES"),
        ("c3po_tb.mrtq.host", "import c3po.designs.core.cycle"),
        ("c3po_dev.designs.chain.__init__", "from ..core import CHECKS"),
        ("c3po_flow.export.drivers.chain", "from . import axis"),
    ],
    rules.stimulus_in_the_library: [
        ("c3po.designs.chain.reset_sweeps", "pass"),
        ("c3po.designs.chain.cycle", "def corners(rng): ..."),
        ("c3po.designs.chain.cycle", "noise = np.random.rand()"),
        ("c3po.designs.chain.hardware", "class ChainHost: ..."),
        ("c3po.link.trials", "def directed_cases(): ..."),
    ],
    rules.branches_on_a_design: [("c3po.link.results", "if name == 'chain': ...")],
    rules.methods_that_nothing_calls: [
        ("c3po.designs.mrtq.model", "class Model:\n    def symbol_problem(self): ...")
    ],
    rules.private_numba_outside_kernels: [
        ("c3po.link.detect", "from numba.core import cgutils"),
        ("c3po.link.detect", "numba.njit(_nrt=False)"),
    ],
}


@pytest.mark.parametrize("rule", BREACHES)
def test_the_sources_keep_the_rule(rule):
    assert rule(rules.SOURCES) == []


@pytest.mark.parametrize(
    ("rule", "module", "code"), [(rule, *one) for rule in BREACHES for one in BREACHES[rule]]
)
def test_a_breach_is_noticed(rule, module, code):
    before = rules.SOURCES.get(module, ast.parse("")).body
    assert rule(rules.SOURCES | {module: ast.Module(before + ast.parse(code).body, [])})


def test_the_library_holds_python_and_its_data_alone():
    files = (file for file in (ROOT / "golden").rglob("*") if file.is_file())
    assert {file.suffix for file in files} <= {".py", ".pyc", ".json", ".typed"}


def test_every_designs_cases_import_without_cocotb():
    modules = ", ".join(f"c3po_tb.{name}.bench" for name in registry.DESIGNS)
    done = shell(
        sys.executable, "-c", f"import sys; sys.modules['cocotb'] = None; import {modules}"
    )
    assert (done.returncode, done.stderr) == (0, "")

"""What Yosys can tell of a faulty circuit. Its answers are cached."""

from functools import cache
from pathlib import Path

from c3po.designs.hardware import Hardware
from c3po_flow import wrapper
from c3po_flow.cache import remembered, scratch
from c3po_flow.synth import yosys
from c3po_flow.tools import ToolError
from c3po_flow.verilog import Hierarchy

from . import equivalence
from .hierarchy import control_modules, modules_of, modules_under, top_with

_METHOD = Path(equivalence.__file__).read_bytes()


def has_a_loop(design: Hardware, changes: dict[str, bytes]) -> bool:
    """Within one cycle."""
    top = top_with(design, changes)

    def work() -> str:
        with scratch() as folder:
            top.write(folder)
            yosys.run([*yosys.elaborate(top), "proc", "flatten", "tee -q -o report check"], folder)
            return str("logic loop" in (folder / "report").read_text())

    return remembered("loop", top, work, "True", "False") == "True"


@cache
def _words(design: Hardware) -> bytes:
    return equivalence.words(design, top_with(design, {}))


def is_the_same(design: Hardware, changes: dict[str, bytes]) -> bool:
    """With these changes it is the very same circuit as without."""

    def work() -> str:
        try:
            return str(equivalence.words(design, top_with(design, changes)) == _words(design))
        except ToolError:
            return "unknown"

    inputs = _METHOD, top_with(design, {}), changes
    return remembered("same", inputs, work, "True", "False") == "True"


def is_equivalent(
    design: Hardware, module: str, changes: dict[str, bytes], edit: str = "", whole: bool = False
) -> bool:
    """The blocks without the fault are cut out, and within its own block the other modules."""
    control = control_modules()
    in_a_block = module not in control and any(module in modules_under(b) for b in design.BLOCKS)
    others = {*design.BLOCKS, *(m for m in modules_of(design) if in_a_block and m not in control)}
    cut = tuple(name for name in sorted(others) if not whole and module not in modules_under(name))
    faulty = Hierarchy("c3po_top", wrapper.configured(design).sources | changes)

    def work() -> str:
        return str(equivalence.proved(design, faulty, cut, edit))

    inputs = _METHOD, wrapper.configured(design), faulty, cut, edit
    return remembered("proof", inputs, work, "True") == "True"

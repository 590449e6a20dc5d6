"""`make lint` for the Verilog: Verible's format, and Verilator's -Wall at several sizes."""

import subprocess
import sys
import sysconfig
from pathlib import Path

from c3po_flow import verilog, wrapper
from c3po_flow.sim.simulators import Verilator
from c3po_flow.tools import ToolError

from .checks import by_design

DESIGNS = [design for checks in by_design().values() for design in checks.linted + checks.small]


def main(argv: list[str]) -> int:
    files = sorted(
        str(f)
        for part in ("rtl", "tb", "flow", "examples")
        for f in (verilog.ROOT / part).rglob("*.v")
    )
    verible = [str(Path(sysconfig.get_path("scripts"), "verible-verilog-format")), "--inplace"]
    verible += ["--column_limit=100", "--try_wrap_long_lines", "--failsafe_success=false"]
    if argv == ["--format"]:
        return subprocess.call([*verible, *files])
    if subprocess.call([*verible, "--verify", *files]):
        print("run 'make format'", file=sys.stderr)
        return 1
    try:
        for design in DESIGNS:
            Verilator().lint(wrapper.configured(design))
    except ToolError as error:
        print(error, file=sys.stderr)
        return 1
    print(f"Verilator -Wall: clean in {len(DESIGNS)} configurations")
    return 0


if __name__ == "__main__":
    raise SystemExit(main(sys.argv[1:]))

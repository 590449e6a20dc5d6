"""`make lint` for the Verilog: Verible's format, and Verilator's -Wall at several sizes."""

import subprocess
import sys
import sysconfig
from pathlib import Path

from c3po.designs.base import Config
from c3po.fixedpoint.formats import Formats
from c3po.precoders.registry import Precoder
from c3po_flow import verilog, wrapper
from c3po_flow.sim.simulators import Verilator
from c3po_flow.tools import ToolError

OTHER_FORMATS = "x=12/6,tau_x=12/10,h=9/6,mac_w=15/12,tree=16/13,w=13/9,mac_z=16/9,proj=11/6"
CONFIGS = [
    Config(32, 16),
    Config(2, 2),
    *(Precoder(model="axis").config(B, U) for B, U in ((32, 16), (2, 2), (15, 5))),
    Config(32, 16, "c2po"),
    Config(32, 16, "mrtq2"),
    Config(6, 3, "mrtq2"),
    Config(33, 3),
    Config(32, 32),
    Config(15, 5, tau=2**-3, rho=2.875, formats=Formats.parse(OTHER_FORMATS)),
]


def main(argv: list[str]) -> int:
    files = sorted(
        str(f) for part in ("rtl", "tb", "flow") for f in (verilog.ROOT / part).rglob("*.v")
    )
    verible = [str(Path(sysconfig.get_path("scripts"), "verible-verilog-format")), "--inplace"]
    verible += ["--column_limit=100", "--try_wrap_long_lines", "--failsafe_success=false"]
    if argv == ["--format"]:
        return subprocess.call([*verible, *files])
    if subprocess.call([*verible, "--verify", *files]):
        print("run 'make format'", file=sys.stderr)
        return 1
    try:
        for config in CONFIGS:
            Verilator().lint(wrapper.configured(config))
    except ToolError as error:
        print(error, file=sys.stderr)
        return 1
    print(f"Verilator -Wall: clean in {len(CONFIGS)} configurations")
    return 0


if __name__ == "__main__":
    raise SystemExit(main(sys.argv[1:]))

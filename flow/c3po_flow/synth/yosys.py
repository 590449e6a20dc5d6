"""Starting Yosys and nextpnr from PyPI. They are sandboxed, so they get names in one folder."""

import sysconfig
from pathlib import Path

from .. import tools
from ..verilog import Hierarchy


def program(name: str) -> str:
    path = Path(sysconfig.get_path("scripts"), f"yowasp-{name}")
    return tools.require(
        str(path) if path.exists() else path.name, f"run 'pip install {path.name}'"
    )


def run(script: list[str], folder: Path) -> None:
    (folder / "script.ys").write_text("\n".join(script) + "\n")
    tools.run_or_raise("Yosys", [program("yosys"), "-q", "-s", "script.ys"], folder)


def elaborate(verilog: Hierarchy, flags: str = "") -> list[str]:
    overrides = "".join(f" -chparam {name} {value}" for name, value in verilog.parameters.items())
    return [
        f"read_verilog -defer {flags} {' '.join(verilog.sources)}",
        f"hierarchy -check -top {verilog.top}{overrides}",
    ]

"""What Verilator's builds have in common, compiled once. It takes longer than a small design does.

Each function takes a folder that Verilator has filled, and the make command that will build it.
"""

import re
import shutil
from pathlib import Path

from .. import tools
from ..cache import cached

HEADER = "verilated_shared.h"


def _classes(folder: Path) -> str:
    return (folder / "Vtop_classes.mk").read_text()


def _switches(folder: Path) -> list[str]:
    return re.findall(r"^VM_(?:COVERAGE|TIMING|TRACE)\w* = .*", _classes(folder), re.M)


def copy_runtime(folder: Path, make: list[str], toolchain: object) -> None:
    """The objects of Verilator's own library."""
    objects = [f"{name}.o" for name in re.findall(r"^\s+(verilated\w*)", _classes(folder), re.M)]

    def fill(entry: Path) -> None:
        tools.run_or_raise("compiling Verilator's library", [*make, *objects], folder)
        for name in objects:
            shutil.copy(folder / name, entry)

    entry = cached("runtime", (toolchain, objects, _switches(folder)), fill)
    for name in objects:
        shutil.copyfile(entry / name, folder / name)


def link_header(folder: Path, make: list[str], toolchain: object, compiler_version: str) -> str:
    """Verilator's header, precompiled. Returns the compiler's options that use it, if any."""
    # For a large design Verilator precompiles a header itself, and a file can have only one.
    # GCC passes over one that does not fit, where other compilers stop.
    large = re.search(r"^VM_PARALLEL_BUILDS = 1", _classes(folder), re.M)
    if large or "Free Software Foundation" not in compiler_version:
        return ""
    (folder / HEADER).write_text('#include "verilated.h"\n')
    compiled = f"{HEADER}.gch"

    # In the order of Verilator's own rules. If a user's -O2 won there and lost here, GCC 12 would
    # take the header and crash.
    rule = f"{compiled}: ; $(CXX) $(OPT_FAST) $(CXXFLAGS) $(CPPFLAGS) -x c++-header {HEADER} -o $@"

    def fill(entry: Path) -> None:
        tools.run_or_raise(
            "compiling Verilator's header", [*make, f"--eval={rule}", compiled], folder
        )
        shutil.move(folder / compiled, entry)

    entry = cached("header", (toolchain, make, rule, _switches(folder)), fill)
    (folder / compiled).symlink_to(entry / compiled)
    return f"-include {HEADER}"

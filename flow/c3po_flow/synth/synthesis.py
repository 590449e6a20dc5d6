"""Area and timing from Yosys and nextpnr."""

import json
import re
from collections import Counter
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Any

from c3po.errors import InputError
from c3po.registry import DESIGNS

from ..cache import scratch
from ..verilog import Hierarchy
from . import floorplan, yosys
from .area import Area

TARGETS = ("xc7", "ecp5")
ECP5_MULTIPLIERS, ECP5_LUTS, ECP5_RAMS = 156, 83_640, 208
SMALL_MEMORY_BITS = 4608  # a quarter of a block RAM


@dataclass(frozen=True)
class Block:
    module: str
    instances: int
    area: Area  # of all instances together
    cell_delay_ns: float | None


@dataclass(frozen=True)
class Synthesis:
    area: Area
    blocks: list[Block]
    cell_delay_ns: float | None = None  # xc7: the longest path, without any routing
    fmax_mhz: float | None = None  # ecp5: after routing
    critical_path: str | None = None
    netlist: dict[str, bytes] | None = None


def synthesize_xc7(verilog: Hierarchy, netlist: bool = False) -> Synthesis:
    script = [
        *_prepare(verilog),
        f"synth_xilinx -family xc7 -top {verilog.top} -flatten -noiopad -noclkbuf",
    ]
    script += ["tee -q -o cells.json stat -json"]
    if netlist:
        script += ["write_verilog -noattr netlist.v", "write_file cells.v +/xilinx/cells_sim.v"]
    # Synthesis strips the cells of their delays, and sta would then miss every flip-flop's paths.
    script += ["delete =A:blackbox", "read_verilog -lib -specify +/xilinx/cells_sim.v"]
    script += [f"hierarchy -top {verilog.top}", "proc =*", "opt_expr =*", "opt_clean =*"]
    script += ["tee -q -o blocks.txt sta", "setattr -unset sta_arrival"]
    script += [*_FLATTEN, "tee -q -o whole.txt sta"]
    with scratch() as folder:
        verilog.write(folder)
        yosys.run(script, folder)
        area, blocks = _count(folder, verilog.top, _delays(folder / "blocks.txt"))
        files = {name: (folder / name).read_bytes() for name in ("netlist.v", "cells.v") if netlist}
        return Synthesis(
            area, blocks, _delays(folder / "whole.txt").get(verilog.top), netlist=files
        )


def route_ecp5(verilog: Hierarchy, shell: bytes, seed: int = 1) -> Synthesis:
    """On an LFE5U-85F of speed 8. `shell` is c3po_timing_shell around the top, not counted."""
    shelled = Hierarchy("c3po_timing_shell", verilog.sources | {"c3po_timing_shell.v": shell})
    route = ["--85k", "--speed", "8", "--package", "CABGA381"]
    route += ["--json", "netlist.json", "--report", "report.json", "--seed", str(seed)]
    route += ["--freq", "125", "--timing-allow-fail", "--lpf-allow-unconstrained"]
    route += ["--placer", "static"]
    with scratch() as folder:
        shelled.write(folder)
        for sparing in (False, True):
            yosys.run(_for_ecp5(shelled, verilog.top, sparing), folder)
            area, blocks = _count(folder, verilog.top, {})
            if area.brams <= ECP5_RAMS or area.dsps > ECP5_MULTIPLIERS:
                break
        _require_fit(area)
        netlist = json.loads((folder / "netlist.json").read_text())
        floorplan.pin_blocks(netlist["modules"]["c3po_timing_shell"]["cells"])
        (folder / "netlist.json").write_text(json.dumps(netlist))
        yosys.run_program("nextpnr-ecp5", route, folder)
        report = json.loads((folder / "report.json").read_text())
    fmax = min(clock["achieved"] for clock in report["fmax"].values())
    return Synthesis(area, blocks, fmax_mhz=round(fmax, 1), critical_path=_critical_path(report))


def _for_ecp5(shelled: Hierarchy, top: str, sparing: bool) -> list[str]:
    """`sparing` puts small memories in LUTs, to leave the block RAMs to the large ones."""
    script = [*_prepare(shelled), f"setattr -mod -set keep_hierarchy 1 {top}"]
    synthesize = "synth_ecp5 -top c3po_timing_shell -nowidelut"
    if sparing:
        shapes = (f"r:SIZE<={2**n} r:WIDTH<={SMALL_MEMORY_BITS >> n} %i" for n in range(4, 13))
        script += [f"{synthesize} -run :map_ram"]
        for shape, (style, ports) in product(shapes, {"distributed": ">0", "logic": "=0"}.items()):
            script += [f'setattr -set ram_style "{style}" {shape} r:WR_PORTS{ports} %i']
        synthesize += " -run map_ram:"
    script += [synthesize, "tee -q -o cells.json stat -json"]
    return [*script, *_FLATTEN, "write_json netlist.json"]


def _require_fit(area: Area) -> None:
    """With too many block RAMs, nextpnr would look for their places for ever."""
    needs = {
        "multipliers": (area.dsps, ECP5_MULTIPLIERS),
        "LUTs": (area.luts, ECP5_LUTS),
        "block RAMs": (area.brams, ECP5_RAMS),
    }
    for what, (needed, there) in needs.items():
        if needed > there:
            raise InputError(
                f"this needs {needed} {what}, and the ECP5-85F has {there};"
                " choose a smaller B, or --target xc7"
            )


_FLATTEN = ["setattr -mod -unset keep_hierarchy", "flatten"]


def _prepare(verilog: Hierarchy) -> list[str]:
    # Logic is not merged across the ports of a block, so the counts err on the high side.
    blocks = dict.fromkeys(block for design in DESIGNS.values() for block in design.BLOCKS)
    keep = [f"setattr -mod -set keep_hierarchy 1 A:hdlname={block}" for block in blocks]
    return [*yosys.elaborate(verilog), *keep]


def _plain(module: str) -> str:
    """The name in the Verilog, without what Yosys adds for parameters."""
    return re.findall(r"(?:^|\\)([a-z]\w*)", module)[0]


def _count(folder: Path, top: str, delays: dict[str, float]) -> tuple[Area, list[Block]]:
    stat = json.loads((folder / "cells.json").read_text())["modules"]
    modules = {
        name.removeprefix("\\"): module["num_cells_by_type"] for name, module in stat.items()
    }
    instances: Counter[str] = Counter()
    cells: dict[str, Counter[str]] = {}

    def visit(module: str, copies: int) -> None:
        instances[_plain(module)] += copies
        own = cells.setdefault(_plain(module), Counter())
        for cell, count in modules[module].items():
            if cell in modules:
                visit(cell, copies * count)
            else:
                own[cell] += copies * count

    visit(top, 1)
    blocks = [
        Block(name, instances[name], Area.of(own), delays.get(name)) for name, own in cells.items()
    ]
    return Area.of(sum(cells.values(), Counter())), sorted(
        blocks, key=lambda block: -block.area.luts
    )


def _delays(report: Path) -> dict[str, float]:
    found = re.findall(r"Latest arrival time in '(.*)' is (\d+)", report.read_text())
    return {_plain(module): int(ps) / 1000 for module, ps in sorted(found, key=lambda f: int(f[1]))}


def _critical_path(report: dict[str, Any]) -> str:
    (path,) = (
        p["path"]
        for p in report["critical_paths"]
        if "posedge" in p["from"] and "posedge" in p["to"]
    )
    routing = sum(step["delay"] for step in path if step["type"] == "routing")
    logic = sum(step["delay"] for step in path) - routing
    ends = path[0]["to"]["cell"], path[-1]["to"]["cell"]
    start, end = (re.sub(r"^top\.core\.|_(TRELLIS|LUT4|CCU2C|MULT18).*", "", cell) for cell in ends)
    return f"{start} to {end}: {logic:.1f} ns of logic and {routing:.1f} ns of routing"

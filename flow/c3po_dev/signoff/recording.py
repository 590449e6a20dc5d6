"""The pins of `c3po sim`, recorded from host and cycle model, and replayed with no Python.

A host never looks at the RTL, so a replay is the regression at its ports, only far quicker.
"""

import hashlib
import re
import shutil
from bisect import bisect
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from pathlib import Path

import numpy as np

from c3po.designs.hardware import Hardware, Port
from c3po.fixedpoint.packing import pack
from c3po_flow import tools
from c3po_flow.cache import scratch
from c3po_flow.sim.simulators import Icarus, Verilator
from c3po_flow.verilog import Hierarchy
from c3po_tb.bench import bench_for
from c3po_tb.jobs import Case

from .verilog_faults import with_zero_power_up

BENCH = Path(__file__).with_name("c3po_replay.v.in").read_text()
EQUAL, SILENT = "equal", "silent"
SILENCE_S = 10  # it prints as it goes, so this is a loop within one cycle, or a very slow design
BUILD_S = 30  # a longer build under Icarus is a loop at elaboration


def _ports(design: Hardware, direction: str) -> list[Port]:
    return [port for port in design.ports()[1:] if port.direction == direction]


def record(design: Hardware, case: Case, seed: int = 1) -> Iterator[bytes]:
    """For each cycle: the inputs, the expected outputs, and which of their bits count."""
    model, host = design.cycle_model(), bench_for(design).host(case, seed)
    host.with_bins = False
    inputs, outputs = _ports(design, "input"), _ports(design, "output")
    input_bits, output_bits = (sum(port.bits for port in ports) for ports in (inputs, outputs))
    size = (input_bits + 2 * output_bits + 7) // 8
    for cycle, pins in enumerate(host):
        given = expected = mask = 0
        for port in inputs:
            given = given << port.bits | pins[port.name]
        levels = model.outputs() if cycle else {}  # the first cycle is the reset
        for port in outputs:
            value = levels.get(port.name)
            word = pack(value, port.bits // value.size) if isinstance(value, np.ndarray) else value
            expected = expected << port.bits | (word or 0)
            mask = mask << port.bits | ((1 << port.bits) - 1) * (word is not None)
        if cycle:
            model.clock(pins)
        yield ((given << output_bits | expected) << output_bits | mask).to_bytes(size, "big")


@dataclass(frozen=True)
class Recording:
    design: Hardware
    file: Path
    ends: dict[str, int]  # for each case, the cycles up to its end
    digest: str

    @classmethod
    def of(
        cls, design: Hardware, cases: list[Case], file: Path, most_cycles: int | None = None
    ) -> "Recording":
        """With `most_cycles`, of the first case and as many more as fit."""
        cycles, ends = list[bytes](), dict[str, int]()
        for case in cases:
            more = list(islice(record(design, case), most_cycles if cycles else None))
            if cycles and most_cycles and len(cycles) + len(more) >= most_cycles:
                break
            cycles += more
            ends[case.name] = len(cycles)
        file.write_bytes(pins := b"".join(cycles))
        return cls(design, file, ends, hashlib.sha256(BENCH.encode() + pins).hexdigest())

    @cached_property
    def mismatches(self) -> dict[str, tuple[str, ...]]:
        """Each answer of a replay that is a mismatch, and the cases that have run by then."""
        names = tuple(self.ends)
        return {f"a mismatch in {name}": names[: n + 1] for n, name in enumerate(names)}

    def build(
        self, sources: dict[str, bytes], folder: Path, quick: bool, select: bool = False
    ) -> list[str]:
        """`quick` builds with Icarus, which starts sooner. With `select` the top has `fault`."""
        links, widths = [f".{self.design.ports()[0].name}(clk)", *[".fault(fault)"] * select], {}
        for name, direction in (("given", "input"), ("actual", "output")):
            widths[direction] = 0
            for port in reversed(_ports(self.design, direction)):
                links.append(f".{port.name}({name}[{widths[direction]}+:{port.bits}])")
                widths[direction] += port.bits
        text = BENCH.replace("/* @LINKS@ */", ", ".join(links))
        sources = sources | {"c3po_replay.v": text.encode()}
        sizes = {"INPUTS": widths["input"], "OUTPUTS": widths["output"]}
        if quick:
            sources = {name: with_zero_power_up(source) for name, source in sources.items()}
            bench = Hierarchy("c3po_replay", sources, sizes)
            *runner, program = Icarus(BUILD_S).bench_command(bench)
        else:
            runner = []
            program = str(Verilator().build(Hierarchy("c3po_replay", sources, sizes), []))
        # Thousands of builds that are used once would only fill the cache.
        moved = shutil.copy(program, folder)
        shutil.rmtree(Path(program).parent, ignore_errors=True)
        return [*runner, str(moved), "+verilator+rand+reset+2", "+verilator+seed+2"]

    def replay(self, command: list[str], fault: int = 0) -> str:
        """Gives one of `mismatches`, EQUAL, SILENT, or "unknown" for an X or a crash."""
        with scratch() as folder:
            (folder / "pins.bin").symlink_to(self.file)
            try:
                tools.run([*command, f"+fault={fault}"], folder, folder / "log", timeout=SILENCE_S)
            except tools.Hung:
                return SILENT
            printed = (folder / "log").read_text()
        ends = list(self.ends.values())
        if mismatch := re.search(r"^mismatch (\d+)$", printed, re.M):
            return list(self.mismatches)[bisect(ends, int(mismatch[1]))]
        return EQUAL if f"equal {ends[-1]}" in printed.splitlines() else "unknown"

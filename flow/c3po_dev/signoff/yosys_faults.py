"""Faults from Yosys's `mutate`: one bit at one port of one cell is stuck, inverted or crossed."""

import re
import shlex
from collections import Counter
from dataclasses import dataclass

from c3po.designs.hardware import Hardware
from c3po_flow import wrapper
from c3po_flow.cache import scratch
from c3po_flow.synth import yosys

from .equivalence import prepare


@dataclass(frozen=True)
class NetlistFault:
    file: str
    name: str
    command: str
    number: int  # on the netlist's port `fault`, where 0 is none


def netlist_with_faults(
    design: Hardware, count: int, seed: int
) -> tuple[bytes, list[NetlistFault]]:
    top, faults, seen = wrapper.configured(design), list[NetlistFault](), Counter[str]()
    with scratch() as folder:
        top.write(folder)
        yosys.run([*prepare(top), f"mutate -list {count} -seed {seed} -o faults.ys"], folder)
        for number, command in enumerate((folder / "faults.ys").read_text().splitlines(), 1):
            words = shlex.split(command, posix=False)[1:]
            given = dict(zip(words[::2], words[1::2], strict=True))
            file = re.findall(r"c3po_\w+", given["-module"])[0] + ".v"
            cell = "" if given["-cell"].startswith("$") else given["-cell"] + "."
            places = re.findall(rf"{file}[:$](\d+)", given["-cell"] + command)
            line = top.sources[file].decode().splitlines()[int(places[0]) - 1] if places else ""
            port = f"{cell}{given['-port']}[{given['-portbit']}]"
            name = f"{file}: {' '.join(line.partition('//')[0].split())} [{given['-mode']} {port}]"
            seen[name] += 1
            name += f" ({seen[name]})" * (seen[name] > 1)
            faults.append(NetlistFault(file, name, command, number))
        edits = [f"{fault.command} -ctrl fault 16 {fault.number}" for fault in faults]
        yosys.run([*prepare(top), *edits, "write_verilog -noattr netlist.v"], folder)
        return (folder / "netlist.v").read_bytes(), faults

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

# Yosys gives every read port of a memory two resets. Ours have none, and it cannot write such a
# fault as Verilog, so one from a second list takes its place.
_NO_SUCH_PIN = re.compile(r"-port RD_[AS]RST\b")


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
        lists = [f"mutate -list {count} -seed {seed + n} -o faults{n}.ys" for n in range(2)]
        yosys.run([*prepare(top), *lists], folder)
        drawn = "".join((folder / f"faults{n}.ys").read_text() for n in range(2)).splitlines()
        commands = [command for command in dict.fromkeys(drawn) if not _NO_SUCH_PIN.search(command)]
        for number, command in enumerate(commands[:count], 1):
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

"""Proves with Yosys and its ABC that a fault changes no output, for any inputs after a reset.

Registers power up as zero, and all must be on the one clock. Blocks that the fault is not in are
cut out: their inputs must be equal on both sides, and their outputs may then be anything.
"""

import json
import re
from collections.abc import Collection
from functools import cache
from pathlib import Path

from c3po.designs.hardware import Hardware
from c3po_flow import tools, wrapper
from c3po_flow.cache import scratch
from c3po_flow.synth import yosys
from c3po_flow.verilog import Hierarchy

SECONDS = 5  # for the search for an invariant
CONFLICTS = 30_000  # with ABC's default, a multiplier's register is not even matched to its copy
Files = dict[str, bytes]  # by suffix
_DUMMY = "module dummy(input a, b, output y); assign y = a & b; endmodule"


def prepare(top: Hierarchy) -> list[str]:
    """The netlist that `mutate` names its cells in."""
    return [*yosys.elaborate(top), "prep -top c3po_top"]


def _on_one_clock(design: Hardware) -> list[str]:
    """Fails unless that is so. The files for a proof have no clocks, and would hide a fault."""
    clocked = "t:*dff* t:$memwr* %u"
    return [
        f"select -assert-none {clocked} w:{design.ports()[0].name} %a %co1:+[CLK] %d",
        f"select -assert-none {clocked} r:CLK_POLARITY<1 %i",
    ]


def _guard(design: Hardware) -> str:
    """c3po_top, reset in its first cycle, with each payload hidden while it is not valid."""
    (reset, level), (clock, *ports) = design.RESET, design.ports()
    valids = [port.name for port in ports if port.name.endswith("valid")]
    lines = ["reg started = 0;", f"always @(posedge {clock.name}) started <= 1;"]
    links = [f".{clock.name}({clock.name})"]
    for port in ports:
        lines.append(f"{port.direction} [{port.bits - 1}:0] {port.name};")
        if port.direction == "input":
            value = f"started ? {reset} : 1'b{level}" if port.name == reset else port.name
            links.append(f".{port.name}({value})")
            continue
        handshake = port.name.endswith(("valid", "ready"))
        shown = ["started", *(v for v in valids if not handshake and port.name.startswith(v[:-5]))]
        lines.append(f"wire [{port.bits - 1}:0] raw_{port.name};")
        lines.append(f"assign {port.name} = {' && '.join(shown)} ? raw_{port.name} : 0;")
        links.append(f".{port.name}(raw_{port.name})")
    names = ", ".join(port.name for port in design.ports())
    body = "\n".join([f"input {clock.name};", *lines, f"c3po_top top ({', '.join(links)});"])
    return f"module guard ({names});\n{body}\nendmodule\n"


def _flattened(design: Hardware, top: Hierarchy, before: list[str], after: list[str]) -> Files:
    """The files that a script writes, which has the guarded top flattened in its middle."""
    flatten = ["read_verilog guard.v", "hierarchy -top guard", "proc", "flatten"]
    with scratch() as folder:
        top.write(folder)
        (folder / "guard.v").write_text(_guard(design))
        yosys.run([*before, *flatten, "tee -q -o out.check check", *after], folder)
        files = {file.suffix[1:]: file.read_bytes() for file in folder.glob("out.*")}
    if b"conflicting drivers" in files["check"]:
        raise tools.ToolError("a signal has two drivers, and the circuit would keep only one")
    return files


def words(design: Hardware, top: Hierarchy) -> bytes:
    """The whole circuit in words, as BTOR2, with the names of its ports alone.

    That is several times quicker to make than gates, and a changed constant often leaves it as is.
    """
    after = [
        *_on_one_clock(design),
        "memory_collect",
        "dffunmap",
        "opt_clean -purge",
        "rename -hide",
        "write_btor out.btor",
    ]
    btor = _flattened(design, top, yosys.elaborate(top), after)["btor"]
    return re.sub(rb" *;.*", b"", btor)


def _circuit(
    design: Hardware, top: Hierarchy, cut: Collection[str], edit: str = ""
) -> tuple[bytes, set[str]]:
    """As AIGER, and the blocks that were cut, whose names stand for their parameters."""
    before = [*prepare(top), edit] if edit else yosys.elaborate(top)
    before += [f"blackbox A:hdlname={name}" for name in cut]
    after = ["tee -q -o out.json stat -json", "expose -evert t:*c3po_*" * bool(cut)]
    after += [
        "memory_collect",
        "opt_clean",
        "memory_map",
        *_on_one_clock(design),
        "setundef -zero -undriven",
        "techmap",
        "dffunmap",
    ]
    after += ["setundef -zero -init", "aigmap", "write_aiger -symbols out.aig"]
    files = _flattened(design, top, before, after)
    cells = json.loads(files["json"])["modules"]["\\guard"]["num_cells_by_type"]
    return files["aig"], {f"{kind} {n}" for kind, n in cells.items() if "c3po_" in kind}


@cache
def _sound_circuit(
    design: Hardware, cut: tuple[str, ...], prepared: bool
) -> tuple[bytes, set[str]]:
    return _circuit(design, wrapper.configured(design), cut, "check" * prepared)


def _abc(commands: str, folder: Path) -> None:
    """PyPI's Yosys has ABC only inside its `abc` pass, so the commands run beside a dummy."""
    (folder / "dummy.v").write_text(_DUMMY)
    script = f"write_blif dummy.blif; {commands}; read_blif dummy.blif; strash; map\n"
    (folder / "prove.abc").write_text(script)
    yosys.run(["read_verilog dummy.v", "techmap", "abc -script prove.abc"], folder)


def proved(design: Hardware, faulty: Hierarchy, cut: tuple[str, ...], edit: str = "") -> bool:
    """`edit` is a command that makes the fault, if it is not in the sources."""
    try:
        (sound, blocks), (other, its_blocks) = (
            _sound_circuit(design, cut, bool(edit)),
            _circuit(design, faulty, cut, edit),
        )
        if blocks != its_blocks:
            changed = {re.findall(r"c3po_\w+", kind)[0] for kind in blocks ^ its_blocks}
            return proved(design, faulty, tuple(name for name in cut if name not in changed), edit)
        if sound == other:
            return True
        with scratch() as folder:
            (folder / "sound.aig").write_bytes(sound)
            (folder / "faulty.aig").write_bytes(other)
            merge = (
                f"miter sound.aig faulty.aig; scleanup; lcorr -C {CONFLICTS}; &get; &scorr; &put"
            )
            _abc(f"{merge}; write_aiger rest.aig; pdr -T {SECONDS}; write_status status", folder)
            # Merging equal signals often leaves no register, no gate and the output 0.
            nothing_left = re.match(rb"aig \d+ \d+ 0 1 0\n0\n", (folder / "rest.aig").read_bytes())
            return bool(nothing_left) or (folder / "status").read_text().startswith("snl_UNSAT")
    except tools.ToolError:
        return False

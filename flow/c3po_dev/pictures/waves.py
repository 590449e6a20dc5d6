"""Timing diagrams, in WaveDrom's notation: a character for each cycle."""

from functools import partial
from typing import Any

from schemdraw import Drawing, logic

Signal = dict[str, Any]


def _signal(name: str, wave: str, *data: str) -> Signal:
    return {"name": name, "wave": wave, "data": list(data)}


def diagram(signals: list[Signal], cycle_width: float) -> Drawing:
    drawing = Drawing(canvas="matplotlib", show=False, margin=0.4)
    waves = {"signal": signals, "config": {"hscale": cycle_width}}
    drawing.add(logic.TimingDiagram(waves, ygap=0.25, risetime=0.08, fontsize=11, datafontsize=10))
    return drawing


# c3po_core takes a symbol vector and runs a job, for U = 4.
JOB = [
    _signal("clk", "p.....|...."),
    _signal("load_h, load_x", "01...0|...."),
    _signal("load_row", "x3...x|....", "U"),
    _signal("load_col", "x3333x|....", *"0123"),
    _signal("h_data, x_data", "x3...x|....", "v^H and the first x"),
    _signal("start", "0...10|...."),
    _signal("ready", "1....0|.1.."),
    _signal("done", "0.....|.10."),
    _signal("phases", "2.....|.4..", "the last job's", "this job's"),
]
# c3po_mrtq takes the last entry of H and runs a job, for U = 4.
MRTQ_JOB = [
    _signal("clk", "p........"),
    _signal("load_h", "10......."),
    _signal("load_row, load_col", "3x.......", "3, 3"),
    _signal("h_data", "3x.......", "H"),
    _signal("start", "010......"),
    _signal("s", "x4x......", "s"),
    _signal("ready", "1.0....1."),
    _signal("done", "0......10"),
    _signal("phases", "2......4.", "the last job's", "this job's"),
]
# One iteration of C3PO for U = 4 and L = 1.
ITERATION = [
    _signal("cycle", "2" * 19, *map(str, range(18)), "0"),
    _signal("operand", "z3333zzz4....zzzzzz", *"0123", "w"),
    _signal("product", "zz3333zzz44444zzzzz", *"012301234"),
    _signal("accumulator", "zzz3333zzz44444zzzz", *"012301234"),
    _signal("adder tree", "zzzzzzz3zzzzzzzzzzz", "w"),
    _signal("projection", "zzzzzzzzzzzzzzz5555", *"1234"),
]
# Two vectors share the streaming core's arrays.
SLOTS = [
    _signal("cycles", "2222222", *["U + 1"] * 2, *["U"] * 2, *["U + 1"] * 2, "U"),
    _signal("vector A", "5z3z4z3", "H^H s", "w", "z", "w"),
    _signal("vector B", "z4z3z4z", "z", "w", "z"),
]
DRAWINGS = {
    "job": partial(diagram, JOB, 1),
    "mrtq_job": partial(diagram, MRTQ_JOB, 1),
    "iteration": partial(diagram, ITERATION, 0.7),
    "slots": partial(diagram, SLOTS, 1.6),
}

"""Timing diagrams of the cores with streams. Every level in them comes from the cycle model."""

from collections import deque
from collections.abc import Iterator
from functools import partial
from itertools import product
from typing import Any, NamedTuple

from schemdraw import Drawing

from c3po import registry
from c3po.designs.streaming.hardware import StreamHardware
from c3po.designs.streaming.register_map import HEADER
from c3po.options import Settings
from c3po.waveform import Carrier

from .waves import Signal, diagram

STREAMS = {"s_axis_h_t": "3", "s_axis_s_t": "4", "m_axis_phases_t": "5"}  # and each one's colour


class Beat(NamedTuple):
    label: str  # a beat with none is left out of the diagram
    last: bool


Cycle = dict[str, Any]  # by port: a level, or for tdata the label of a valid beat


def _frames(*frames: list[str]) -> deque[Beat]:
    return deque(Beat(label, n == len(f) - 1) for f in frames for n, label in enumerate(f))


def _cycles(design: StreamHardware, beats: list[deque[Beat]]) -> Iterator[Cycle]:
    """Symbols are offered with the last beat of H. The first phases wait a cycle for `tready`."""
    model, (h, s, phases), held_back = design.cycle_model(), beats, False
    pins = {port.name: 0 for port in design.ports()} | {"aresetn": 1}
    pins["s_axis_h_tdata"] = HEADER.word(NUMBER=0, FRAMES=1)  # in every beat, as no value is shown
    model.clock(pins)
    while phases:
        for prefix, queue, offered in (("s_axis_h_t", h, h), ("s_axis_s_t", s, s and len(h) < 2)):
            pins[prefix + "valid"], pins[prefix + "last"] = (
                bool(offered),
                bool(offered) and queue[0].last,
            )
        outputs: Cycle = model.outputs()
        pins["m_axis_phases_tready"] = held_back
        held_back |= outputs["m_axis_phases_tvalid"]
        cycle: Cycle = pins | outputs
        for prefix, queue in zip(STREAMS, beats, strict=True):
            cycle[prefix + "data"] = queue[0].label if cycle[prefix + "valid"] else None
            if cycle[prefix + "valid"] and cycle[prefix + "ready"]:
                queue.popleft()
        model.clock(pins)
        yield cycle


def _signal(name: str, colour: str, cycles: list[Cycle | None]) -> Signal:
    """None is a gap in time."""
    wave, labels, before = "", list[str](), object()
    for cycle in cycles:
        value = before if cycle is None else cycle[name]
        if cycle is None or value == before:
            wave += "." if cycle else "|"
        elif value is None:
            wave += "x"
        elif isinstance(value, str):
            wave, labels = wave + colour, [*labels, value]
        else:
            wave += "1" if value else "0"
        before = value
    return {"name": name, "wave": wave, "data": labels}


def _draw(top: str, settings: Settings, h: list[str], *frames: list[list[str]]) -> Drawing:
    design = registry.design(top, None, 4 if settings.waveform.is_flat else 2, 2, settings)
    assert isinstance(design, StreamHardware)
    h = ["header", *["CTRL", "PASS0", "PASS1"][: design.channel_settings], *h]
    every = list(_cycles(design, [_frames(h), *(_frames(*of_stream) for of_stream in frames)]))
    moves = [any(c[p + "data"] and c[p + "ready"] for p in STREAMS) for c in every]
    shown = list[Cycle | None]()
    for index, cycle in enumerate(every):
        if any(moves[max(index - 1, 0) : index + 2]):
            shown.append(cycle)
        elif shown[-1]:
            shown.append(None)
    groups = [[{"name": "aclk", "wave": "p" + "".join(".|"[not c] for c in shown[1:])}]]
    for prefix, colour in STREAMS.items():
        names = (prefix + name for name in ("valid", "ready", "data", "last"))
        groups.append([_signal(name, colour, shown) for name in names])
    return diagram([signal for group in groups for signal in group], 1.0)


FLAT_H = [f"H{user}:{antennas}" for user, antennas in product("01", ("0,1", "2,3"))]
VECTORS = [["a0", "a1"], ["b0", "b1"]]
PHASES = [["a:0,1", "a:2,3"], ["b:0,1", "b:2,3"]]
OFDM_H = [f"k{subcarrier} b{antenna}" for subcarrier, antenna in product("01", "01")]
SAMPLES = ["59", "60", *[""] * 66, "63"]  # behind the longer prefix, of 5 samples
DRAWINGS = {
    "frames_axis": partial(_draw, "axis", Settings(), FLAT_H, VECTORS[:1], PHASES[:1]),
    "frames_chain": partial(
        _draw, "chain", Settings(), FLAT_H, [VECTORS[0] + VECTORS[1]], [PHASES[0] + PHASES[1]]
    ),
    "frames_ofdm": partial(
        _draw,
        "ofdm",
        Settings(waveform=Carrier(64, 2).waveform()),
        OFDM_H,
        [["k0", "k1"]],
        [SAMPLES],
    ),
}

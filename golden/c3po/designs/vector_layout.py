"""The files and the manifest's keys that every design's vector sets have."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..arrays import Ints
from ..fixedpoint.formats import Formats
from ..fixedpoint.memory import Memory
from .hardware import Hardware, Memories
from .load import Load


def channel_inputs(design: Hardware, loads: Sequence[Load]) -> Memories:
    """A channel is stored, and loaded, only when it or its settings change."""
    channels = [load.matrix[: design.channel_rows] for load in loads]
    counts = [load.iterations for load in loads]
    new = [
        i == 0
        or not np.array_equal(H, channels[i - 1])
        or loads[i].settings != loads[i - 1].settings
        for i, H in enumerate(channels)
    ]
    stored = np.array([H for H, is_new in zip(channels, new, strict=True) if is_new], np.int64)
    what = "H by channel" if design.channel_rows == design.U else "H and W by channel, matrix"
    return {
        "h": Memory.complex(f"{what}, user and antenna", design.model.formats.h, stored),
        "jobs": Memory.unsigned(
            "one word for each job", 8, iterations=np.array(counts), new_channel=np.array(new)
        ),
    }


def symbol_inputs(design: Hardware, loads: Sequence[Load]) -> Memories:
    s = np.array([load.vector for load in loads], np.int64)
    symbols = Memory.complex("symbols by job and user", design.model.SYMBOLS, s)
    return channel_inputs(design, loads) | {"s": symbols}


def channel_settings(inputs: Memories, loads: Sequence[Load]) -> Memory:
    firsts = (load for load, new in zip(loads, inputs["jobs"].values[:, 1], strict=True) if new)
    words = [word for load in firsts for word in load.settings]
    return Memory.unsigned("CONTROL and each PASS, by channel", 32, data=np.array(words))


def job_channels(design: Hardware, inputs: Memories) -> tuple[Ints, Ints]:
    """The stored channels, and the one that each job uses."""
    H = inputs["h"].values.reshape(-1, design.channel_rows, design.B, 2)
    return H, np.cumsum(inputs["jobs"].values[:, 1]) - 1


def outputs(design: Hardware, x: Memory, phases: Ints, iterations: Ints, wrapped: Ints) -> Memories:
    cycles = np.array([design.latency(count) for count in iterations])
    order = "by job, sample and antenna" if design.model.WIDEBAND else "by job and antenna"
    each = "one word for each job"
    return {
        "x": x,
        "phases": Memory.unsigned(order, design.model.phase_bits, phase=phases),
        "results": Memory.unsigned(each, design.RESULT_BITS, cycles=cycles, overflow=wrapped),
    }


def description(design: Hardware, **constants: float) -> dict[str, Any]:
    """The keys that every manifest has, with the design's own constants before the formats."""
    identity = {"top": design.TOP, "algo": design.model.algo, "B": design.B, "U": design.U}
    formats = {name: str(value) for name, value in design.model.own_formats.items()}
    return identity | constants | {"formats": formats}


def described_formats(manifest: dict[str, Any]) -> Formats:
    return Formats.parse(",".join(f"{name}={value}" for name, value in manifest["formats"].items()))

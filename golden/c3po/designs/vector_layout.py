"""The files that every design's vector sets have."""

from collections.abc import Sequence

import numpy as np

from ..arrays import Ints
from ..fixedpoint.memory import Memory
from .base import Design, Memories
from .load import Load


def channel_inputs(design: Design, loads: Sequence[Load]) -> Memories:
    """A channel is stored, and loaded, only when it or its settings change."""
    channels, counts = (
        [load.matrix[: design.U] for load in loads],
        [load.iterations for load in loads],
    )
    new = [
        i == 0
        or not np.array_equal(H, channels[i - 1])
        or loads[i].registers != loads[i - 1].registers
        for i, H in enumerate(channels)
    ]
    stored = np.array([H for H, is_new in zip(channels, new, strict=True) if is_new], np.int64)
    return {
        "h": Memory.complex("H by channel, user and antenna", design.formats.h, stored),
        "jobs": Memory.unsigned(
            "one word for each job", 8, iterations=np.array(counts), new_channel=np.array(new)
        ),
    }


def symbol_inputs(design: Design, loads: Sequence[Load]) -> Memories:
    s = np.array([load.vector for load in loads], np.int64)
    symbols = Memory.complex("symbols by job and user", design.SYMBOLS, s)
    return channel_inputs(design, loads) | {"s": symbols}


def job_channels(design: Design, inputs: Memories) -> tuple[Ints, Ints]:
    """The stored channels, and the one that each job uses."""
    H = inputs["h"].values.reshape(-1, design.U, design.B, 2)
    return H, np.cumsum(inputs["jobs"].values[:, 1]) - 1


def outputs(design: Design, x: Memory, phases: Ints, iterations: Ints, wrapped: Ints) -> Memories:
    cycles = np.array([design.latency(count) for count in iterations])
    return {
        "x": x,
        "phases": Memory.unsigned("by job and antenna", design.phase_bits, phase=phases),
        "results": Memory.unsigned("one word for each job", 16, cycles=cycles, overflow=wrapped),
    }

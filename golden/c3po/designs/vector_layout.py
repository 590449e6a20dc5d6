"""What the files of a vector set hold, and how its outputs follow from its inputs."""

from typing import Protocol

import numpy as np

from ..arrays import Ints
from ..vectors.memory import Memory
from .axis import model as stream
from .axis import registers
from .base import Config
from .cases import Job, symbol_format
from .core import model as fixed
from .mrtq import model as mrtq

Memories = dict[str, Memory]


class Contents(Protocol):
    """Every design has `h`, `jobs`, `x`, `phases` and `results`, and inputs of its own."""

    def inputs(self, config: Config, jobs: list[Job]) -> Memories: ...

    def outputs(self, config: Config, inputs: Memories) -> Memories: ...


def shared_inputs(config: Config, channels: list[Ints], iterations: list[int]) -> Memories:
    """A channel is stored, and loaded, only when it changes."""
    new = [i == 0 or not np.array_equal(H, channels[i - 1]) for i, H in enumerate(channels)]
    stored = np.array([H for H, is_new in zip(channels, new, strict=True) if is_new], np.int64)
    return {
        "h": Memory.complex("H by channel, user and antenna", config.formats.h, stored),
        "jobs": Memory.unsigned(
            "one word for each job", 8, iterations=np.array(iterations), new_channel=np.array(new)
        ),
    }


def job_channels(config: Config, inputs: Memories) -> tuple[Ints, Ints]:
    """The stored channels, and the one that each job uses."""
    H = inputs["h"].values.reshape(-1, config.U, config.B, 2)
    return H, np.cumsum(inputs["jobs"].values[:, 1]) - 1


def batches(config: Config, keys: Ints) -> list[slice]:
    """Runs of jobs with the same key, short enough for the readable model."""
    size = max(2**17 // (config.B * config.U), 1)
    starts = [i for i in range(len(keys)) if i % size == 0 or keys[i] != keys[i - 1]]
    return [slice(*ends) for ends in zip(starts, [*starts[1:], len(keys)], strict=False)]


def shared_outputs(
    config: Config, x: Memory, phases: Ints, cycles: list[int], wrapped: Ints
) -> Memories:
    return {
        "x": x,
        "phases": Memory.unsigned("by job and antenna", config.phase_bits, phase=phases),
        "results": Memory.unsigned(
            "one word for each job", 16, cycles=np.array(cycles), overflow=wrapped
        ),
    }


def traced_outputs(config: Config, traces: list[fixed.Trace], cycles: list[int]) -> Memories:
    def joined(parts: list[Ints]) -> Ints:
        return np.concatenate([np.zeros(0, np.int64), *(part.ravel() for part in parts)])

    updates = [np.stack([step.x for step in t.iterations], axis=1) for t in traces if t.iterations]
    x = Memory.complex("x by job, iteration and antenna", config.formats.x, joined(updates))
    wrapped = joined([trace.overflows.wrapped.astype(np.int64) for trace in traces])
    return shared_outputs(config, x, joined([trace.phases for trace in traces]), cycles, wrapped)


class CoreContents:
    def inputs(self, config: Config, jobs: list[Job]) -> Memories:
        f = config.formats
        v, x = (
            np.array(rows, np.int64) for rows in ([j.Hbar[-1] for j in jobs], [j.x for j in jobs])
        )
        return shared_inputs(
            config, [job.Hbar[:-1] for job in jobs], [job.iterations for job in jobs]
        ) | {
            "v": Memory.complex("the row v^H by job and antenna", f.h, v),
            "x0": Memory.complex("the first x by job and antenna", f.x, x),
        }

    def outputs(self, config: Config, inputs: Memories) -> Memories:
        H, channel = job_channels(config, inputs)
        v, x = (inputs[name].values.reshape(-1, config.B, 2) for name in ("v", "x0"))
        iterations, traces = inputs["jobs"].values[:, 0], []
        for part in batches(config, iterations):
            Hbar = np.concatenate([H[channel[part]], v[part, None]], axis=1)
            traces.append(fixed.run(config, Hbar, x[part], iterations[part.start]))
        return traced_outputs(config, traces, [config.latency(n) for n in iterations])


class SymbolInputs:
    def inputs(self, config: Config, jobs: list[Job]) -> Memories:
        s = np.array([job.x for job in jobs], np.int64)
        shared = shared_inputs(config, [job.Hbar for job in jobs], [job.iterations for job in jobs])
        return shared | {"s": Memory.complex("symbols by job and user", symbol_format(config), s)}


class AxisContents(SymbolInputs):
    def outputs(self, config: Config, inputs: Memories) -> Memories:
        assert config.schedule
        (H, channel), s = job_channels(config, inputs), inputs["s"].values.reshape(-1, config.U, 2)
        traces = [
            stream.run(config, H[channel[part]], s[part]) for part in batches(config, 0 * channel)
        ]
        cycles = [config.latency(len(config.schedule.tau))] * len(s)
        writes = np.array(registers.program(config.schedule, config.tau_shift))
        program = Memory.unsigned(
            "the writes that set the schedule", 24, data=writes[:, 1], address=writes[:, 0]
        )
        return traced_outputs(config, traces, cycles) | {"registers": program}


class MrtqContents(SymbolInputs):
    def outputs(self, config: Config, inputs: Memories) -> Memories:
        H, channel = job_channels(config, inputs)
        sums = mrtq.sums(H[channel], inputs["s"].values.reshape(-1, config.U, 2)).reshape(-1, 2)
        frac = config.formats.h.frac + mrtq.SYMBOLS.frac
        x = Memory("H^H s by job and antenna", ("re", "im"), mrtq.sum_bits(config), frac, sums)
        return shared_outputs(
            config, x, mrtq.phases(sums), [config.latency(1)] * len(channel), 0 * channel
        )


def contents_of(config: Config) -> Contents:
    if config.schedule:
        return AxisContents()
    return MrtqContents() if config.algo == "mrtq2" else CoreContents()

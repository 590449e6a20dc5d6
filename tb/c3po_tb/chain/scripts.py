"""The scripts that only the chain core has, apart from its resets."""

from collections.abc import Callable
from dataclasses import replace
from itertools import product
from math import inf

import numpy as np

from c3po.designs.chain.timing import FREE_BLOCK, ORDERED_BLOCK
from c3po.fixedpoint.formats import Format

from ..bounds import jobs_at_bounds
from ..cases import any_magnitude
from ..descent.scripts import frames, many, open_frames, racing_channels, soak, sticky_flags
from ..host import LONG
from ..jobs import Job, Script
from ..streaming.bins import OFFSETS
from ..streaming.races import races
from ..streaming.scripts import malformed_frames, registers
from .adders import patterns_for
from .cases import steered_by_itself
from .host import ChainHost
from .lone_saturations import lone_saturation_jobs

STREAM_H = Format(16, 0)  # before it saturates to the format h


def throughput(host: ChainHost) -> Script:
    """Full load, in the shortest blocks that hide a new channel, and round all the banks."""
    for _ in range(host.design.timing.banks + 2):
        yield from host.send(*many(host, FREE_BLOCK))


def ordered_throughput(host: ChainHost) -> Script:
    """The same in the ordered mode, with everything queued at once. The last frames are short."""
    host.set_order()
    yield from host.sent(host.aw, host.w)
    for number in range(3):
        jobs = many(host, ORDERED_BLOCK)
        host.ordered_channel(jobs[0], number, frames=2)
        for frame in (jobs[1:], jobs[:1]):
            host.frame(host.s, np.array([job.vector for job in frame]))


def lone_vectors(host: ChainHost) -> Script:
    """With the settings from the reset."""
    for job in host.jobs(2):
        yield from host.send(replace(job, pause=3, registers=()))


def back_pressure(host: ChainHost) -> Script:
    """The queue fills, and then moves on a beat at a time, at random, and at full rate."""
    timing, model, U = host.design.timing, host.cycle_model, host.design.U
    host.phases.last_after = inf
    first, *others = many(host, 2 * timing.queue + 8)
    yield from host.send(first)
    yield from host.send(*others)
    yield from host.until(lambda: model.in_flight > timing.queue)
    yield from host.wait(timing.latency + LONG)
    host.phases.last_after = 0
    for beat in range(3 * U):
        host.phases.after = model.now + 1 + beat % 5
        yield from host.wait(2 + beat % 5)
    host.phases.stalls = 0.6
    yield from host.wait(12 * U)
    host.phases.stalls = 0


def arrivals(host: ChainHost) -> Script:
    """A vector enters the pipeline around the cycle in which another leaves it."""
    for same_bank, offset in product((True, False), OFFSETS):
        first, second = host.jobs(2)
        yield from host.send(first)
        yield from host.sent(host.s)
        arrival = host.cycle_model.now - 1 + host.design.timing.pipeline
        yield from host.send(second if same_bank else host.jobs(1)[0])
        host.s.hold_last(arrival + offset)
        yield from host.sent(host.s)


def magnitudes(host: ChainHost) -> Script:
    """Each bit leads s, H, the gain and keep. With one user an antenna, z takes any value too."""
    design, rng, U = host.design, host.rng, host.design.U
    host.clearing = 0.1
    for index in range(
        max(3000 // (design.timing.pipeline + design.channel_beats), 4) * 6 * host.soak
    ):
        number = design.model.formats.h if index % 6 else STREAM_H
        matrix = any_magnitude(rng, number, (design.channel_rows, design.B, 2))
        if index % 2:
            users = np.arange(design.channel_rows)[:, None] % U
            matrix *= (rng.integers(U, size=design.B) == users)[..., None]
        vectors = any_magnitude(rng, design.model.SYMBOLS, (6, U, 2))
        job = Job(matrix, vectors[0], design.iterations, registers=host.random_settings())
        yield from host.send(*(replace(job, vector=vector) for vector in vectors))


def deciding_bits(host: ChainHost) -> Script:
    """Each bit that h or a copy of it lacks, and their last steps, for both signs and parts."""
    words, (job, other) = host.design.model.words, host.jobs(2)
    values = [(1 << bit) + low for bit in range(15) for low in (-1, 0, 1)]
    for copy in (words.hr, words.hz):
        step = 1 << (words.h.frac - copy.frac)
        values += [copy.max * step + quarter * step // 4 for quarter in range(-3, 5)]
    parts = STREAM_H.saturate(np.array([(v ^ sign, 1) for v in values for sign in (0, -1)]))
    entries, size = np.concatenate([parts, parts[:, ::-1]]), host.design.U * host.design.B
    for start in range(0, len(entries), size):
        h = np.resize(np.roll(entries, -start, axis=0), (host.design.U, host.design.B, 2))
        yield from host.send(replace(job, matrix=steered_by_itself(host.design, h)), other)


def adders_at_bounds(host: ChainHost) -> Script:
    for patterns in patterns_for(host.design):
        for job in jobs_at_bounds(patterns, host.bins):
            yield from host.send(job)


def each_saturation_alone(host: ChainHost) -> Script:
    """The flag is read in every other cycle, and cleared once it has been seen."""
    host.polling, host.clears_what_it_reads = 1, True
    # A long r cannot saturate at all, and a case without a vector would fail.
    for job in list(lone_saturation_jobs(host.design, host.rng)) or host.jobs(1):
        yield from host.send(job)
        yield from host.sent(host.s)
        yield from host.wait(host.design.U + 12)


SCRIPTS: list[Callable[[ChainHost], Script]] = [throughput, ordered_throughput, lone_vectors]
SCRIPTS += [registers, frames]
SCRIPTS += [malformed_frames, open_frames, racing_channels, back_pressure, arrivals, magnitudes]
SCRIPTS += [deciding_bits, adders_at_bounds, each_saturation_alone, sticky_flags, races, soak]

"""The scripts that only the chain core has, apart from its resets."""

from collections.abc import Callable
from dataclasses import replace
from itertools import product
from math import inf

import numpy as np

from c3po.fixedpoint.formats import Format

from ..bounds import jobs_at_bounds
from ..cases import any_magnitude
from ..descent.scripts import long_frame, many, soak, sticky_flags
from ..host import LONG
from ..jobs import Job, Script
from ..streaming import scripts
from ..streaming.bins import OFFSETS
from ..streaming.races import races
from .adders import patterns_for
from .cases import steered_by_itself
from .host import ChainHost
from .lone_saturations import lone_saturation_jobs

STREAM_H = Format(16, 0)  # before it saturates to the format h


def throughput(host: ChainHost) -> Script:
    """Full load, in the shortest blocks that hide a new channel, and round all the banks.

    The last frame of each block is short, so the next channel has little time to take over.
    """
    for _ in range(host.design.timing.banks + 2):
        last, *others = many(host, host.design.timing.full_rate_block)
        host.channel(last, frames=2)
        host.symbols(*others)
        host.symbols(last)
    yield from host.drain()


def back_pressure(host: ChainHost) -> Script:
    """The queue fills, and then moves on a beat at a time, at random, and at full rate."""
    timing, model, U = host.design.timing, host.cycle_model, host.design.U
    host.phases.last_after = inf
    first, *others = many(host, 2 * timing.queue + 8)
    host.channel(first, frames=2)
    host.symbols(first)
    host.symbols(*others)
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
        host.channel(first, frames=1 + same_bank)
        if not same_bank:
            host.channel(second := host.jobs(1)[0])
        yield from host.sent(host.h)
        host.symbols(first)
        yield from host.sent(host.s)
        arrival = host.cycle_model.now - 1 + host.design.timing.pipeline
        host.symbols(second)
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
        job = Job(matrix, vectors[0], design.iterations, settings=host.settings_of_any_magnitude())
        host.send_frame(*(replace(job, vector=vector) for vector in vectors))
    yield from host.drain()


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
        host.send_frame(replace(job, matrix=steered_by_itself(host.design, h)), other)
    yield from host.drain()


def adders_at_bounds(host: ChainHost) -> Script:
    for patterns in patterns_for(host.design):
        host.send(*jobs_at_bounds(patterns, host.bins))
    yield from host.drain()


def each_saturation_alone(host: ChainHost) -> Script:
    """The flag is read in every other cycle, and cleared once it has been seen."""
    host.polling, host.clears_what_it_reads = 1, True
    # A long r cannot saturate at all, and a case without a vector would fail.
    for job in list(lone_saturation_jobs(host.design, host.rng)) or host.jobs(1):
        host.send(job)
        yield from host.sent(host.s)
        yield from host.wait(host.design.U + 12)


SCRIPTS: list[Callable[[ChainHost], Script]] = [throughput, scripts.lone_vectors, *scripts.SCRIPTS]
SCRIPTS += [long_frame, back_pressure, arrivals, magnitudes, deciding_bits, adders_at_bounds]
SCRIPTS += [each_saturation_alone, sticky_flags, races, soak]

"""A reset in every cycle of each kind of traffic, and then proof that it left nothing behind.

The pipeline is full at each reset, so U cycles cover every cycle of a vector's life.
"""

from collections.abc import Callable
from dataclasses import replace
from math import inf

import numpy as np

from c3po.designs.chain.registers import STATUS
from c3po.designs.streaming.register_map import ID

from ..jobs import Job, Script
from .host import ChainHost

BUDGET = 40_000  # cycles for one sweep, times the soak, beside a reset for each user


def resets(host: ChainHost) -> Script:
    timing, U = host.design.timing, host.design.U
    pool = [host.jobs(3) for _ in range(3)]
    # With each channel comes a vector that saturates, for the reset to meet on its way to the flag.
    for jobs in pool:
        jobs[2] = replace(jobs[2], vector=np.full((U, 2), host.design.model.SYMBOLS.min))
    sweeps = {_flowing: host.design.frame_beats + 2, _malformed: 3 * U + 8, _blocked: 2 * U + 4}
    trials = list[tuple[Callable[[ChainHost, list[Job]], Script], int]]()
    for traffic, length in sweeps.items():
        stride = -(-length * (timing.channel_beats + 2 * timing.latency) // (BUDGET * host.soak))
        cycles = {*range(host.random.randrange(stride), length, stride), length - 1}
        cycles.update(range(U + 1) if traffic is _flowing else ())
        trials += [(traffic, cycle) for cycle in sorted(cycles)]
    for trial, (start_traffic, cycle) in enumerate(host.shuffled(trials), 1):
        yield from _recover(host, pool[trial % len(pool)])
        yield from start_traffic(host, pool[trial % len(pool)])
        yield from host.wait(cycle)
        yield from host.reset()
        if trial % 7 == 0:  # again, while the first is still flushing
            yield from host.wait(host.random.choice((0, 1, timing.pipeline // 2)))
            yield from host.reset()
        yield from host.wait(timing.latency * (trial % 5 == 0))
    yield from _recover(host, pool[0])


def _recover(host: ChainHost, jobs: list[Job]) -> Script:
    """Symbols come at once, and must wait for the channel, which has three frames to spare."""
    host.stall(0, 0)
    for register in host.design.REGISTERS:
        host.ar.put(register.address)
    host.symbols(jobs[0])
    host.channel(jobs[0], frames=4)
    yield from host.sent(host.h)


def _three_frames(host: ChainHost, jobs: list[Job], vectors: int) -> None:
    """The last is long."""
    for count in (1, 1, vectors - 2):
        host.symbols(*jobs, beats=count * host.design.U)


def _accesses(host: ChainHost) -> None:
    host.crowd_the_register_bus([ID.address, STATUS.address])


def _flowing(host: ChainHost, jobs: list[Job]) -> Script:
    """A long frame, and beside it the next channel."""
    timing = host.design.timing
    _three_frames(host, jobs, timing.queue + timing.U + 4)
    yield from host.wait(timing.latency + 2 * timing.U)
    host.channel(replace(jobs[0], matrix=~jobs[0].matrix))
    _accesses(host)


def _malformed(host: ChainHost, jobs: list[Job]) -> Script:
    """The end of a long frame of H and then a short one, and vectors that need padding."""
    U = host.design.U
    yield from host.drain()
    for length in (host.design.frame_beats + U + 2, U):
        host.channel(jobs[0], beats=length)
    yield from host.until(lambda: len(host.h.beats) <= 3 * U + 2)
    for length in (1, U + 1, U - 1):
        host.symbols(jobs[1], beats=length)
    _accesses(host)


def _blocked(host: ChainHost, jobs: list[Job]) -> Script:
    """The output has stopped with a full queue behind it, and a channel waits. Then it moves on."""
    timing, model = host.design.timing, host.cycle_model
    host.phases.last_after = inf
    _three_frames(host, jobs, timing.queue + 3)
    yield from host.until(lambda: model.in_flight > timing.queue)
    for _ in range(timing.banks):
        host.channel(replace(jobs[0], matrix=~jobs[0].matrix), frames=0)
    yield from host.until(lambda: len(host.h.beats) <= host.design.frame_beats)
    host.phases.last_after = model.now + timing.U + 2
    _accesses(host)

"""A reset in every cycle of each kind of traffic, and then proof that it left nothing behind.

The pipeline is full at each reset, so U cycles cover every cycle of a vector's life.
"""

from dataclasses import replace
from math import inf

import numpy as np

from c3po.designs.chain.registers import STATUS
from c3po.designs.descent.registers import CONTROL, PASS

from ..jobs import Job, Script
from .host import ChainHost

BUDGET = 40_000  # cycles for one sweep, times the soak, beside a reset for each user


def resets(host: ChainHost) -> Script:
    timing, U = host.design.timing, host.design.U
    pool = [host.jobs(3) for _ in range(3)]
    # With each channel comes a vector that saturates, for the reset to meet on its way to the flag.
    for jobs in pool:
        jobs[2] = replace(jobs[2], vector=np.full((U, 2), host.design.model.SYMBOLS.min))
    sweeps = {_flowing: timing.channel_beats + 2, _malformed: 3 * U + 8, _blocked: 2 * U + 4}
    trial = 0
    for start_traffic, length in sweeps.items():
        stride = -(-length * (timing.channel_beats + 2 * timing.latency) // (BUDGET * host.soak))
        cycles = {*range(host.random.randrange(stride), length, stride), length - 1}
        for cycle in sorted(cycles.union(range(U + 1) if start_traffic is _flowing else ())):
            trial += 1
            yield from _recover(host, pool[trial % len(pool)], own_settings=trial % 4 > 0)
            yield from start_traffic(host, pool[trial % len(pool)])
            yield from host.wait(cycle)
            yield from host.reset()
            if trial % 7 == 0:  # again, while the first is still flushing
                yield from host.wait(host.random.choice((0, 1, timing.pipeline // 2)))
                yield from host.reset()
            yield from host.wait(timing.latency * (trial % 5 == 0))
    yield from _recover(host, pool[0], own_settings=True)


def _recover(host: ChainHost, jobs: list[Job], own_settings: bool) -> Script:
    """Symbols are offered at once, and must wait for the channel."""
    host.stall(0, 0)
    for address in (STATUS.address, CONTROL.address, *PASS.addresses):
        host.ar.put(address)
    host.frame(host.s, jobs[0].vector)
    for address, data in jobs[0].registers if own_settings else ():
        host.write(address, data)
    host.frame(host.h, jobs[0].matrix)
    yield from host.sent(host.h)
    for address in (CONTROL.address, *PASS.addresses):
        host.write(address, ~1 & host.random.getrandbits(32))


def _stream(host: ChainHost, jobs: list[Job], vectors: int) -> None:
    host.frame(host.s, np.array([job.vector for job in jobs]), vectors * host.design.U)


def _accesses(host: ChainHost) -> None:
    """Writes and reads, which wait in each of their states."""
    host.b.stalls = host.r.stalls = host.aw.stalls = host.w.stalls = 0.5
    for _ in range(100):
        host.write(PASS.addresses[-1], 0)


def _flowing(host: ChainHost, jobs: list[Job]) -> Script:
    """One long frame, and beside it the next channel."""
    timing = host.design.timing
    _stream(host, jobs, timing.queue + timing.U + 4)
    yield from host.wait(timing.latency + 2 * timing.U)
    host.frame(host.h, ~jobs[0].matrix)
    _accesses(host)


def _malformed(host: ChainHost, jobs: list[Job]) -> Script:
    """The end of a long frame of H and then a short one, and vectors that need padding."""
    U = host.design.U
    yield from host.drain()
    host.frame(host.h, jobs[0].matrix, host.design.channel_beats + U + 2)
    host.frame(host.h, jobs[0].matrix, U)
    yield from host.until(lambda: len(host.h.beats) <= 3 * U + 2)
    for length in (1, U + 1, U - 1):
        host.frame(host.s, jobs[1].vector, length)
    _accesses(host)


def _blocked(host: ChainHost, jobs: list[Job]) -> Script:
    """The output has stopped with a full queue behind it, and a channel waits. Then it moves on."""
    timing, model = host.design.timing, host.cycle_model
    host.phases.last_after = inf
    _stream(host, jobs, timing.queue + 3)
    yield from host.until(lambda: model.in_flight > timing.queue)
    for _ in range(timing.banks):
        host.frame(host.h, ~jobs[0].matrix)
    yield from host.until(lambda: len(host.h.beats) <= timing.channel_beats)
    host.phases.last_after = model.now + timing.U + 2
    _accesses(host)

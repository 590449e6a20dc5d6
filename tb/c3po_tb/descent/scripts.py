"""The scripts that the chain core and the OFDM core share. An OFDM symbol counts as a vector."""

import itertools
from math import inf

import numpy as np

from c3po.designs.descent.registers import CONTROL, PASS

from ..host import BUSY_CYCLES, LONG
from ..jobs import Job, Script
from .host import DescentHost

POOL = 7  # different vectors in a long frame, so that the model can remember them


def many(host: DescentHost, count: int) -> list[Job]:
    """On one new channel."""
    return list(itertools.islice(itertools.cycle(host.jobs(POOL)), count))


def frames(host: DescentHost) -> Script:
    """Frames of s of every length up to two vectors and a bit, and one of hundreds."""
    beats, jobs = host.design.symbol_beats, host.jobs(3)
    yield from host.load(jobs[0])
    symbols, host.clearing = np.array([job.vector for job in jobs]), 0.1
    for stalls in (0, 0.5):
        host.stall(stalls, stalls)
        for length in host.some(range(1, 2 * beats + 2)):
            host.frame(host.s, symbols, length)
        yield from host.sent(host.s)
    host.stall(0, 0)
    host.frame(host.s, symbols, host.how_many(LONG) * beats)


def open_frames(host: DescentHost) -> Script:
    """A frame that pauses keeps its channel and its bank, while new channels fill the others."""
    beats = host.design.symbol_beats
    whole = host.some([(1, 2 * beats), (beats, 2 * beats)])
    for resumes_at, length in (*whole, (beats, beats + 1)):
        jobs = host.jobs(2)
        yield from host.drain()
        yield from host.load(jobs[0])
        host.frame(host.s, np.array([job.vector for job in jobs]), length)
        host.s.hold(resumes_at, inf)
        yield from host.until(lambda: host.s.beats[0][0] == inf)
        for _ in range(host.banks):
            host.frame(host.h, host.jobs(1)[0].matrix)
        yield from host.any_settings(1)
        yield from host.until(lambda: len(host.h.beats) <= host.design.channel_beats)
        yield from host.wait(host.pipeline + LONG)
        host.s.hold(0, 0)
        host.frame(host.s, jobs[0].vector)


def racing_channels(host: DescentHost) -> Script:
    """Both streams always offer a frame and settings keep changing, with no regard for the rest."""
    beats = host.design.symbol_beats
    for stalls in host.some((0, 0.5)):
        host.stall(stalls, stalls)
        for _ in range(max(host.how_many(2 * host.banks + 2), 3)):
            host.frame(host.h, host.jobs(1)[0].matrix)
        jobs = host.jobs(POOL)
        while host.h.beats:
            if len(host.s.beats) < 2 and len(host.h.beats) % (2 * beats) < 2:
                count = host.random.randint(1, 3)
                host.frame(host.s, np.array([j.vector for j in host.random.sample(jobs, count)]))
            if not host.aw.beats:
                host.write(*host.random.choice(host.usual_settings()))
            yield from host.wait(1 + beats // 2)
        host.frame(host.s, jobs[0].vector)


def sticky_flags(host: DescentHost) -> Script:
    """Hundreds of each event and no clear, with a read after each."""
    job, host.polling = host.overflowing_job(), 1
    for _ in range(host.how_many(LONG)):
        yield from host.send(job)
        host.frame(host.h, job.matrix, 1)
        host.frame(host.s, job.vector, 1)
        yield from host.sent(host.s)


def soak(host: DescentHost) -> Script:
    """Hundreds of frames and accesses with no reset, in traffic that keeps changing."""
    design, random, beats = host.design, host.random, host.design.symbol_beats
    # Where a channel takes long to load and to drain, not every frame has its own.
    new_channel = min(LONG / (host.pipeline + design.channel_beats), 1)
    jobs, busy, least = host.jobs(POOL), 0, host.how_many(LONG * host.soak)
    for count in itertools.count():
        if count >= least and busy >= BUSY_CYCLES * least // LONG:
            break
        if count == 20:
            yield from host.drain(LONG * host.soak)
        if count % 20 == 0:
            host.stall(random.choice((0, 0.1, 0.5)), random.choice((0, 0.3, 0.7)))
            host.h.stalls, host.clearing = host.h.stalls * (design.U < 8), 0.05
        start = host.cycle_model.now
        if random.random() < new_channel:
            jobs = host.jobs(2)
        if random.random() < 0.1:
            host.frame(host.h, jobs[0].matrix, random.randint(1, beats + 1))
        yield from host.send(
            *random.choices(jobs, k=random.choice((1, 2, 3, 1 + 100 // design.cycles_per_vector)))
        )
        if random.random() < 0.1:
            host.frame(host.s, jobs[0].vector, random.randint(1, beats + 1))
        host.write(random.choice([CONTROL.address, *PASS.addresses]), random.getrandbits(32), 14)
        host.ar.put(random.getrandbits(7))
        yield from host.sent(host.s)
        busy += min(host.cycle_model.now - start, design.latency(design.iterations))

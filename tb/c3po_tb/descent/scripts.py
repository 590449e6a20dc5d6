"""The scripts that the chain core and the OFDM core share. An OFDM symbol counts as a vector."""

import itertools

from c3po.designs.streaming.register_map import ID, MOST_FRAMES

from ..host import BUSY_CYCLES, LONG
from ..jobs import Job, Script
from .host import DescentHost

POOL = 7  # different vectors in a long frame, so that the model can remember them


def many(host: DescentHost, count: int) -> list[Job]:
    """On one new channel."""
    return list(itertools.islice(itertools.cycle(host.jobs(POOL)), count))


def long_frame(host: DescentHost) -> Script:
    """Of hundreds of vectors."""
    host.send_frame(*many(host, host.how_many(LONG)))
    yield from host.drain()


def sticky_flags(host: DescentHost) -> Script:
    """Hundreds of each event and no clear, with a read after each."""
    job, host.polling = host.overflowing_job(), 1
    host.channel(job, MOST_FRAMES)
    for _ in range(host.how_many(LONG)):
        host.symbols(job)
        host.channel(job, beats=1)
        host.symbols(job, beats=1)
        yield from host.sent(host.s)


def soak(host: DescentHost) -> Script:
    """Hundreds of frames and accesses with no reset, in traffic that keeps changing."""
    design, random, beats = host.design, host.random, host.design.symbol_beats
    latency = design.latency(design.iterations)
    # Where a channel takes long to load and to drain, not every frame has its own.
    new_channel = min(LONG / (latency + design.channel_beats), 1)
    frames_left, busy, least = 0, 0, host.how_many(LONG * host.soak)
    for count in itertools.count():
        if count >= least and busy >= BUSY_CYCLES * least // LONG:
            break
        if count == 20:
            yield from host.drain(LONG * host.soak)
        if count % 20 == 0:
            host.stall(random.choice((0, 0.1, 0.5)), random.choice((0, 0.3, 0.7)))
            host.h.stalls, host.clearing = host.h.stalls * (design.U < 8), 0.05
        start = host.cycle_model.now
        if not frames_left:
            jobs, frames_left = host.jobs(2), int(host.rng.geometric(new_channel))
            host.channel(jobs[0], frames_left)
        if random.random() < 0.1:
            host.channel(jobs[0], beats=random.randint(1, beats + 1))
        vectors = random.choice((1, 2, 3, 1 + 100 // design.cycles_per_vector))
        cut_to = random.randint(1, beats + 1) if random.random() < 0.1 else None
        host.symbols(*random.choices(jobs, k=vectors), beats=cut_to)
        frames_left -= 1
        host.write(ID.address, random.getrandbits(32))  # which is refused
        host.ar.put(random.getrandbits(7))
        yield from host.sent(host.s)
        busy += min(host.cycle_model.now - start, latency)

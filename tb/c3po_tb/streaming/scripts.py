"""The scripts that every streaming top has."""

from dataclasses import replace
from itertools import product
from math import inf

from c3po.designs.streaming.register_map import ID, MOST_FRAMES, ORDER, STATUS_ADDRESS

from ..host import LONG
from ..jobs import Script
from .host import StreamHost


def write_and_read(host: StreamHost, address: int, data: int, strobes: int) -> Script:
    host.write(address, data, strobes)
    yield from host.sent(host.aw, host.w)
    host.ar.put((address & ~3) | host.random.getrandbits(2))
    yield from host.sent(host.ar)


def registers(host: StreamHost) -> Script:
    """Every address and strobe, busy and idle, with every wait on every channel."""
    bits, (job,) = host.random.getrandbits, host.jobs(1)

    # This vector keeps the core busy for the first round.
    host.polling, host.phases.after = 0, inf
    host.send(job)
    yield from host.sent(host.s)
    for _ in range(2):
        for address in range(128):
            host.stall(*[0.6 * (address % 2)] * 2)
            host.ar.put(address)
            yield from write_and_read(host, address, bits(32), bits(4) if address % 4 else 15)
        host.phases.after = 0
        yield from host.undo_random_writes()
        yield from host.drain()
    host.quickest_schedule()
    host.channel(job, MOST_FRAMES)
    for strobes, address in host.some(product(range(16), (STATUS_ADDRESS, 0x0C, 0, 0x48))):
        # Only a 1 in the strobed low byte of STATUS clears a flag.
        host.channel(job, beats=1)
        host.symbols(job, beats=1)
        yield from host.sent(host.h, host.s)
        yield from write_and_read(host, address, bits(32), strobes)
        host.ar.put(STATUS_ADDRESS)
    # Accesses queue up behind a response that is held, or behind the half of a write that is late.
    host.stall(0, 0)
    for wait, late in product((1, 2, 3, 4, LONG), (None, host.aw, host.w)):
        for _ in range(3):
            host.write(host.random.choice([ORDER.address, ID.address]), bits(32))
            host.ar.put(host.random.choice(host.design.REGISTERS).address)
        if late:
            late.hold_last(host.cycle_model.now + 6 + wait)
        else:
            host.b.after = host.r.after = host.cycle_model.now + 2 + wait
        yield from host.sent(host.aw, host.w, host.ar)
    for address in range(0, 128, 4):
        host.ar.put(address)
    yield from host.restart()
    host.send(job)


def lone_vectors(host: StreamHost) -> Script:
    yield from host.set_up()
    yield from host.play(replace(job, pause=3 + n) for n, job in enumerate(host.jobs(2)))


def channel_changes(host: StreamHost) -> Script:
    """Both streams always offer a frame, and each channel serves only a few vectors."""
    for length, stalls in host.some([(1, 0), (4, 0.5)]):
        yield from host.any_schedule(length)
        host.stall(stalls, stalls)
        for _ in range(max(host.how_many(2 * host.cycle_model.framing.banks + 2), 3)):
            host.send_frame(*host.jobs(host.random.randint(1, 3)))
        yield from host.sent(host.s)


def frames(host: StreamHost) -> Script:
    """Frames of s of every length up to two vectors and a bit."""
    jobs, host.clearing = host.jobs(3), 0.1
    yield from host.any_schedule(1)
    host.channel(jobs[0], MOST_FRAMES)
    for stalls in (0, 0.5):
        host.stall(stalls, stalls)
        for length in host.some(range(1, 2 * host.design.symbol_beats + 2)):
            host.symbols(*jobs, beats=length)
        yield from host.sent(host.s)


def open_frames(host: StreamHost) -> Script:
    """A frame that pauses keeps its channel and its bank, while new channels fill the others."""
    design, beats = host.design, host.design.symbol_beats
    yield from host.any_schedule(1)
    for resumes_at, length in (
        *host.some([(1, 2 * beats), (beats, 2 * beats)]),
        (beats, beats + 1),
    ):
        jobs = host.jobs(2)
        host.channel(jobs[0])
        host.symbols(*jobs, beats=length)
        host.s.hold(resumes_at, inf)
        yield from host.until(lambda: host.s.beats[0][0] == inf)
        for _ in range(host.cycle_model.framing.banks - 1):
            host.channel(host.jobs(1)[0], frames=0)
        host.send(*host.jobs(1))
        yield from host.until(lambda: len(host.h.beats) <= design.frame_beats)
        yield from host.wait(design.latency(1) + LONG)
        host.s.hold(0, 0)
        yield from host.drain()


def malformed_frames(host: StreamHost) -> Script:
    """After each bad frame of H comes a good one with no gap, or a vector that needs the last."""
    design, (job,) = host.design, host.jobs(1)
    header = design.frame_beats - design.channel_beats
    yield from host.any_schedule(1)
    # Symbols must go on waiting, and the first H must not be lost.
    host.symbols(job)
    for length in (design.frame_beats - 1, design.frame_beats + 1):
        host.channel(replace(job, matrix=~job.matrix), beats=length)
    host.channel(job)
    # With flags that are cleared all the time, it shows if a frame raises its flag again.
    lengths = enumerate(_wrong_lengths(design.channel_beats, design.channel_rows, design.U))
    for clearing, (index, length) in host.some(product((0, 0.2), lengths)):
        (job,), host.clearing = host.jobs(1), clearing
        host.stall(0.3 * (index % 3 == 2), 0)
        host.channel(job)
        host.channel(replace(job, matrix=~job.matrix), beats=header + length)
        if index % 2:
            host.channel(job)
        yield from host.sent(host.h)
        for _ in range(1 + index % 2):
            host.symbols(job)
        yield from host.sent(host.s)
        host.clear_flags()


def _wrong_lengths(good: int, rows: int, U: int) -> list[int]:
    """For a frame that should have `good` beats, in so many rows."""
    row = good // rows
    near = {1, 2, row - 1, row, row + 1, good - row, good - 1, good + 1, good + 2, good + row}
    near |= {2 * good, min(U, rows) * row}  # the second is H without its W
    # These would bring a counter that runs on back to the right place.
    beyond = {good + extra for extra in (1 << good.bit_length(), row << rows.bit_length(), 256)}
    return sorted((near | beyond) - {0, good})


SCRIPTS = [registers, channel_changes, frames, open_frames, malformed_frames]

"""The scripts for the header, which says which frames of s a channel serves, and for ORDER."""

from collections.abc import Callable
from dataclasses import replace
from itertools import product
from math import inf

from c3po.designs.streaming.register_map import ID, MOST_FRAMES, ORDER, SERVING, STATUS_ADDRESS

from ..jobs import Job, Script
from .bins import OFFSETS, ORDER_RACES
from .host import StreamHost

NOTICE = 10  # cycles, in which any event of a race can be prepared


def _start(host: StreamHost, number: int = 0) -> Script:
    yield from host.any_schedule(1)
    yield from host.restart(number)


def _job(host: StreamHost) -> Job:
    """On a new channel, with settings that no other channel has."""
    (job,) = host.jobs(1)
    return replace(job, settings=host.any_settings())


def _read_back(host: StreamHost) -> Script:
    for address in (ORDER.address, SERVING.address, ID.address, STATUS_ADDRESS):
        host.ar.put(address)
    yield from host.sent(host.ar)


def ordered_blocks(host: StreamHost) -> Script:
    """All is queued at once, and now one stream lags far behind and now the other."""
    beats, random = host.design.symbol_beats, host.random
    yield from _start(host, 2**16 - 3)
    for h_stalls, s_stalls in host.some([(0, 0), (0.6 * (host.design.U < 8), 0), (0, 0.9)]):
        host.h.stalls, host.s.stalls = h_stalls, s_stalls
        for frames in (1, 3, 0, 2):
            host.channel(job := _job(host), frames)
            for _ in range(frames):
                host.symbols(job, beats=random.choice((1, beats, beats + 1, 2 * beats)))
        while host.s.beats:
            host.ar.put(random.choice((ORDER.address, SERVING.address)))
            yield from host.wait(7)


def lost_channels(host: StreamHost) -> Script:
    """A frame of H is short, long or has a wrong number. The symbols wait until it comes again."""
    job, good = _job(host), host.design.frame_beats
    header = good - host.design.channel_beats
    yield from _start(host, 0x5A3C)
    for index, length in host.some(enumerate(sorted({*range(1, header + 2), good - 1, good + 1}))):
        host.symbols(job)
        host.channel(replace(job, matrix=~job.matrix), beats=length)
        # The one after a lost one is dropped too, whatever its length.
        host.channel(job, beats=header + index if index else None, number=host.number + 1)
        yield from _until_flagged(host)
        host.channel(job := _job(host))
        yield from host.sent(host.h, host.s)
    for bit in range(16):
        host.channel(job, beats=min(good, header + 30), number=host.number ^ 1 << bit)
        yield from _until_flagged(host)
    # The flag is raised once for a frame, however long the rest of it is.
    host.clearing = 0.5
    host.channel(job, beats=header + 40, number=host.number + 1)
    host.send(job)


def missing_headers(host: StreamHost) -> Script:
    """H comes with no header, though its first entry looks like one. The symbols wait."""
    job = _job(host)
    disguised = ~job.matrix
    disguised.flat[:2] = 0, 1  # channel 0, for one frame
    host.symbols(job)
    for matrix in (job.matrix, disguised):
        host.frame(host.h, matrix)
        yield from _until_flagged(host)
    host.channel(job)


def _until_flagged(host: StreamHost) -> Script:
    yield from host.sent(host.h)
    yield from _read_back(host)
    host.clear_flags()
    yield from host.sent(host.aw, host.w)


def order_counts(host: StreamHost) -> Script:
    """A carry and a borrow go through every bit of NEXT and of FRAMES_LEFT, and each strobe."""
    job = _job(host)
    yield from _start(host)
    # Where a channel takes long to load, the longest carries stand for the others.
    for bit in host.some(range(16) if host.design.frame_beats < 100 else (7, 8, 14, 15)):
        top = 1 << 15 if bit == 14 else 0
        yield from host.restart((1 << bit) - 1 | top)
        host.channel(job, frames=1 << bit | top)
        yield from host.until(lambda: host.cycle_model.channels.frames_left)
        yield from _read_back(host)
        host.channel(job)  # it must wait, whichever bit of FRAMES_LEFT is set
        yield from host.sent(host.h)
        yield from host.wait(2)
        host.symbols(job, beats=1)
        yield from host.sent(host.s)
        yield from _read_back(host)
    for strobes, data in product(range(16), (0, 0xFFFFFFFF)):
        host.write(ORDER.address, ~data & 0xFFFFFFFF)
        host.write(ORDER.address, data, strobes)
        yield from host.sent(host.aw, host.w)
        yield from _read_back(host)


def order_races(host: StreamHost) -> Script:
    """ORDER is written or read around each event of the streams."""
    yield from _start(host)
    for (first, second), offset in host.some(product(ORDER_RACES, OFFSETS)):
        yield from _race(host, {first: 0, second: offset})


def _race(host: StreamHost, offsets: dict[str, int]) -> Script:
    """One channel serves, and the next one loads."""
    model, old, new = host.cycle_model, _job(host), _job(host)
    yield from host.restart()
    host.channel(old, frames=2)
    host.channel(new, frames=2)
    host.h.hold(-host.design.frame_beats if "start of H" in offsets else -1, inf)
    yield from host.until(lambda: host.h.beats[0][0] == inf)

    at = {event: model.now + NOTICE + offset for event, offset in offsets.items()}
    host.h.hold(0, at.get("start of H", at.get("end of H", 0)))
    if "start of s" in at:
        host.symbols(old)
        host.s.hold(0, at["start of s"])
    if "write to ORDER" in at:
        host.write(ORDER.address, ORDER.word(NEXT=7), at=at["write to ORDER"])
    if "read of ORDER" in at:
        host.ar.put(ORDER.address, at=at["read of ORDER"])
    yield from host.wait(2 * NOTICE)
    yield from host.sent(host.h)
    yield from _read_back(host)
    # These show which channel serves, and whether one does at all.
    for _ in range(2):
        host.symbols(new)
    yield from host.wait(2 * NOTICE)
    if "write to ORDER" in at:
        yield from host.restart()
        host.channel(new, MOST_FRAMES)
    yield from host.drain()


def ordered_resets(host: StreamHost) -> Script:
    """A reset in each beat of a header, in a frame that is dropped, and while a whole H waits."""
    job, model, good = _job(host), host.cycle_model, host.design.frame_beats
    header = good - host.design.channel_beats
    for number, beats in host.some([*((0, n) for n in range(1, header + 2)), (9, 2), (0, 0)]):
        yield from host.restart(0xFFFF)
        host.channel(job, MOST_FRAMES)
        host.channel(replace(job, matrix=~job.matrix), number=number)
        if beats:
            host.h.hold(beats - good, inf)
        yield from host.until(
            lambda: host.h.beats[0][0] == inf if host.h.beats else model.channels.waiting
        )
        yield from host.reset()
        yield from _read_back(host)
        host.quickest_schedule()
        host.send_frame(job, job)
        yield from host.drain()


SCRIPTS: list[Callable[[StreamHost], Script]] = [ordered_blocks, lost_channels, order_counts]
SCRIPTS += [order_races, ordered_resets]

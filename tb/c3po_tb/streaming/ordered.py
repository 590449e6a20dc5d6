"""The scripts for the ordered mode, in which a header says which frames of s a channel serves."""

from collections.abc import Callable
from dataclasses import replace
from itertools import product
from math import inf

import numpy as np

from c3po.designs.streaming.register_map import ID, ORDER, SERVING, STATUS_ADDRESS

from ..jobs import Job, Script
from .bins import OFFSETS, ORDER_RACES
from .host import StreamHost

NOTICE = 10  # cycles, in which any event of a race can be prepared


def _start(host: StreamHost, number: int = 0) -> Script:
    yield from host.any_settings(1)
    host.set_order(number=number)
    yield from host.sent(host.aw, host.w)


def _job(host: StreamHost) -> Job:
    """On a new channel, with settings that no other channel has."""
    (job,) = host.jobs(1)
    return replace(job, registers=host.header_settings())


def _frame_beats(host: StreamHost, job: Job) -> int:
    return 1 + len(job.registers) + host.design.channel_beats


def _read_back(host: StreamHost) -> Script:
    for address in (ORDER.address, SERVING.address, ID.address, STATUS_ADDRESS):
        host.ar.put(address)
    yield from host.sent(host.ar)


def ordered_blocks(host: StreamHost) -> Script:
    """All is queued at once, and now one stream lags far behind and now the other."""
    beats, random, number = host.design.symbol_beats, host.random, 2**16 - 3
    yield from _start(host, number)
    for h_stalls, s_stalls in host.some([(0, 0), (0.6 * (host.design.U < 8), 0), (0, 0.9)]):
        host.h.stalls, host.s.stalls = h_stalls, s_stalls
        for frames in (1, 3, 0, 2):
            job = _job(host)
            host.ordered_channel(job, number, frames)
            number += 1
            for _ in range(frames):
                host.frame(host.s, job.vector, random.choice((1, beats, beats + 1, 2 * beats)))
        while host.s.beats:
            # The registers that a header stands for must have no effect.
            if not host.aw.beats:
                host.write(random.choice(host.SETTINGS.addresses), random.getrandbits(32), 2)
            host.ar.put(random.choice((ORDER.address, SERVING.address)))
            yield from host.wait(7)


def lost_channels(host: StreamHost) -> Script:
    """A frame of H is short, long or has a wrong number. The symbols wait until it comes again."""
    job, number = _job(host), 0x5A3C
    good, header = _frame_beats(host, job), 1 + len(job.registers)
    yield from _start(host, number)
    for index, length in host.some(enumerate(sorted({*range(1, header + 2), good - 1, good + 1}))):
        host.frame(host.s, job.vector)
        host.ordered_channel(replace(job, matrix=~job.matrix), number, 1, length)
        # The one after a lost one is dropped too, whatever its length.
        host.ordered_channel(job, number + 1, 1, None if index == 0 else header + index)
        yield from _until_flagged(host)
        host.ordered_channel(job := _job(host), number, 1)
        number += 1
        yield from host.sent(host.h, host.s)
    for bit in range(16):
        host.ordered_channel(job, number ^ 1 << bit, 1, min(good, header + 30))
        yield from _until_flagged(host)
    # The flag is raised once for a frame, however long the rest of it is.
    host.clearing = 0.5
    host.ordered_channel(job, number + 1, 1, header + 40)
    host.ordered_channel(job, number, 1)
    host.frame(host.s, job.vector)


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
    for bit in host.some(range(16) if _frame_beats(host, job) < 100 else (7, 8, 14, 15)):
        number = (1 << bit) - 1 | 1 << 15 * (bit == 14)
        host.set_order(number=number)
        yield from host.sent(host.aw, host.w)
        host.ordered_channel(job, number, 1 << bit | 1 << 15 * (bit == 14))
        yield from host.until(lambda: host.cycle_model.channels.frames_left)
        yield from _read_back(host)
        host.frame(host.s, job.vector, 1)
        yield from host.sent(host.s)
        yield from _read_back(host)
    for strobes, data in product(range(16), (0, 0xFFFFFFFF)):
        host.write(ORDER.address, ~data & 0xFFFFFFFF)
        host.write(ORDER.address, data, strobes)
        yield from host.sent(host.aw, host.w)
        yield from _read_back(host)


def order_races(host: StreamHost) -> Script:
    """The mode is set, cleared or set again around each event of the streams."""
    yield from _start(host)
    trials = list[tuple[dict[str, int], int, int]]()
    modes = {"write to ORDER": ((1, 1), (1, 0), (0, 1))}
    for first, second in ORDER_RACES:
        for index, offset in enumerate(OFFSETS):
            changes = modes.get(second, ((1, 1),))
            # Where a channel takes long to load, the offsets take the changes in turn. But
            # after some changes no s can start, so a write that comes before one takes them all.
            in_turn = host.design.U >= 8 and not (first == "start of s" and offset < 0)
            for was_on, is_on in [changes[index % len(changes)]] if in_turn else changes:
                trials.append(({first: 0, second: offset}, was_on, is_on))
    for trial in host.some(trials):
        yield from _race(host, *trial)


def _race(host: StreamHost, offsets: dict[str, int], was_on: int, is_on: int) -> Script:
    """One channel serves, and the next one loads."""
    model, old, new = host.cycle_model, _job(host), _job(host)
    host.set_order(was_on)
    yield from host.drain()
    for number, job in enumerate((old, new)):
        if was_on:
            host.ordered_channel(job, number, 2)
        else:
            host.frame(host.h, job.matrix)
    held = -_frame_beats(host, new) + (1 + len(new.registers)) * (1 - was_on)
    held = held if "start of H" in offsets else -1
    host.h.hold(held, inf)
    yield from host.until(lambda: host.h.beats[0][0] == inf)

    at = {event: model.now + NOTICE + offset for event, offset in offsets.items()}
    host.h.hold(0, at.get("start of H", at.get("end of H", 0)))
    if "start of s" in at:
        host.frame(host.s, old.vector)
        host.s.hold(0, at["start of s"])
    if "write to ORDER" in at:
        host.set_order(is_on, 7, at=at["write to ORDER"])
    if "read of ORDER" in at:
        host.ar.put(ORDER.address, at=at["read of ORDER"])
    yield from host.wait(2 * NOTICE)
    yield from host.sent(host.h)
    yield from _read_back(host)
    # These show which channel serves, and whether one does at all.
    for _ in range(2):
        host.frame(host.s, new.vector)
    yield from host.wait(2 * NOTICE)
    yield from host.until(lambda: not (host.s.beats and model.channels.may_begin))
    host.set_order(on=0)
    yield from host.drain()


def ordered_resets(host: StreamHost) -> Script:
    """A reset in each beat of a header, in a frame that is dropped, and while a whole H waits."""
    job, model = _job(host), host.cycle_model
    header = 1 + len(job.registers)
    for number, beats in host.some([*((0, n) for n in range(1, header + 2)), (9, 2), (0, 0)]):
        host.set_order(number=0xFFFF)
        yield from host.sent(host.aw, host.w)
        host.ordered_channel(job, 0xFFFF, 0xFFFF)
        host.ordered_channel(replace(job, matrix=~job.matrix), number, 1)
        if beats:
            host.h.hold(beats - _frame_beats(host, job), inf)
        yield from host.until(
            lambda: host.h.beats[0][0] == inf if host.h.beats else model.channels.waiting
        )
        yield from host.reset()
        yield from _read_back(host)
        # In turn, the mode that a reset leaves, and the ordered one again.
        if (beats + number) % 2:
            host.offer_channel(job)
        else:
            yield from _start(host)
            host.ordered_channel(job, 0, 1)
        host.frame(host.s, np.array([job.vector] * 2))
        yield from host.drain()


SCRIPTS: list[Callable[[StreamHost], Script]] = [ordered_blocks, lost_channels, order_counts]
SCRIPTS += [order_races, ordered_resets]

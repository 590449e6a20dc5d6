"""Sweeps each event that can race with another across it, cycle by cycle."""

from itertools import product
from math import inf

from c3po.designs.streaming.register_map import MOST_FRAMES

from ..jobs import Job, Script
from .bins import OFFSETS
from .host import StreamHost

LEAD = 3  # cycles of notice that any event needs, with the offsets
FROM_A_VECTOR = ("OVERFLOW", "SMALL_S", "s scaled", "phases queued", "end of a slot", "arrival")
# Each of these takes a frame of s to come about.
_NEED_A_FRAME = ("start of s", "end of s", "BAD_S_FRAME", "end of phases", "last beat fetched")


def _addresses(host: StreamHost) -> dict[str, int]:
    return {register.name: register.address for register in host.design.REGISTERS}


def races(host: StreamHost) -> Script:
    host.polling, prepared = 0, None
    for (first, second), offset in host.some(product(host.RACES, OFFSETS)):
        job = host.overflowing_job() if first == "OVERFLOW" else host.jobs(1)[0]
        events, changes = {first, second}, "end of H" in (first, second)
        if changes or prepared != events:
            prepared = events
            # A new channel can take over only once the frames of the race have begun.
            frames = sum(event in _NEED_A_FRAME + FROM_A_VECTOR for event in events)
            host.quickest_schedule()
            yield from host.restart()
            host.channel(job, frames if changes else MOST_FRAMES)
        host.clear_flags()
        yield from host.drain()
        if first == "write to STATUS":
            host.symbols(job, beats=1)
        yield from _race(host, job, first, second, offset)
        # What the race left shows in the registers, and in a vector if H took part.
        for address in _addresses(host).values():
            host.ar.put(address)
        yield from host.sent(host.ar, host.h)
        if events & {"end of H", "BAD_H_FRAME"}:
            host.symbols(job)
        yield from host.drain()


def _race(host: StreamHost, job: Job, first: str, second: str, offset: int) -> Script:
    model, events, held = host.cycle_model, {first, second}, {}
    # Each frame that takes part stops before its last beat.
    if "end of phases" in events:
        host.phases.last_after = inf
        host.symbols(job)
        yield from host.until(lambda: model.beat and model.beat.last)
    if "last beat fetched" in events:
        host.phases.after = inf
        host.symbols(job)
        yield from host.until(lambda: model.beat)
        host.phases.after = 0
        yield from host.wait(host.design.U - 2)
        host.phases.after = inf
    for event in events & {"end of H", "BAD_H_FRAME"}:
        short = host.design.channel_settings + host.design.U
        host.channel(host.jobs(1)[0], beats=short if event == "BAD_H_FRAME" else None)
        held[event] = host.h
    for event in events & {"end of s", "BAD_S_FRAME"}:
        host.symbols(job, beats=host.design.symbol_beats - (event == "BAD_S_FRAME"))
        held[event] = host.s
    for source in held.values():
        source.hold_last(inf)
    yield from host.until(lambda: all(len(source.beats) == 1 for source in held.values()))

    if "start of s" in events:
        host.symbols(job)
        host.s.hold(0, inf)

    def coming() -> list[int]:
        return [at for at, due in model.due.items() if first in due and at >= model.now + LEAD]

    if first in FROM_A_VECTOR:
        host.frame(host.s, job.vector >> 12 if first == "SMALL_S" else job.vector)
        yield from host.sent(host.s)
        yield from host.until(lambda: coming() or "end of phases" in model.events)
    start = min(coming(), default=model.now + 3 * LEAD)
    for event, at in ((first, start), (second, start + offset)):
        register = event.rpartition(" ")[2]
        if event in held:
            held[event].hold_last(at)
        elif event == "start of s":
            host.s.hold(0, at)
        elif event == "end of phases":
            host.phases.last_after = at
        elif event == "last beat fetched":
            host.phases.after = at
        elif event.startswith("read"):
            host.ar.put(_addresses(host)[register], at=at)
        elif event.startswith("write"):
            host.write(_addresses(host)[register], host.new_value(register, offset), at=at)
    yield from host.wait(start + 2 * LEAD - model.now)

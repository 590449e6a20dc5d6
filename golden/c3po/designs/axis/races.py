"""Sweeps each event that can race with another across it, cycle by cycle."""

from itertools import product
from math import inf

from ..jobs import Job, Script
from .bins import OFFSETS, RACES
from .cases import jobs, wrapping_job
from .host import AxisHost
from .registers import CONTROL, STATUS, STEP

LEAD = 3  # cycles of notice that any event needs, with the offsets
ADDRESSES = {register.name: register.address for register in (STATUS, CONTROL, STEP)}
FROM_A_VECTOR = ("OVERFLOW", "SMALL_S", "s scaled", "phases queued", "end of a slot")


def races(host: AxisHost) -> Script:
    host.polling = 0
    for (first, second), offset in product(RACES, OFFSETS):
        job = wrapping_job(host) if first == "OVERFLOW" else jobs(host, 1)[0]
        if offset == OFFSETS[0]:
            host.write(CONTROL.address, CONTROL.word(ITERATIONS=1))
            host.write(STEP.address, STEP.word())
            host.frame(host.h, job.matrix)
        host.clear_flags()
        yield from host.drain()
        if first == "write to STATUS":
            host.frame(host.s, job.vector, 1)
        yield from _race(host, job, first, second, offset)
        # What the race left shows in the registers, and in a vector if H took part.
        for address in ADDRESSES.values():
            host.ar.put(address)
        yield from host.sent(host.ar, host.h)
        if second in ("end of H", "BAD_H_FRAME"):
            host.frame(host.s, job.vector)
        yield from host.drain()


def _race(host: AxisHost, job: Job, first: str, second: str, offset: int) -> Script:
    model, events, held = host.model, {first, second}, {}
    # Each frame that takes part stops before its last beat.
    if "end of phases" in events:
        host.phases.last_after = inf
        host.frame(host.s, job.vector)
        yield from host.until(lambda: model.beat and model.beat[1])
    if "last beat fetched" in events:
        host.phases.after = inf
        host.frame(host.s, job.vector)
        yield from host.until(lambda: model.beat)
        host.phases.after = 0
        yield from host.wait(host.design.U - 2)
        host.phases.after = inf
    for name, source, values in (("H", host.h, jobs(host, 1)[0].matrix), ("s", host.s, job.vector)):
        for event in {f"end of {name}", f"BAD_{name.upper()}_FRAME"} & events:
            host.frame(source, values, len(values) - 1 if event.startswith("BAD") else None)
            source.hold_last(inf)
            held[event] = source
    yield from host.until(lambda: all(len(source.beats) == 1 for source in held.values()))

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
        elif event == "end of phases":
            host.phases.last_after = at
        elif event == "last beat fetched":
            host.phases.after = at
        elif event.startswith("read"):
            host.ar.put(ADDRESSES[register], at=at)
        elif event.startswith("write"):
            host.write(ADDRESSES[register], _new_value(host, register, offset), at=at)
    yield from host.wait(start + 2 * LEAD - model.now)


def _new_value(host: AxisHost, register: str, offset: int) -> int:
    """It differs in every field from the one for the offset before."""
    if register == "CONTROL":
        odd = offset % 2
        return CONTROL.word(ITERATIONS=2 - odd, FIRST_X=(offset + 2) % 4, REAL_ONLY=1 - odd)
    return 0xFF if register == "STATUS" else STEP.word(TAU=20 + 4 * offset, RHO=9 + offset)

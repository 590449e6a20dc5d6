"""The scripts for INTAKE.PAUSE."""

from collections.abc import Callable
from itertools import product

from c3po.designs.axis.registers import CONTROL, INTAKE, STATUS, program
from c3po.designs.axis.schedule import Schedule
from c3po.designs.streaming.register_map import MOST_FRAMES

from ..host import LONG
from ..jobs import Job, Script
from ..streaming.bins import OFFSETS
from .host import AxisHost


def _prepare(host: AxisHost) -> Script:
    yield from host.any_schedule(1)
    host.channel(host.jobs(1)[0], MOST_FRAMES)
    yield from host.drain()


def pauses(host: AxisHost) -> Script:
    """A pause begins in each cycle of a vector, or of its zeros. CONTROL is written in it."""
    U, model = host.design.U, host.cycle_model
    yield from _prepare(host)
    for cycle, length in product(range(-2, U + 2), (U, 1)):
        start = model.now + 12
        host.symbols(*host.jobs(1), beats=length)
        host.s.hold(0, start)
        host.set_pause(1, at=start + cycle)
        yield from host.sent(host.aw)
        if cycle == 0:  # the frame's bank must not be lost meanwhile
            yield from host.restart()
            for frames in (0, MOST_FRAMES):
                host.channel(host.jobs(1)[0], frames)
            yield from host.wait(U * U + LONG)
        yield from host.until(lambda: not model.busy)
        host.write(CONTROL.address, CONTROL.word(ITERATIONS=1, FIRST_X=cycle % 4))
        host.set_pause(0)
        yield from host.drain()
    for offset in OFFSETS:  # a vector is offered around the end of a pause
        host.set_pause(1)
        host.set_pause(0, at=model.now + 12)
        host.symbols(*host.jobs(1))
        host.s.hold(0, model.now + 12 + offset)
        yield from host.drain()
    for strobes, data in product(range(16), (0, 0xFFFFFFFF)):
        host.write(INTAKE.address, ~data & 0xFFFFFFFF)
        host.write(INTAKE.address, data, strobes)
        yield from host.sent(host.aw, host.w)
        host.ar.put(INTAKE.address)
        yield from host.sent(host.ar)


def pause_inside(host: AxisHost, job: Job, symbols: int, stored: int, schedule: Schedule) -> Script:
    """Sends so many symbols, pauses once `stored` values are in, and sets `schedule` meanwhile."""
    yield from host.drain(then=2)
    start = host.cycle_model.now + 4
    host.symbols(job, beats=symbols)
    host.s.hold(0, start)
    host.set_pause(1, at=start + stored - 1)
    yield from host.sent(host.aw, host.w)
    host.ar.put(STATUS.address)
    yield from host.sent(host.ar)
    for address, data in program(schedule, host.design.model.tau_shift):
        host.write(address, data)
    host.set_pause(0)
    yield from host.drain()


def paused_vectors(host: AxisHost) -> Script:
    """A pause stops a vector after each of its values. BUSY is 0, and the schedule changes."""
    yield from _prepare(host)
    for symbols, stored in product((host.design.U, 1), range(1, host.design.U)):
        schedule = host.random_schedule(1 + stored % 2)
        yield from pause_inside(host, host.jobs(1)[0], symbols, stored, schedule)


SCRIPTS: list[Callable[[AxisHost], Script]] = [pauses, paused_vectors]

"""The scripts for the register INTAKE: long frames, and pauses."""

from collections.abc import Callable
from itertools import product
from math import inf

import numpy as np

from c3po.arrays import Ints
from c3po.designs.axis.registers import CONTROL, INTAKE, STATUS, program
from c3po.designs.axis.schedule import Schedule

from ..host import LONG
from ..jobs import Job, Script
from ..streaming.bins import OFFSETS
from .bins import MOST_IN_FLIGHT
from .host import AxisHost

# A frame of one vector; a long frame; and a long one that ends after one symbol, so zeros follow.
FRAME_KINDS = ("lone", "long", "short")


def _prepare(host: AxisHost) -> Script:
    yield from host.any_settings(1)
    host.set_intake()
    host.frame(host.h, host.jobs(1)[0].matrix)
    yield from host.drain()


def _symbols(host: AxisHost, vectors: int = 3) -> Ints:
    return np.array([job.vector for job in host.jobs(vectors)])


def long_frames(host: AxisHost) -> Script:
    """Of every length up to two vectors and a bit, and then as many as the core can hold."""
    U, host.clearing = host.design.U, 0.1
    yield from _prepare(host)
    for length in range(1, 2 * U + 2):
        host.stall(*[0.5 * (length % 3 == 0)] * 2)
        host.frame(host.s, _symbols(host), length)
        yield from host.sent(host.s)
    # Beside such small symbols, the last bit of the filling decides the phases.
    for shift in (8, 10, 12, 16):
        host.frame(host.s, abs(_symbols(host)) >> shift, 1)
    # The frame's end meets each place among the vectors on their way.
    for iterations, vectors in ((1, 3), (4, 5), (1, MOST_IN_FLIGHT + 2)):
        yield from host.any_settings(iterations)
        host.phases.after = inf
        for _ in range(3):
            host.frame(host.s, _symbols(host, vectors))
        yield from host.until(lambda: host.cycle_model.in_flight >= MOST_IN_FLIGHT - 1)
        host.phases.after = 0


def open_frames(host: AxisHost) -> Script:
    """A long frame that waits keeps its channel and its bank, while new channels come."""
    U = host.design.U
    yield from _prepare(host)
    for (resumes_at, length), _ in product(((1, 2 * U), (U, 2 * U), (U, U + 1)), range(2)):
        host.frame(host.s, _symbols(host), length)
        host.s.hold(resumes_at, inf)
        yield from host.until(lambda: host.s.beats[0][0] == inf)
        # An odd number, so that the next round holds the other bank.
        for _ in range(3):
            host.frame(host.h, host.jobs(1)[0].matrix)
        yield from host.until(lambda: len(host.h.beats) <= 2 * U * U and not host.cycle_model.busy)
        yield from host.wait(U + 4)
        host.s.hold(0, 0)
        yield from host.drain()


def intake_races(host: AxisHost) -> Script:
    """A frame's first beat meets the end of H, and a change of its kind in either direction."""
    yield from _prepare(host)
    for offset, (was_long, is_long) in product(OFFSETS, ((1, 1), (1, 0), (0, 1))):
        host.set_intake(was_long)
        host.frame(host.h, host.jobs(1)[0].matrix)
        host.h.hold_last(inf)
        yield from host.until(lambda: len(host.h.beats) == 1 and not host.aw.beats)
        start = host.cycle_model.now + 8
        host.frame(host.s, _symbols(host, 2))
        host.s.hold(0, start)
        host.h.hold_last(start + offset)
        host.set_intake(is_long, at=start + offset)
        host.frame(host.h, host.jobs(1)[0].matrix)
        yield from host.drain()


def pauses(host: AxisHost) -> Script:
    """A pause begins in each cycle of a vector, or of its zeros. CONTROL is written in it."""
    U, model = host.design.U, host.cycle_model
    yield from _prepare(host)
    for cycle, (is_long, length) in product(range(-2, U + 2), ((0, U), (1, 1))):
        host.set_intake(is_long)
        start = model.now + 12
        host.frame(host.s, _symbols(host), length)
        host.s.hold(0, start)
        host.set_intake(is_long, pause=1, at=start + cycle)
        yield from host.sent(host.aw)
        # Neither the frame's bank nor its kind may be lost meanwhile.
        for _ in range(2 * (cycle == 1)):
            host.frame(host.h, host.jobs(1)[0].matrix)
        yield from host.wait((U * U + LONG) * (cycle == 1))
        yield from host.until(lambda: not model.busy)
        host.write(CONTROL.address, CONTROL.word(ITERATIONS=1, FIRST_X=cycle % 4))
        host.set_intake(1 - is_long)
        yield from host.drain()
    for strobes, data in product(range(16), (0, 0xFFFFFFFF)):
        host.write(INTAKE.address, ~data & 0xFFFFFFFF)
        host.write(INTAKE.address, data, strobes)
        yield from host.sent(host.aw, host.w)
        host.ar.put(INTAKE.address)
        yield from host.sent(host.ar)


def pause_inside(host: AxisHost, job: Job, kind: str, stored: int, schedule: Schedule) -> Script:
    """Pauses once `stored` of the vector's U values are in, and sets `schedule` in the pause."""
    is_long, symbols = kind != "lone", 1 if kind == "short" else host.design.U
    host.set_intake(is_long)
    yield from host.drain()
    start = host.cycle_model.now + 4
    host.frame(host.s, job.vector, symbols)
    host.s.hold(0, start)
    host.set_intake(is_long, pause=1, at=start + stored - 1)
    yield from host.sent(host.aw, host.w)
    host.ar.put(STATUS.address)
    yield from host.sent(host.ar)
    for address, data in program(schedule, host.design.model.tau_shift):
        host.write(address, data)
    host.set_intake(is_long)
    yield from host.drain()


def paused_vectors(host: AxisHost) -> Script:
    """A pause stops a vector after each of its values. BUSY is 0, and the schedule changes."""
    yield from _prepare(host)
    for kind, stored in product(FRAME_KINDS, range(1, host.design.U)):
        schedule = host.any_schedule(1 + stored % 2)
        yield from pause_inside(host, host.jobs(1)[0], kind, stored, schedule)


SCRIPTS: list[Callable[[AxisHost], Script]] = [long_frames, open_frames, intake_races, pauses]
SCRIPTS += [paused_vectors]

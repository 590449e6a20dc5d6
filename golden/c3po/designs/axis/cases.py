"""The scripts that only the streaming core has, apart from its races and resets."""

import itertools
from dataclasses import replace
from itertools import product
from math import inf

import numpy as np

from ...arrays import Ints
from ...fixedpoint.formats import Format
from ..cases import any_magnitude, rayleigh_jobs
from ..core.deciding_bits import deciding_bit_jobs
from ..core.engine import TAU_FRAC
from ..core.lone_wraps import SUMS, lone_wrap_jobs
from ..jobs import Job, Script
from ..pins import BUSY_CYCLES, LONG
from .bins import MOST_IN_FLIGHT
from .host import AxisHost
from .model import LEAST_NORM, array_order
from .register_file import STEP_ADDRESSES
from .registers import CONTROL, STATUS
from .schedule import FIRST_XS, MAX_STEPS, MAX_TAU_CODE, RHOS, Schedule

STREAM_H = Format(16, 0)  # before it saturates to the format h


def jobs(host: AxisHost, count: int) -> list[Job]:
    """On one new channel."""
    return rayleigh_jobs(host.design, host.rng, "16qam", count)


def wrapping_job(host: AxisHost) -> Job:
    """Full scale, which wraps a sum if the formats let any."""
    (job,) = jobs(host, 1)
    return Job(host.design.formats.h.max - np.abs(job.matrix) // 8, np.abs(job.vector), 1)


def any_schedule(host: AxisHost, length: int) -> Schedule:
    codes = host.rng.integers(1, MAX_TAU_CODE + 1, length) >> host.rng.integers(3, size=length)
    tau = np.maximum(codes, 1) * 2.0 ** -(host.design.tau_shift + TAU_FRAC)
    rho, first_x = host.rng.choice(RHOS, length), host.random.choice(FIRST_XS)
    return Schedule(tuple(tau.tolist()), tuple(rho.tolist()), first_x, host.random.random() < 0.25)


def throughput(host: AxisHost) -> Script:
    """Full load, across a change of channel."""
    yield from host.program(host.design.schedule)
    for job in jobs(host, 8) + jobs(host, 8):
        yield from host.send(job)


def lone_vectors(host: AxisHost) -> Script:
    yield from host.program(host.design.schedule)
    for job in jobs(host, 2):
        yield from host.send(replace(job, pause=3))


def registers(host: AxisHost) -> Script:
    """Every address, strobe and count, busy and idle, with every wait on every channel."""
    bits, (job,) = host.random.getrandbits, jobs(host, 1)

    def write_and_read(address: int, data: int, strobes: int = 15) -> Script:
        host.write(address, data, strobes)
        yield from host.sent(host.aw, host.w)
        host.ar.put((address & ~3) | bits(2))
        yield from host.sent(host.ar)

    # This vector runs with the values from the reset, and keeps the core busy for the first round.
    host.polling, host.phases.after = 0, inf
    yield from host.send(job)
    yield from host.sent(host.s)
    for _ in range(2):
        for address in range(128):
            host.stall(*[0.6 * (address % 2)] * 2)
            host.ar.put(address)
            yield from write_and_read(address, bits(32), bits(4) if address % 4 else 15)
        host.phases.after = 0
        yield from host.drain()
    for count, strobes in [*product(range(32), [15]), *product((0, 3, 17), range(16))]:
        yield from write_and_read(CONTROL.address, (bits(27) << 5) | count, strobes)
    for strobes, address in product(range(16), (STATUS.address, CONTROL.address, 0, 0x48)):
        # Only a 1 in the strobed low byte of STATUS clears a flag.
        host.frame(host.h, job.matrix, 1)
        host.frame(host.s, job.vector, 1)
        yield from host.sent(host.h, host.s)
        yield from write_and_read(address, bits(32), strobes)
        host.ar.put(STATUS.address)
    # Accesses queue up behind a response that is held, or behind the half of a write that is late.
    host.stall(0, 0)
    for wait, late in product((1, 2, 3, 4, LONG), (None, host.aw, host.w)):
        for _ in range(3):
            host.write(host.random.choice([*STEP_ADDRESSES, *[0] * 8]), bits(32))
            host.ar.put(host.random.choice(STEP_ADDRESSES))
        if late:
            late.hold_last(host.model.now + 6 + wait)
        else:
            host.b.after = host.r.after = host.model.now + 2 + wait
        yield from host.sent(host.aw, host.w, host.ar)
    for address in range(0, 128, 4):
        host.ar.put(address)
    yield from host.send(job)


def malformed_frames(host: AxisHost) -> Script:
    """After each bad frame comes a good one with no gap, or a vector that needs the last good H."""
    U, (job,) = host.design.U, jobs(host, 1)
    yield from host.program(any_schedule(host, 1))
    # Symbols must go on waiting, and the first H must not be lost.
    host.frame(host.s, job.vector)
    host.frame(host.h, ~job.matrix, U * U - 1)
    host.frame(host.h, ~job.matrix, U * U + 1)
    host.frame(host.h, job.matrix)
    # With flags that are cleared all the time, it shows if a frame raises its flag again.
    for clearing, (source, good) in product((0, 0.2), ((host.s, U), (host.h, U * U))):
        host.clearing = clearing
        near = {1, 2, U - 1, U, U + 1, good - U, good - 1, good + 1, good + 2, good + U, 2 * good}
        # These would bring a counter that runs on back to the right place.
        beyond = {
            good + extra for extra in (1 << good.bit_length(), U << (good // U).bit_length(), 256)
        }
        for index, length in enumerate(sorted((near | beyond) - {0, good})):
            (job,) = jobs(host, 1)
            host.stall(0.3 * (index % 3 == 2), 0)
            host.frame(source, ~(job.matrix if source is host.h else job.vector), length)
            if source is host.h and index % 2:
                host.frame(host.h, job.matrix)
            yield from host.sent(host.h)
            host.frame(host.s, job.vector)
            yield from host.sent(host.s)
            host.clear_flags()


def channel_changes(host: AxisHost) -> Script:
    """Each vector has a channel of its own."""
    yield from host.program(any_schedule(host, 4))
    for _ in range(5):
        yield from host.send(*jobs(host, 1))


def racing_channels(host: AxisHost) -> Script:
    """Both streams always offer a frame, with no gap, and neither has any regard for the other."""
    for iterations, stalls in ((1, 0), (3, 0), (2, 0.5), (MAX_STEPS, 0)):
        yield from host.program(any_schedule(host, iterations))
        host.stall(stalls, stalls)
        for _ in range(6):
            host.frame(host.h, jobs(host, 1)[0].matrix)
        for job in jobs(host, 8 if iterations < MAX_STEPS else 4):
            host.frame(host.s, job.vector)


def back_pressure(host: AxisHost) -> Script:
    """The output stops at each depth of the queue, and moves on in each cycle of the slots."""
    design, model = host.design, host.model
    yield from host.program(any_schedule(host, 1))
    for depth in range(1, MOST_IN_FLIGHT + 2):
        host.phases.last_after, full = inf, depth > MOST_IN_FLIGHT
        for job in jobs(host, depth):
            yield from host.send(job)
        yield from host.until(lambda: not host.s.beats or model.in_flight == MOST_IN_FLIGHT)
        # A new channel takes the free bank. The one after it must wait for the vectors.
        for _ in range(2 * full):
            host.frame(host.h, jobs(host, 1)[0].matrix)
        yield from host.wait(design.latency(1) + (LONG + design.U**2) * full)
        host.phases.last_after, host.phases.stalls = 0, 0.8 * (depth % 2)
        yield from host.drain()
    host.phases.after, rounds = inf, design.cycles_per_iteration + 2 * design.slots.empty
    for index, job in enumerate(jobs(host, rounds + MOST_IN_FLIGHT)):
        yield from host.send(job)
        if index >= MOST_IN_FLIGHT - 1:
            yield from host.wait(design.cycles_to_normalise + index)
            host.phases.after = 0
            yield from host.until(lambda: "end of phases" in model.events)
            host.phases.after = inf
    host.phases.after = 0


def longest_schedule(host: AxisHost) -> Script:
    """With the steps from the reset, and then with others."""
    first, *others = jobs(host, 3)
    host.write(CONTROL.address, CONTROL.word(ITERATIONS=MAX_STEPS))
    yield from host.drain()
    yield from host.send(first)
    yield from host.program(any_schedule(host, MAX_STEPS))
    for job in others:
        yield from host.send(job)


def schedules(host: AxisHost) -> Script:
    """Every other length."""
    pair = jobs(host, 2)
    for length in range(1, MAX_STEPS):
        yield from host.program(any_schedule(host, length))
        for job in pair[: 1 + length % 2]:
            yield from host.send(job)


def real_only(host: AxisHost) -> Script:
    yield from host.program(replace(any_schedule(host, 3), real_only=True))
    for job in jobs(host, 2):
        yield from host.send(job)


def _symbols_of_norm(host: AxisHost, norm: float) -> Ints:
    direction = host.rng.normal(size=(host.design.U, 2))
    symbols = np.rint(norm * direction / np.linalg.norm(direction)).astype(np.int64)
    return host.design.SYMBOLS.saturate(symbols)


def magnitudes(host: AxisHost) -> Script:
    """Each bit leads s, |s| and the entries of H in turn, and |s| is on both sides of 1/2."""
    design, rng, U = host.design, host.rng, host.design.U
    lone = np.zeros((4, U, 2), np.int64)
    # Beside 0, these have an energy one step below 1/4, just 1/4, and one step above it.
    lone[1:, -1] = [LEAST_NORM - 1, 63], [0, -LEAST_NORM], [LEAST_NORM - 1, 64]
    lone[1, 0] = 11, -2
    vectors = [*lone, *(_symbols_of_norm(host, 2 ** (n / 2 + 0.2)) for n in range(38))]
    # A single bit tells these norms from one below 1/2.
    norms = (LEAST_NORM << np.arange(8)) + LEAST_NORM // 3
    vectors += [
        design.SYMBOLS.saturate(rng.choice([-1, 1], (U, 2)) * int(n / (2 * U) ** 0.5))
        for n in norms
    ]
    vectors += [np.full((U, 2), design.SYMBOLS.min), *any_magnitude(rng, design.SYMBOLS, (5, U, 2))]
    for index, vector in enumerate(vectors):
        if index % 4 == 0:
            yield from host.program(any_schedule(host, 2))
            matrix = any_magnitude(
                rng, STREAM_H if index % 8 else design.formats.h, (U, design.B, 2)
            )
        yield from host.send(Job(matrix, vector, 2))
        yield from host.sent(host.s)
        # The flag of the vector before has had time to be read.
        host.clear_flags()


def deciding_bits(host: AxisHost) -> Script:
    """With the steps that make values largest, and with small ones."""
    unit, rng = 2.0 ** -(host.design.tau_shift + TAU_FRAC), host.rng
    for tau, rho, first_x in ((MAX_TAU_CODE, RHOS[-1], FIRST_XS[-1]), (11, 1.25, FIRST_XS[0])):
        design = replace(host.design, schedule=Schedule((tau * unit,), (rho,), first_x))
        yield from host.program(Schedule((tau * unit, 8 * unit), (rho, 1.25), first_x))
        for job in deciding_bit_jobs(design, rng, design.run):
            yield from host.send(job)
    # And on the stream of H, each bit that the format lacks, for both signs and parts.
    for bit, sign, part in product(range(host.design.formats.h.bits - 1, 15), (0, -1), range(2)):
        (job,) = jobs(host, 1)
        matrix = job.matrix.copy()
        matrix[0, :, part] = ((1 << bit) + rng.integers(4, size=host.design.B)) ^ sign
        yield from host.send(replace(job, matrix=matrix))


def arrivals(host: AxisHost) -> Script:
    """A vector arrives in each cycle of the life of the one before."""
    design = host.design
    yield from host.program(any_schedule(host, 1))
    for gap, job in enumerate(jobs(host, design.latency(1) - design.cycles_to_normalise + 3)):
        yield from host.send(job)
        host.s.hold_last(host.model.now + design.cycles_to_normalise + gap)
        yield from host.sent(host.s)


def each_wrap_alone(host: AxisHost) -> Script:
    # A small tau keeps z from wrapping along with w, and a large one lets it wrap without.
    for share, sums in ((1 / 8, SUMS[:2]), (4, SUMS[2:])):
        schedule = Schedule((share * 2.0**-host.design.tau_shift,), (1.25,))
        design = replace(host.design, schedule=schedule)
        found = lone_wrap_jobs(design, design.run, array_order(design))
        yield from host.program(schedule)
        for job in [
            *(job for name in sums for job in found[name]),
            *jobs(host, 1),
        ]:
            # The next channel comes in meanwhile. The flag is read, and then cleared.
            host.frame(host.h, job.matrix)
            yield from host.drain()
            host.ar.put(STATUS.address)
            yield from host.sent(host.ar)
            host.clear_flags()
            host.frame(host.s, job.vector)
            yield from host.sent(host.s)


def sticky_flags(host: AxisHost) -> Script:
    """Hundreds of each event and no clear, with a read after each."""
    job, host.polling = wrapping_job(host), 1
    yield from host.program(Schedule((2.0**-host.design.tau_shift,), (1.25,)))
    # Just too small, so that sums wrap as well.
    small = np.abs(_symbols_of_norm(host, 0.9 * LEAST_NORM))
    for _ in range(LONG):
        yield from host.send(replace(job, vector=small))
        host.frame(host.h, job.matrix, 1)
        host.frame(host.s, job.vector, 1)
        yield from host.sent(host.s)


def soak(host: AxisHost) -> Script:
    """Hundreds of vectors, channels and accesses with no reset, in traffic that keeps changing."""
    design, random, U = host.design, host.random, host.design.U
    for count in itertools.count():
        # It is busy in all but a few of its cycles.
        if count >= LONG * host.soak and host.model.now >= 1.1 * BUSY_CYCLES * host.soak:
            break
        if count % 20 == 0:
            yield from host.drain(LONG * host.soak * (count == 20))
            yield from host.program(any_schedule(host, random.choice((1, 1, 2, 3))))
            host.stall(random.choice((0, 0.1, 0.5)), random.choice((0, 0.3, 0.9)))
            host.h.stalls, host.clearing = host.h.stalls * (U < 8), 0.05
        (job,) = jobs(host, 1)
        if random.random() < 0.1:
            source, values = random.choice([(host.h, job.matrix), (host.s, job.vector)])
            host.frame(source, values, random.randint(1, U + 2))
        if random.random() < 0.2:
            job = Job(job.matrix * 3, any_magnitude(host.rng, design.SYMBOLS, (U, 2)) >> 3, 1)
        host.write(random.choice([CONTROL.address, *STEP_ADDRESSES]), random.getrandbits(32), 14)
        host.ar.put(random.getrandbits(7))
        host.frame(host.h, job.matrix)
        host.frame(host.s, job.vector)
        yield from host.sent(host.s, host.h)


SCRIPTS = [throughput, lone_vectors, registers, malformed_frames, channel_changes, racing_channels]
SCRIPTS += [back_pressure, longest_schedule, schedules, real_only, magnitudes, deciding_bits]
SCRIPTS += [arrivals, each_wrap_alone, sticky_flags]

"""The scripts that only the streaming core has, apart from its races and resets."""

import itertools
from collections.abc import Callable
from dataclasses import replace
from itertools import product
from math import inf

import numpy as np

from c3po.arrays import Ints
from c3po.designs.axis.datapath import LEAST_NORM, array_order
from c3po.designs.axis.registers import CONTROL, STATUS, STEP
from c3po.designs.axis.schedule import FIRST_XS, MAX_STEPS, MAX_TAU_CODE, RHOS, Schedule
from c3po.designs.streaming.register_map import MOST_FRAMES
from c3po.fixedpoint.formats import Format

from ..bounds import jobs_at_bounds
from ..cases import any_magnitude
from ..engine.deciding_bits import deciding_bit_jobs
from ..engine.lone_wraps import SUMS, lone_wrap_jobs
from ..host import BUSY_CYCLES, LONG
from ..jobs import Job, Script
from ..streaming import scripts
from .adders import AxisPatterns
from .bins import MOST_IN_FLIGHT
from .host import AxisHost

STREAM_H = Format(16, 0)  # before it saturates to the format h


def throughput(host: AxisHost) -> Script:
    """Full load, across a change of channel."""
    yield from host.set_up()
    host.send(*host.jobs(8), *host.jobs(8))


def iteration_counts(host: AxisHost) -> Script:
    """Every count is written to CONTROL, legal or not, and with every strobe."""
    for count, strobes in [*product(range(32), [15]), *product((0, 3, 17), range(16))]:
        word = host.random.getrandbits(27) << 5 | count
        yield from scripts.write_and_read(host, CONTROL.address, word, strobes)
    host.send(*host.jobs(1))


def long_frames(host: AxisHost) -> Script:
    """Zeros fill up small vectors, and the end of a frame meets each place on a vector's way."""
    yield from host.any_schedule(1)
    host.channel(host.jobs(1)[0], MOST_FRAMES)
    # Beside such small symbols, the last bit of the filling decides the phases.
    for shift, job in zip((8, 10, 12, 16), host.jobs(4), strict=True):
        host.frame(host.s, abs(job.vector) >> shift, 1)
    for iterations, vectors in ((1, 3), (4, 5), (1, MOST_IN_FLIGHT + 2)):
        yield from host.any_schedule(iterations)
        host.phases.after = inf
        for _ in range(3):
            host.symbols(*host.jobs(vectors))
        yield from host.until(lambda: host.cycle_model.in_flight >= MOST_IN_FLIGHT - 1)
        host.phases.after = 0


def back_pressure(host: AxisHost) -> Script:
    """The output stops at each depth of the queue, and moves on in each cycle of the slots."""
    design, model = host.design, host.cycle_model
    yield from host.any_schedule(1)
    for depth in range(1, MOST_IN_FLIGHT + 2):
        host.phases.last_after, full = inf, depth > MOST_IN_FLIGHT
        host.send(*host.jobs(depth))
        yield from host.until(lambda: not host.s.beats or model.in_flight == MOST_IN_FLIGHT)
        # A new channel takes the free bank. The one after it must wait for the vectors.
        for _ in range(2 * full):
            host.channel(host.jobs(1)[0], frames=0)
        yield from host.wait(design.latency(1) + (LONG + design.U**2) * full)
        host.phases.last_after, host.phases.stalls = 0, 0.8 * (depth % 2)
        yield from host.drain()
    host.phases.after, rounds = inf, design.cycles_per_iteration + 2 * design.slots.empty
    jobs = host.jobs(rounds + MOST_IN_FLIGHT)
    host.channel(jobs[0], len(jobs))
    yield from host.sent(host.h)
    for index, job in enumerate(jobs):
        host.symbols(job)
        if index >= MOST_IN_FLIGHT - 1:
            yield from host.wait(design.cycles_to_normalise + index)
            host.phases.after = 0
            yield from host.until(lambda: "end of phases" in model.events)
            host.phases.after = inf
    host.phases.after = 0


def last_holders(host: AxisHost) -> Script:
    """The channel changes behind each place in a queue of vectors, from either bank.

    The new H is in beforehand. Otherwise a large one would outlast the old vectors.
    """
    yield from host.any_schedule(4)
    trials = list(product(range(1, MOST_IN_FLIGHT + 1), (False, True), range(2)))
    olds = [old for old, _, _ in trials]
    host.channel(host.jobs(1)[0], frames=olds[0])
    for (old, blocked, _), next_old in zip(trials, [*olds[1:], 0], strict=True):
        jobs = host.jobs(old + 3)
        host.channel(jobs[0], frames=3 + next_old)
        yield from host.sent(host.h)
        host.phases.last_after = inf if blocked else 0
        for job in jobs:
            host.symbols(job)
        yield from host.until(
            lambda: not host.s.beats or host.cycle_model.in_flight == MOST_IN_FLIGHT
        )
        yield from host.wait(host.design.latency(4) * blocked)
        host.phases.last_after = 0
        yield from host.drain()


def longest_schedule(host: AxisHost) -> Script:
    """With the steps from the reset, and then with others."""
    first, *others = host.jobs(3)
    host.write(CONTROL.address, CONTROL.word(ITERATIONS=MAX_STEPS))
    yield from host.drain()
    host.send(first)
    yield from host.any_schedule(MAX_STEPS)
    host.send(*others)


def schedules(host: AxisHost) -> Script:
    """Every other length."""
    pair = host.jobs(2)
    host.channel(pair[0], MOST_FRAMES)
    for length in range(1, MAX_STEPS):
        yield from host.any_schedule(length)
        for job in pair[: 1 + length % 2]:
            host.symbols(job)


def real_only(host: AxisHost) -> Script:
    yield from host.program(replace(host.random_schedule(3), real_only=True))
    host.send(*host.jobs(2))


def _symbols_of_norm(host: AxisHost, norm: float) -> Ints:
    direction = host.rng.normal(size=(host.design.U, 2))
    symbols = np.rint(norm * direction / np.linalg.norm(direction)).astype(np.int64)
    return host.design.model.SYMBOLS.saturate(symbols)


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
        design.model.SYMBOLS.saturate(rng.choice([-1, 1], (U, 2)) * int(n / (2 * U) ** 0.5))
        for n in norms
    ]
    vectors += [
        np.full((U, 2), design.model.SYMBOLS.min),
        *any_magnitude(rng, design.model.SYMBOLS, (5, U, 2)),
    ]
    for index, vector in enumerate(vectors):
        if index % 4 == 0:
            yield from host.any_schedule(2)
            matrix = any_magnitude(
                rng, STREAM_H if index % 8 else design.model.formats.h, (U, design.B, 2)
            )
            host.channel(Job(matrix, vector, 2), frames=4)
        host.symbols(Job(matrix, vector, 2))
        yield from host.sent(host.s)
        # The flag of the vector before has had time to be read.
        host.clear_flags()


def deciding_bits(host: AxisHost) -> Script:
    """With the steps that make values largest, and with small ones."""
    unit, rng = host.design.model.least_tau, host.rng
    for tau, rho, first_x in ((MAX_TAU_CODE, RHOS[-1], FIRST_XS[-1]), (11, 1.25, FIRST_XS[0])):
        design = host.design.with_model(schedule=Schedule((tau * unit,), (rho,), first_x))
        yield from host.program(Schedule((tau * unit, 8 * unit), (rho, 1.25), first_x))
        host.send(*deciding_bit_jobs(design, rng, design.model.run))
    # And on the stream of H, each bit that the format lacks, for both signs and parts.
    for bit, sign, part in product(
        range(host.design.model.formats.h.bits - 1, 15), (0, -1), range(2)
    ):
        (job,) = host.jobs(1)
        matrix = job.matrix.copy()
        matrix[0, :, part] = ((1 << bit) + rng.integers(4, size=host.design.B)) ^ sign
        host.send(replace(job, matrix=matrix))


def adders_at_bounds(host: AxisHost) -> Script:
    patterns = AxisPatterns(host.design)
    yield from host.program(patterns.design.model.schedule)
    host.send(*jobs_at_bounds(patterns, host.bins))


def arrivals(host: AxisHost) -> Script:
    """A vector arrives in each cycle of the life of the one before."""
    design = host.design
    yield from host.any_schedule(1)
    jobs = host.jobs(design.latency(1) - design.cycles_to_normalise + 3)
    host.channel(jobs[0], len(jobs))
    for gap, job in enumerate(jobs):
        host.symbols(job)
        host.s.hold_last(host.cycle_model.now + design.cycles_to_normalise + gap)
        yield from host.sent(host.s)


def each_wrap_alone(host: AxisHost) -> Script:
    # A small tau keeps z from wrapping along with w, and a large one lets it wrap without.
    for share, sums in ((1 / 8, SUMS[:2]), (4, SUMS[2:])):
        schedule = Schedule((share * 2.0**-host.design.model.tau_shift,), (1.25,))
        design = host.design.with_model(schedule=schedule)
        found = lone_wrap_jobs(design, design.model.run, array_order(design.model))
        yield from host.program(schedule)
        for job in [
            *(job for name in sums for job in found[name]),
            *host.jobs(1),
        ]:
            # The next channel comes in meanwhile. The flag is read, and then cleared.
            host.channel(job)
            yield from host.drain()
            host.ar.put(STATUS.address)
            yield from host.sent(host.ar)
            host.clear_flags()
            host.symbols(job)
            yield from host.sent(host.s)


def sticky_flags(host: AxisHost) -> Script:
    """Hundreds of each event and no clear, with a read after each."""
    job, host.polling = host.overflowing_job(), 1
    yield from host.program(Schedule((2.0**-host.design.model.tau_shift,), (1.25,)))
    # Without its last symbol, and just too small, so that sums wrap as well.
    small = np.abs(_symbols_of_norm(host, LEAST_NORM))[:-1] + 1
    small = (small * 0.9 * LEAST_NORM / np.linalg.norm(small)).astype(np.int64)
    host.channel(job, MOST_FRAMES)
    for _ in range(LONG):
        host.channel(job, beats=1)
        host.frame(host.s, small)
        yield from host.sent(host.s)


def soak(host: AxisHost) -> Script:
    """Hundreds of vectors, channels and accesses with no reset, in traffic that keeps changing."""
    design, random, U = host.design, host.random, host.design.U
    for count in itertools.count():
        # It is busy in all but a few of its cycles.
        if count >= LONG * host.soak and host.cycle_model.now >= 1.1 * BUSY_CYCLES * host.soak:
            break
        if count % 20 == 0:
            yield from host.drain(LONG * host.soak * (count == 20))
            yield from host.any_schedule(random.choice((1, 1, 2, 3)))
            host.stall(random.choice((0, 0.1, 0.5)), random.choice((0, 0.3, 0.9)))
            host.h.stalls, host.clearing = host.h.stalls * (U < 8), 0.05
        (job,) = host.jobs(1)
        if random.random() < 0.1:
            host.channel(job, beats=random.randint(1, U + 2))
        if random.random() < 0.2:
            job = Job(job.matrix * 3, any_magnitude(host.rng, design.model.SYMBOLS, (U, 2)) >> 3, 1)
        host.write(random.choice([CONTROL.address, *STEP.addresses]), random.getrandbits(32), 14)
        host.ar.put(random.getrandbits(7))
        host.channel(job)
        host.symbols(job, beats=random.randint(1, U + 2) if random.random() < 0.1 else None)
        yield from host.sent(host.s, host.h)


SCRIPTS: list[Callable[[AxisHost], Script]] = [throughput, scripts.lone_vectors, *scripts.SCRIPTS]
SCRIPTS += [iteration_counts, long_frames]
SCRIPTS += [back_pressure, longest_schedule, schedules, real_only, magnitudes, deciding_bits]
SCRIPTS += [adders_at_bounds, arrivals, each_wrap_alone, sticky_flags, last_holders]

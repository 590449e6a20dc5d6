"""A reset in every cycle of each kind of traffic, and then proof that it left nothing behind."""

from collections.abc import Callable
from itertools import product
from math import inf

from c3po.designs.axis.registers import CONTROL, INTAKE, STATUS, STEP

from ..jobs import Job, Script
from .bins import MOST_IN_FLIGHT
from .host import AxisHost

# Cycles for one sweep, times the soak. Up to U = 16 that is enough for a reset in every cycle.
BUDGET = 250_000
Traffic = Callable[[AxisHost, Job, int], Script]


def resets(host: AxisHost) -> Script:
    design, U = host.design, host.design.U
    # Few enough for the model to remember, and each differs from the one before.
    pool = [host.jobs(2) for _ in range(3)]
    # Sums wrap on these channels, so that a reset meets each wrap on its way to the flag.
    wrapping = [host.overflowing_job() for _ in pool]
    two_vectors = design.latency(1) + design.cycles_to_normalise + 2 * U + 4
    sweeps = {
        _flowing: max(two_vectors, design.frame_beats + 2),
        _malformed: 3 * U + 8,
        _paused: U + 3,
        _blocked: max(2 * U + 8, 2 * MOST_IN_FLIGHT),
    }
    # What a reset leaves behind may spoil a vector that comes at once, or show only if none does.
    # A large channel takes so long to load that there is always such a pause.
    pauses = {0, max(design.latency(1) - U * U, 0)}
    trials = list[tuple[Traffic, int, int]]()
    for traffic, length in sweeps.items():
        cost = length * (U * U + design.latency(1) + length // 2)
        stride = -(-cost // (BUDGET * host.soak))
        trials += product([traffic], range(host.random.randrange(stride), length, stride), pauses)
    for trial, (start_traffic, cycle, pause) in enumerate(host.shuffled(trials), 1):
        first, second = pool[trial % len(pool)]
        yield from _recover(host, wrapping[trial % len(pool)], second)
        yield from start_traffic(host, Job(first.matrix, wrapping[0].vector, 1), cycle)
        yield from host.wait(cycle)
        for _ in range(1 + (trial % 17 == 0)):
            yield from host.reset()
        yield from host.wait(pause)
    yield from _recover(host, *pool[0])


def _recover(host: AxisHost, channel: Job, job: Job) -> Script:
    """Symbols come at once, and must wait for the channel, which has three frames to spare."""
    host.stall(0, 0)
    for address in (
        STATUS.address,
        CONTROL.address,
        INTAKE.address,
        STEP.address,
        host.random.getrandbits(7),
    ):
        host.ar.put(address)
    host.write(
        CONTROL.address, CONTROL.word(ITERATIONS=1, FIRST_X=2, REAL_ONLY=host.cycle_model.now % 2)
    )
    host.channel(channel, frames=4)
    host.symbols(job)
    yield from host.drain()
    host.write(STEP.address, STEP.word(TAU=23, RHO=10))


def _flowing(host: AxisHost, job: Job, cycle: int) -> Script:
    """A vector, one that is too small and one that is cut short. Beside them, the next channels."""
    host.symbols(job)
    host.frame(host.s, job.vector >> 12)
    host.symbols(job, beats=1)
    yield from host.until(lambda: len(host.s.beats) <= host.design.U + 3)
    host.channel(job, frames=0)
    host.channel(job)
    host.crowd_the_register_bus(STEP.addresses[1:])


def _malformed(host: AxisHost, job: Job, cycle: int) -> Script:
    """The end of a long frame of H and then a short one, and vectors that need padding."""
    U = host.design.U
    for length in (host.design.frame_beats + U + 2, U):
        host.channel(job, beats=length)
    yield from host.until(lambda: len(host.h.beats) <= 3 * U + 2)
    for length in (U - 1, 2 * U + 2):
        host.symbols(job, beats=length)
    host.crowd_the_register_bus(STEP.addresses[1:])


def _paused(host: AxisHost, job: Job, cycle: int) -> Script:
    """A frame ends early, and a pause comes while zeros fill it up."""
    yield from host.sent(host.aw, host.w)
    host.symbols(job, beats=host.design.U // 2)
    host.set_pause(1, at=host.cycle_model.now + host.design.U - 1)


def _blocked(host: AxisHost, job: Job, cycle: int) -> Script:
    """The output has stopped with vectors behind it, and moves on."""
    behind, model = MOST_IN_FLIGHT - 1 - cycle % MOST_IN_FLIGHT, host.cycle_model
    host.phases.last_after = inf
    host.symbols(job)
    if behind:
        host.symbols(*[job] * behind)
    yield from host.sent(host.s)
    yield from host.until(lambda: model.beat and model.beat.last)
    host.phases.last_after = model.now + MOST_IN_FLIGHT

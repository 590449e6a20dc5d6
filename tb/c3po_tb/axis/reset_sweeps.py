"""A reset in every cycle of each kind of traffic, and then proof that it left nothing behind."""

from itertools import product
from math import inf

from c3po.designs.axis.registers import CONTROL, INTAKE, STATUS, STEP

from ..jobs import Job, Script
from .bins import MOST_IN_FLIGHT
from .host import AxisHost

# Cycles for one sweep, times the soak. Up to U = 16 that is enough for a reset in every cycle.
BUDGET = 250_000


def resets(host: AxisHost) -> Script:
    design, U = host.design, host.design.U
    # Few enough for the model to remember, and each differs from the one before.
    pool = [host.jobs(2) for _ in range(3)]
    # Sums wrap on these channels, so that a reset meets each wrap on its way to the flag.
    wrapping = [host.overflowing_job() for _ in pool]
    two_vectors = design.latency(1) + design.cycles_to_normalise + 2 * U + 4
    sweeps = {
        _flowing: max(two_vectors, U * U + 2),
        _malformed: 3 * U + 8,
        _long_frames: U + 3,
        _blocked: max(2 * U + 8, 2 * MOST_IN_FLIGHT),
    }
    # What a reset leaves behind may spoil a vector that comes at once, or show only if none does.
    # A large channel takes so long to load that there is always such a pause.
    pauses = {0, max(design.latency(1) - U * U, 0)}
    trial = 0
    for start_traffic, length in sweeps.items():
        cost = length * (U * U + design.latency(1) + length // 2)
        stride = -(-cost // (BUDGET * host.soak))
        for cycle, pause in product(range(host.random.randrange(stride), length, stride), pauses):
            trial += 1
            first, second = pool[trial % len(pool)]
            yield from _recover(host, wrapping[trial % len(pool)], second)
            yield from start_traffic(host, Job(first.matrix, wrapping[0].vector, 1), cycle)
            yield from host.wait(cycle)
            for _ in range(1 + (trial % 17 == 0)):
                yield from host.reset()
            yield from host.wait(pause)
    yield from _recover(host, *pool[0])


def _recover(host: AxisHost, channel: Job, job: Job) -> Script:
    """Symbols are offered at once, and must wait for the channel."""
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
    host.frame(host.h, channel.matrix)
    host.frame(host.s, job.vector)
    yield from host.drain()
    host.write(STEP.address, STEP.word(TAU=23, RHO=10))


def _accesses(host: AxisHost) -> None:
    """Writes and reads, which wait in each of their states."""
    host.b.stalls = host.r.stalls = host.aw.stalls = host.w.stalls = 0.5
    for _ in range(100):
        host.write(STEP.address + 4 * host.random.randint(1, 15), host.random.getrandbits(32))


def _flowing(host: AxisHost, job: Job, cycle: int) -> Script:
    """Two vectors, of which the second is too small, and beside them the next channels."""
    host.frame(host.s, job.vector)
    host.frame(host.s, job.vector >> 12)
    host.frame(host.s, job.vector, 1)
    yield from host.until(lambda: len(host.s.beats) <= host.design.U + 3)
    host.frame(host.h, job.matrix)
    host.frame(host.h, job.matrix)
    _accesses(host)


def _malformed(host: AxisHost, job: Job, cycle: int) -> Script:
    """On both streams the end of a long frame, and then a short one."""
    U = host.design.U
    host.frame(host.h, job.matrix, U * U + U + 2)
    host.frame(host.h, job.matrix, U)
    yield from host.until(lambda: len(host.h.beats) <= 3 * U + 2)
    host.frame(host.s, job.vector, 2 * U + 2)
    host.frame(host.s, job.vector, U - 1)
    _accesses(host)


def _long_frames(host: AxisHost, job: Job, cycle: int) -> Script:
    """A long frame ends early, and a pause comes while zeros fill it up."""
    host.set_intake()
    yield from host.sent(host.aw, host.w)
    host.frame(host.s, job.vector, host.design.U // 2)
    host.set_intake(pause=1, at=host.cycle_model.now + host.design.U - 1)


def _blocked(host: AxisHost, job: Job, cycle: int) -> Script:
    """The output has stopped with vectors behind it, and moves on."""
    count, model = MOST_IN_FLIGHT - cycle % MOST_IN_FLIGHT, host.cycle_model
    host.phases.last_after = inf
    for _ in range(count):
        host.frame(host.s, job.vector)
    yield from host.sent(host.s)
    yield from host.until(lambda: model.beat and model.beat.last)
    host.phases.last_after = model.now + MOST_IN_FLIGHT

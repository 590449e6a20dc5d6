"""The scripts that only the OFDM core has: its timing, its prefix and its resets."""

from dataclasses import replace
from itertools import product
from math import inf

from c3po.designs.ofdm.registers import PREFIX, STATUS
from c3po.designs.ofdm.timing import BEATS_UNDER_WAY
from c3po.designs.streaming.register_map import ID, MOST_FRAMES

from ..descent.scripts import many
from ..host import LONG
from ..jobs import Job, Script
from ..streaming.bins import OFFSETS
from .host import OfdmHost


def _alike_prefixes(host: OfdmHost) -> Script:
    return host.set_prefix(host.design.timing.usual_prefix)


def lone_symbols(host: OfdmHost) -> Script:
    yield from _alike_prefixes(host)
    yield from host.play(replace(job, pause=3 + n) for n, job in enumerate(host.jobs(2)))


def throughput(host: OfdmHost) -> Script:
    """Full load, in the shortest blocks that hide the loading of a channel."""
    timing = host.design.timing
    yield from _alike_prefixes(host)
    # The third channel goes to the bank of the first.
    for count in (timing.least_block + 1, timing.least_block, 2):
        last, *others = many(host, max(count, 2))
        host.channel(last, frames=2)
        host.symbols(*others)
        host.symbols(last)


def back_pressure(host: OfdmHost) -> Script:
    """All room fills up. Then phases leave a beat at a time, at random, and at full rate."""
    timing, model = host.design.timing, host.cycle_model
    host.phases.after = inf
    host.send_frame(*many(host, timing.queue + timing.symbol_slots + 1))
    yield from host.until(lambda: model.reserved == timing.queue and not model.in_ring)
    yield from host.wait(LONG)
    for beat in range(3 * BEATS_UNDER_WAY):
        host.phases.after = model.now + 1 + beat % 5 * timing.steps
        yield from host.wait(2 + beat % 5 * timing.steps)
    host.phases.stalls = 1 - 0.7 / timing.steps
    yield from host.wait(timing.round)
    host.phases.stalls = 0


def launches(host: OfdmHost) -> Script:
    """An OFDM symbol becomes whole around a chance to launch."""
    model, jobs = host.cycle_model, host.jobs(2)
    host.channel(jobs[0], MOST_FRAMES)
    for offset in host.some(OFFSETS):
        yield from _launch_alone(host, jobs[0])
        host.symbols(jobs[1])
        # The model launches it in the next cycle at the earliest.
        host.s.hold_last(model.next_launch - 1 + offset)
        yield from host.sent(host.s)
        host.bins.add(f"a whole symbol {offset:+} cycles from a chance to launch")


def arrivals(host: OfdmHost) -> Script:
    """An OFDM symbol becomes whole around the cycle in which the ring runs empty."""
    first, second = host.jobs(2)
    for job, offset in host.some(product((second, *host.jobs(1)), OFFSETS)):  # on either bank
        host.channel(first, frames=2 if job is second else 1)
        if job is not second:
            host.channel(job)
        yield from _launch_alone(host, first)
        arrival = host.cycle_model.now + host.design.timing.pipeline
        host.symbols(job)
        host.s.hold_last(arrival + offset)
        yield from host.sent(host.s)


def _launch_alone(host: OfdmHost, job: Job) -> Script:
    yield from host.drain()
    host.symbols(job)
    yield from host.until(lambda: host.cycle_model.in_ring)


def scarce_room(host: OfdmHost) -> Script:
    """A place for phases becomes free around a chance to launch, and so does a slot for symbols."""
    timing, model = host.design.timing, host.cycle_model
    trials = host.some(OFFSETS)
    yield from _alike_prefixes(host)
    host.phases.after = inf
    host.send(*many(host, timing.queue + timing.symbol_slots + 2 * len(trials)))
    yield from host.until(lambda: model.reserved == timing.queue)
    for offset in trials:
        # The first place to be freed starts the ring, if it stands. The second is the race.
        for is_the_race in (False, True):
            yield from _all_but_the_last_beat(host)
            if is_the_race and model.in_ring:
                yield from host.wait(
                    1 + len(OFFSETS) * (model.next_launch - model.now < len(OFFSETS))
                )
                host.phases.after = model.next_launch - 1 + offset
                host.bins.add(f"room {offset:+} cycles from a chance to launch")
            else:
                host.phases.after = 0
            yield from host.until(lambda: "last beat fetched" in model.events)
            host.phases.after = inf
    host.phases.after = 0


def _all_but_the_last_beat(host: OfdmHost) -> Script:
    """Of the oldest OFDM symbol: they are fetched, and the last one waits behind them."""
    model = host.cycle_model
    while not model.last_beat_is_next:
        host.phases.after = 0 if model.beats_queued > 1 or model.beat is None else inf
        yield from host.cycle()
    host.phases.after = inf


def freed_slots(host: OfdmHost) -> Script:
    """An OFDM symbol begins around the cycle in which an older one gives up its slot."""
    model, jobs = host.cycle_model, host.jobs(2)
    host.channel(jobs[0], MOST_FRAMES)
    for offset in host.some(OFFSETS):
        yield from _launch_alone(host, jobs[0])
        (freed,) = (at for at, events in model.due.items() if "slot freed" in events)
        host.symbols(jobs[1])
        host.s.hold(0, freed + offset)


def prefixes(host: OfdmHost) -> Script:
    """Every bit of each length and of the period decides, and so does each strobe."""
    N, model, jobs = host.design.timing.fft, host.cycle_model, host.jobs(1)
    bits = range(N.bit_length() - 1)
    lengths = [(0, N - 1, 2), (N - 1, 0, 1), *((1 << bit, N // 2 >> bit, 3) for bit in bits)]
    host.channel(jobs[0], MOST_FRAMES)
    host.symbols(*jobs * max(host.how_many(16), 2))  # as after a reset
    for usual, first, period in host.some(lengths):
        yield from host.drain()
        yield from host.set_prefix(usual, first, period)
        host.symbols(*jobs * (period + 1))
    # A period that lost this bit would be 1.
    for bit in range(7, 0, -1)[: host.how_many(7)]:
        yield from host.drain()
        yield from host.set_prefix(0, 1, 1 + (1 << bit))
        host.symbols(*jobs * 2)
    # A refused write leaves the count of symbols alone, whether the core is busy or idle.
    host.phases.last_after = inf
    yield from host.until(lambda: model.beat and model.beat.last)
    yield from host.set_prefix(2, 3, 4)
    host.phases.last_after = 0
    yield from host.drain()
    if N < 1 << 12:  # or every length that the fields can hold is allowed
        yield from host.set_prefix(N, 3, 4)
    host.symbols(*jobs)
    yield from host.drain()
    # A period of 0 has no first symbol, however long it runs.
    for period in (0, 129, 255) if host.how_many(LONG) == LONG else ():
        yield from host.set_prefix(0, 1, period)
        host.symbols(*jobs * (2 + (period or 256)))
        yield from host.drain()
    fields = PREFIX.word(USUAL=N - 1, FIRST=N - 1, PERIOD=255)
    writes = [(fields * fill, strobes) for strobes in range(16) for fill in (1, 0)]
    writes += [(1 << bit, strobes) for bit in range(32) for strobes in (15, 15 ^ 1 << bit // 8)]
    for data, strobes in writes:
        host.write(PREFIX.address, ~data & fields)
        host.write(PREFIX.address, data, strobes)
        yield from host.sent(host.aw, host.w)
        host.ar.put(PREFIX.address)
        yield from host.sent(host.ar)
    # A write is refused just while the core is busy.
    for at_the_end, offset in host.some(product((False, True), OFFSETS)):
        host.symbols(jobs[0])
        if at_the_end:
            host.phases.last_after = inf
            yield from host.until(lambda: model.beat and model.beat.last)
            host.phases.last_after = model.now + 6
        else:
            host.s.hold(0, model.now + 6)
        word = PREFIX.word(USUAL=3 + offset, FIRST=9 + offset, PERIOD=2)
        host.write(PREFIX.address, word, at=model.now + 6 + offset)
        yield from host.drain()
    host.symbols(jobs[0])


def resets(host: OfdmHost) -> Script:
    """A reset in any cycle of full traffic, and then proof that it left nothing behind."""
    timing, model = host.design.timing, host.cycle_model
    pool = [host.jobs(2), [host.overflowing_job()]]
    # From a launch: the cycles around each event of that OFDM symbol, and a spread of the others.
    last_step = timing.last_pass + (timing.B - 1) * timing.fft
    marks = [0, timing.last_pass + timing.fft, timing.phase_time, timing.pipeline]
    marks += [last_step + timing.fft // 2 + timing.subcarriers // 2, timing.latency(0)]
    cycles = {mark + offset for mark in marks for offset in range(-12, 13)}
    cycles |= {*range(0, timing.latency(0), timing.latency(0) // 50)}
    for trial, cycle in enumerate(host.some(sorted(cycle for cycle in cycles if cycle >= 0))):
        yield from _recover(host, pool[trial % 3 == 2], own_prefix=trial % 4 < 3)
        host.phases.after = inf if trial % 5 == 4 else 0
        yield from host.until(lambda: model.in_ring)
        host.channel(replace(pool[0][0], matrix=~pool[0][0].matrix))
        host.frame(host.s, pool[0][1].vector, timing.subcarriers // 2 + 1)
        host.b.stalls = host.r.stalls = 0.8 * (trial % 2)
        yield from host.wait(max(cycle - 3, 0))
        host.write(ID.address, 0)
        host.ar.put(STATUS.address)
        yield from host.wait(min(cycle, 3))
        yield from host.reset()
        yield from host.wait(timing.interval * (trial % 7 == 6))
    yield from _recover(host, pool[0], own_prefix=True)


def busy_resets(host: OfdmHost) -> Script:
    """A reset while all three streams move, and one while zeros fill up a short frame."""
    model, jobs, K = host.cycle_model, host.jobs(2), host.design.symbol_beats
    for beats in (K, 1):
        yield from _recover(host, jobs, own_prefix=True)
        yield from host.until(lambda: model.beat)
        host.channel(replace(jobs[0], matrix=~jobs[0].matrix))
        host.frame(host.s, jobs[1].vector, beats)
        yield from host.until(lambda: "start of s" in model.events)
        yield from host.reset()
    yield from _recover(host, jobs[:1], own_prefix=True)


def _recover(host: OfdmHost, jobs: list[Job], own_prefix: bool) -> Script:
    """Symbols come at once, and must wait for the channel, which has a frame to spare."""
    for register in host.design.REGISTERS:
        host.ar.put(register.address)
    host.symbols(*jobs)
    host.write(PREFIX.address, PREFIX.word(USUAL=1, FIRST=2, PERIOD=2), 15 * own_prefix)
    host.channel(jobs[0], frames=2)
    yield from host.sent(host.h)

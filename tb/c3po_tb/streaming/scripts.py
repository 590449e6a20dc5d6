"""The scripts that every streaming top has."""

from itertools import product
from math import inf

from c3po.designs.streaming.register_map import CONTROL_ADDRESS, STATUS_ADDRESS

from ..host import LONG
from ..jobs import Script
from .host import StreamHost


def registers(host: StreamHost) -> Script:
    """Every address, strobe and count, busy and idle, with every wait on every channel."""
    bits, (job,) = host.random.getrandbits, host.jobs(1)

    def write_and_read(address: int, data: int, strobes: int = 15) -> Script:
        host.write(address, data, strobes)
        yield from host.sent(host.aw, host.w)
        host.ar.put((address & ~3) | bits(2))
        yield from host.sent(host.ar)

    # This vector keeps the core busy for the first round.
    host.polling, host.phases.after = 0, inf
    yield from host.send(job)
    yield from host.sent(host.s)
    for _ in range(2):
        for address in range(128):
            host.stall(*[0.6 * (address % 2)] * 2)
            host.ar.put(address)
            yield from write_and_read(address, bits(32), bits(4) if address % 4 else 15)
        host.phases.after = 0
        host.undo_random_writes()
        yield from host.drain()
    for count, strobes in [*product(range(32), [15]), *product((0, 3, 17), range(16))]:
        yield from write_and_read(CONTROL_ADDRESS, (bits(27) << 5) | count, strobes)
    for strobes, address in host.some(
        product(range(16), (STATUS_ADDRESS, CONTROL_ADDRESS, 0, 0x48))
    ):
        # Only a 1 in the strobed low byte of STATUS clears a flag.
        host.frame(host.h, job.matrix, 1)
        host.frame(host.s, job.vector, 1)
        yield from host.sent(host.h, host.s)
        yield from write_and_read(address, bits(32), strobes)
        host.ar.put(STATUS_ADDRESS)
    # Accesses queue up behind a response that is held, or behind the half of a write that is late.
    host.stall(0, 0)
    for wait, late in product((1, 2, 3, 4, LONG), (None, host.aw, host.w)):
        for _ in range(3):
            host.write(host.random.choice([*host.SETTINGS.addresses, *[0] * 8]), bits(32))
            host.ar.put(host.random.choice(host.SETTINGS.addresses))
        if late:
            late.hold_last(host.cycle_model.now + 6 + wait)
        else:
            host.b.after = host.r.after = host.cycle_model.now + 2 + wait
        yield from host.sent(host.aw, host.w, host.ar)
    for address in range(0, 128, 4):
        host.ar.put(address)
    yield from host.send(job)


def malformed_frames(host: StreamHost) -> Script:
    """After each bad frame comes a good one with no gap, or a vector that needs the last good H."""
    design, beats, (job,) = host.design, host.design.channel_beats, host.jobs(1)
    yield from host.any_settings(1)
    # Symbols must go on waiting, and the first H must not be lost.
    host.frame(host.s, job.vector)
    host.frame(host.h, ~job.matrix, beats - 1)
    host.frame(host.h, ~job.matrix, beats + 1)
    host.frame(host.h, job.matrix)
    # With flags that are cleared all the time, it shows if a frame raises its flag again.
    shapes = (host.s, design.symbol_beats, 1), (host.h, beats, design.channel_rows)
    trials = [
        (clearing, source, index, length)
        for clearing, (source, good, rows) in product((0, 0.2), shapes)
        for index, length in enumerate(_wrong_lengths(good, rows, design.U))
    ]
    for clearing, source, index, length in host.some(trials):
        (job,), host.clearing = host.jobs(1), clearing
        host.stall(0.3 * (index % 3 == 2), 0)
        host.frame(source, ~(job.matrix if source is host.h else job.vector), length)
        if source is host.h and index % 2:
            host.frame(host.h, job.matrix)
        yield from host.sent(host.h)
        host.frame(host.s, job.vector)
        yield from host.sent(host.s)
        host.clear_flags()


def _wrong_lengths(good: int, rows: int, U: int) -> list[int]:
    """For a frame that should have `good` beats, in so many rows."""
    row = good // rows
    near = {1, 2, row - 1, row, row + 1, good - row, good - 1, good + 1, good + 2, good + row}
    near |= {2 * good, min(U, rows) * row}  # the second is H without its W
    # These would bring a counter that runs on back to the right place.
    beyond = {good + extra for extra in (1 << good.bit_length(), row << rows.bit_length(), 256)}
    return sorted((near | beyond) - {0, good})

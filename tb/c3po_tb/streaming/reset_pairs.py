"""Two resets at every distance, with new traffic between them.

Parts of a core have no reset, and what they hold takes time to drain. A second reset in that time
must start the draining afresh.
"""

from ..jobs import Job, Script
from .bins import OFFSETS
from .host import StreamHost

BUDGET = 60_000  # cycles, times the soak. Beyond it the sweep takes every few distances.


def distances(host: StreamHost) -> list[int]:
    """Up to that at which the first vector after a reset has come out."""
    longest = _first_vector_cycles(host)
    stride = -(-2 * longest**2 // (BUDGET * host.soak))
    # A fault that needs two things in the same cycle shows only near the ends of the draining.
    ends = {end + offset for end in (1, host.flush_cycles) for offset in OFFSETS}
    swept = range(1 + host.random.randrange(stride), longest + 1, stride)
    return sorted(distance for distance in {*swept, *ends} if distance > 0)


def reset_pairs(host: StreamHost) -> Script:
    beats, latency, loading = (
        host.design.symbol_beats,
        host.design.latency(1),
        host.design.frame_beats,
    )
    # Few enough for the model to remember. The second raises a flag on its way.
    jobs = host.jobs(1)[0], host.overflowing_job()
    _stream(host, jobs[0])
    yield from host.wait(_first_vector_cycles(host))
    for trial, distance in enumerate(host.shuffled(host.some(distances(host)))):
        yield from host.reset()
        _stream(host, jobs[trial % 2])
        yield from host.wait(distance - 1)
        yield from host.reset()
        # What is left over may spoil vectors that come at once, or show only if none does.
        # Either way, vectors are in the core when the next pair begins.
        quiet = trial % 4 > 1
        yield from host.wait(latency * quiet)
        _stream(host, jobs[1 - trial % 2])
        yield from host.wait(loading + 4 * beats + 8 if quiet else _first_vector_cycles(host))


def _first_vector_cycles(host: StreamHost) -> int:
    """From a reset: the channel, the symbols and the latency, with a little for the handshakes."""
    return host.design.frame_beats + host.design.symbol_beats + host.design.latency(1) + 8


def _stream(host: StreamHost, job: Job) -> None:
    """A channel, and vectors that follow it with no gap."""
    host.quickest_schedule()
    host.send(*[job] * (host.design.latency(1) // host.design.cycles_per_vector + 2))

"""How much of the regression goes into a vector set: its recording, and its arithmetic jobs."""

from collections.abc import Iterator
from dataclasses import replace

from c3po.designs.hardware import Hardware
from c3po_tb.bench import bench_for
from c3po_tb.host import Host
from c3po_tb.jobs import Case, Job

from .recording import Recording, Records, joined, pieces

MOST_BYTES = 20_000_000  # of a recording
SWEEPS, SOAK = ("resets", "reset_pairs"), "soak"  # the long cases, which come last
SHARE_OF_THE_SWEEPS = 0.1  # the room that the other cases leave to them
ARITHMETIC = ["magnitudes", "deciding_bits", "adders_at_bounds", "knife_edges"]
ARITHMETIC += ["each_wrap_alone", "each_saturation_alone"]
MOST_ENTRIES = 150_000  # of H, in the jobs of one of those


def record(design: Hardware, cases: list[Case], seed: int) -> tuple[Recording, list[Case]]:
    """Of these cases and the scripted ones. Also the jobs that the arithmetic scripts send.

    Where room is short, a sweep ends early, and any other case is whole or left out.
    """
    bench = bench_for(design)
    every = bench.scripted_cases() + cases  # the jobs of the latter are in the set anyway
    sweeps = [case.name for case in every if case.name in SWEEPS]
    every.sort(key=lambda case: 2 if case.name == SOAK else case.name in SWEEPS)
    room, recorded, left_out, arithmetic = MOST_BYTES, {}, [], []
    reserved = int(SHARE_OF_THE_SWEEPS * room)
    for case in every:
        host, most = bench.host(case, seed), room if case.name == SOAK else room - reserved
        if case.name in sweeps:
            most = room // (len(sweeps) - sweeps.index(case.name))
        found, is_whole = _within(most, pieces(design, host))
        if found.cycles and (is_whole or case.name in sweeps):
            recorded[case.name], room = found, room - len(found.data)
        if not is_whole:
            left_out.append(f"part of {case.name}" if case.name in recorded else case.name)
        if case.name in ARITHMETIC:
            arithmetic.append(Case(case.name, _jobs_of(design, host)))
    if bench.small_designs():
        left_out.insert(0, "what 'c3po sim' plays on smaller cores")
    return Recording(design, recorded, ", ".join(left_out)), [c for c in arithmetic if c.jobs]


def _within(most_bytes: int, every: Iterator[Records]) -> tuple[Records, bool]:
    """As many as fit, and whether those are all."""
    taken: list[Records] = []
    for piece in every:
        if (most_bytes := most_bytes - len(piece.data)) < 0:
            return joined(taken), False
        taken.append(piece)
    return joined(taken), True


def _jobs_of(design: Hardware, host: Host) -> list[Job]:
    """Each once, as a set can hold them, and evenly thinned if they are too many."""
    (h, _), _ = design.load_layout()
    jobs = list({(job.channel, job.vector.tobytes()): job for job in host.jobs_sent}.values())
    entries = sum({job.channel: job.matrix.size // 2 for job in jobs}.values())
    jobs = [replace(job, matrix=h.saturate(job.matrix)) for job in jobs]
    if design.cycles_per_vector:  # the set's schedule then says how many iterations a job has
        jobs = [replace(job, iterations=design.iterations) for job in jobs]
    return jobs[:: 1 + entries // MOST_ENTRIES]

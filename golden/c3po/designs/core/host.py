"""How jobs are loaded into `c3po_core`, and the scripts that only it has."""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from ...fixedpoint.packing import pack
from ..cases import rayleigh_jobs
from ..job_host import Beat, JobHost
from ..jobs import Job, Script
from . import model
from .deciding_bits import deciding_bit_jobs
from .lone_wraps import SUMS, lone_wrap_jobs

if TYPE_CHECKING:
    from .design import Core


class CoreHost(JobHost):
    OTHER_COUNTS = (0, 2)
    design: "Core"

    def beats(self, job: Job) -> list[Beat]:
        """x goes with loads of Hbar where it can, and start with the last load or after it."""
        U, beats = self.design.U, self.matrix_beats(job)
        last = {beat["load_col"]: beat for beat in beats}
        for col in self.random.sample(range(U), 0 if job.keep_x else U):
            if col not in last:
                beats.insert(self.random.randint(0, len(beats)), last.setdefault(col, {}))
            x_data = pack(job.vector[col::U], self.design.formats.x.bits)
            last[col] |= {"load_x": 1, "load_col": col, "x_data": x_data}
        if not beats or self.random.random() < 0.5:
            beats.append({})
        beats[-1] |= {"start": 1, "iterations": job.iterations}
        return beats


def back_to_back(host: CoreHost) -> Script:
    """`start` waits while the core is busy, and each job goes on from the last one's x.

    Between them the counts set each bit of `iterations` alone.
    """
    (job,) = rayleigh_jobs(replace(host.design, iterations=1), host.rng, "16qam", 1)
    for count in (2, 0, 1, 1, 4, 0, 0, 8, 16, 32, 0):
        yield from host.send(job)
        steps = host.design.run(job).iterations
        job = Job(job.matrix, steps[-1].x[0] if steps else job.vector, count, keep_x=True)


def each_wrap_alone(host: CoreHost) -> Script:
    core = host.design
    run = partial(model.run, core, core.step)
    jobs = lone_wrap_jobs(core, lambda h, x, log: run(h, x, 1, log), np.arange(core.B), *SUMS)
    yield from host.send_all(list(jobs) or rayleigh_jobs(core, host.rng, "qpsk", 1))


def deciding_bits(host: CoreHost) -> Script:
    core = host.design
    run = partial(model.run, core, core.step)
    jobs = deciding_bit_jobs(core, host.rng, lambda h, x, log: run(h, x, 1, log))
    yield from host.send_all(list(jobs))

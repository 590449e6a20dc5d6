"""How jobs are loaded into `c3po_mrtq`, and the script that only it has."""

from typing_extensions import override

from c3po.fixedpoint.packing import pack

from ..bounds import jobs_at_bounds
from ..job_host import Beat, JobHost
from ..jobs import Job, Script
from .adders import MrtqPatterns


class MrtqHost(JobHost):
    @override
    def beats(self, job: Job) -> list[Beat]:
        """start goes with the last load or after it, but never with a load of row 0."""
        beats = self.matrix_beats(job)
        if not beats or not beats[-1]["load_row"] or self.random.random() < 0.5:
            beats.append({})
        beats[-1] |= {"start": 1, "s": pack(job.vector, self.design.model.SYMBOLS.bits)}
        return beats


def adders_at_bounds(host: MrtqHost) -> Script:
    yield from host.send_all(jobs_at_bounds(MrtqPatterns(host.design), host.bins))

"""Drives a core whose channels have settings, in a user's own bench."""

from itertools import groupby

from typing_extensions import override

from ..jobs import Job
from ..streaming.driver import StreamDriver


class DescentDriver(StreamDriver):
    """It writes each channel's settings, and sends all the channel's jobs as one frame."""

    @override
    def _frames(self, jobs: list[Job]) -> list[list[Job]]:
        return [list(frame) for _, frame in groupby(jobs, lambda job: job.channel)]

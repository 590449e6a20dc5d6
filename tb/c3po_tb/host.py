"""What drives a design's inputs, clock by clock."""

import random
import zlib
from abc import ABC, abstractmethod

import numpy as np

from c3po.designs.cycle import CycleModel

from .jobs import Case, Job, Script

# In a soak, a count of jobs or of idle cycles wraps 8 bits, and one of busy cycles 16.
LONG, BUSY_CYCLES = 300, 66_000


def case_rng(seed: int, name: str) -> np.random.Generator:
    """A stream for each case, so that a case is the same when it runs alone."""
    return np.random.default_rng([seed, zlib.crc32(name.encode())])


class Host(ABC):
    """Plays one case. It never looks at the RTL, so a case takes the same cycles on any RTL."""

    cycle_model: CycleModel | None = None  # if the host itself clocks one

    def __init__(self, case: Case, seed: int, soak: int = 1) -> None:
        self.case, self.soak = case, soak
        self.bins: set[str] = set()  # the kinds of traffic and of values that it has made
        self.jobs_sent: list[Job] = []
        self.with_bins = True  # a run that needs no bins clears this, and is quicker
        self.rng = case_rng(seed, case.name)
        self.random = random.Random(f"{seed} {case.name}")  # quicker, for single numbers

    def __iter__(self) -> Script:
        yield from self.reset()
        yield from self.case.script(self) if self.case.script else self.send_all(self.case.jobs)
        yield from self.drain(then=8)

    @abstractmethod
    def reset(self) -> Script:
        """One cycle, the shortest that the designs promise to obey."""

    @abstractmethod
    def send_all(self, jobs: list[Job]) -> Script: ...

    @abstractmethod
    def drain(self, then: int = 0) -> Script:
        """Until all is sent and has come out, and `then` cycles more."""

"""A design's bench: its stimulus, and what its probe shows. None of it needs cocotb."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from importlib import import_module
from typing import ClassVar

from c3po.designs.hardware import Hardware
from c3po.options import Options

from .cases import random_cases
from .host import Host
from .jobs import Case


@dataclass(frozen=True)
class Bench(ABC):
    """The class is `BENCH` in the design's folder, and an instance serves one configuration."""

    SOAKED: ClassVar[tuple[str, ...]] = ("soak",)  # the cases that grow with a host's `soak`
    FOR_CHANNELS: ClassVar[Options] = ()  # options that only the random and the user's cases obey

    design: Hardware

    @abstractmethod
    def directed_cases(self, seed: int) -> list[Case]:
        """For the regression and for vector sets."""

    @abstractmethod
    def scripted_cases(self) -> list[Case]:
        """With timing of their own, which a vector set holds only in its recording."""

    def usual_cases(self, seed: int = 1) -> list[Case]:
        """All that `c3po sim` plays when it is given no channels."""
        mods = self.design.model.modulations
        random = random_cases(self.design, seed, mods, len(mods))
        return random + self.directed_cases(seed) + self.scripted_cases()

    def small_designs(self) -> list[Hardware]:
        """If this one has no time for the whole regression, sizes of the same RTL that have."""
        return []

    @abstractmethod
    def host(self, case: Case, seed: int, soak: int = 1) -> Host:
        """It turns the case into the levels of the inputs in each cycle."""

    @abstractmethod
    def probe_widths(self) -> dict[str, int]:
        """Of the registers that the probe and the plain bench look at.

        Each becomes a localparam. X_BITS is the width of a part of a vector set's x.
        """


def bench_for(design: Hardware) -> Bench:
    return import_module(f"c3po_tb.{design.name}.bench").BENCH(design)

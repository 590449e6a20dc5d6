"""A design's bench: its stimulus, and what its probe shows. None of it needs cocotb."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from importlib import import_module
from typing import ClassVar

from c3po.designs.hardware import Hardware
from c3po.options import Options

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
        """For the regression alone, because a vector set holds no timing."""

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

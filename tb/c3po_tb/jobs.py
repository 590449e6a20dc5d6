"""Stimulus: jobs, and the cases that are made of jobs or of a script."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import groupby
from typing import Any

from c3po.arrays import Complexes
from c3po.designs.hardware import Hardware
from c3po.designs.load import Load
from c3po.options import Settings

Script = Iterator[dict[str, int]]  # the inputs during each cycle, by the ports' names


@dataclass(frozen=True)
class Job(Load):
    """A load, and how a host presents it. It loads only the entries of a matrix that changed."""

    keep_x: bool = False  # x is what the last job left, so it is not loaded
    pause: int | None = None  # idle cycles after done; None presents the next job at once


def jobs_for(design: Hardware, H: Complexes, s: Complexes, mod: str | None = None) -> list[Job]:
    """One for each symbol vector in s (N, U), on one channel H or on one each.

    Any gains are for `mod`, unless the design has been told of its symbols.
    """
    if mod and not design.model.symbols:
        design = replace(design, model=design.model.for_symbols(Settings(mod=mod)))
    return [Job(**vars(load)) for load in design.loads(H, s)]


def by_channel(jobs: Iterable[Job]) -> list[list[Job]]:
    """The runs of jobs that share a channel and its settings."""
    return [list(run) for _, run in groupby(jobs, lambda job: job.channel)]


@dataclass(frozen=True)
class Case:
    """From reset: jobs that run one after another, or a script for the design's host."""

    name: str
    jobs: list[Job] = field(default_factory=list)
    script: Callable[[Any], Script] | None = None


def scripted(*scripts: Callable[[Any], Script]) -> list[Case]:
    return [Case(script.__name__, script=script) for script in scripts]

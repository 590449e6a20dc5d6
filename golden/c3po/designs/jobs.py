"""Stimulus, as the integers that a design is loaded with."""

from dataclasses import dataclass

from ..arrays import Ints


@dataclass(frozen=True)
class Job:
    matrix: Ints  # H, or Hbar for the core; only the rows that changed need loading
    vector: Ints  # s, or the first x for the core
    iterations: int
    keep_x: bool = False  # x is what the last job left, so it is not loaded
    pause: int | None = None  # idle cycles after done; None presents the next job at once
    reset_after: int | None = None  # a reset abandons the job this many cycles after start


@dataclass(frozen=True)
class Case:
    """Jobs that run one after another, from reset."""

    name: str
    jobs: list[Job]

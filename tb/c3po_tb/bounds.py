"""Inputs that drive each adder to its bounds, found by a search on the model.

A sum that is one bit too narrow goes wrong only when all its terms are at the same extreme at once,
which random inputs never bring about. The bounds follow from the formats and the size alone, so a
bin stays empty if the search falls short.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np

from c3po.arrays import Ints, Reals, multiply
from c3po.designs.batches import batches
from c3po.designs.hardware import Hardware
from c3po.fixedpoint.formats import Format

from .jobs import Job

# A value is at a bound if it needs as many bits, and is at least this share of it.
NEAR = 31 / 32
FIRST_CANDIDATES, OFFSPRING, MOST_GENERATIONS = 256, 24, 200
PATIENCE = 15  # generations without a gain, after which the search for one bound starts afresh


@dataclass(frozen=True)
class Adder:
    """All instances of one adder, multiplier or accumulator, in a batch of N jobs."""

    name: str
    values: Ints  # (N, ..., parts): a complex value has two parts, and a real value one
    bounds: Ints  # (2, parts): the lowest and the highest. A bound of 0 is no test of a width

    def scores(self) -> Iterator[tuple[str, Reals]]:
        """For each bound, its bin and each job's share of it, plus 1 if that is at the bound."""
        parts = self.values.shape[-1]
        values = self.values.reshape(len(self.values), -1, parts)
        extremes = values.min(axis=1), values.max(axis=1)
        for side, part in product(range(2), range(parts)):
            if bound := self.bounds[side, part]:
                share = extremes[side][:, part] / bound
                as_wide = _bits(extremes[side][:, part]) >= _bits(bound)
                name = self.name + ((".re", ".im")[part] if parts == 2 else "")
                yield (
                    f"{name} at its {('lower', 'upper')[side]} bound",
                    share + (as_wide & (share >= NEAR)),
                )


def _bits(values: Ints) -> Ints:
    return np.frexp(values ^ (values >> 63))[1].astype(np.int64)


def span(number: Format) -> Ints:
    """The bounds of a complex value in this format."""
    return np.array([[number.min] * 2, [number.max] * 2])


def bounds_of(values: Ints) -> Ints:
    """Of each part, over all other axes."""
    flat = values.reshape(-1, values.shape[-1])
    return np.array([flat.min(axis=0), flat.max(axis=0)])


def corners(bounds: Ints) -> Ints:
    """The four complex values whose parts are both at a bound."""
    return np.array(list(product(*bounds.T)))


def products(a: Ints, b: Ints) -> Ints:
    """Each complex value of `a` times each of `b`. A product is extreme where its factors are."""
    return multiply(a[:, None], b[None])


class Patterns(ABC):
    """A family of jobs for one design. A few integers, the levels, describe each job."""

    design: Hardware

    @abstractmethod
    def ranges(self) -> list[tuple[int, int]]:
        """The lowest and the highest value of each level."""

    @abstractmethod
    def job(self, levels: Ints) -> Job: ...

    @abstractmethod
    def adders(self, levels: Ints) -> Iterator[Adder]:
        """What the jobs with these levels (N, levels) do to the design's adders."""

    def guesses(self) -> Ints:
        """Where the search starts. A bound that is a power of two takes one more bit than all
        values near it, and climbing seldom hits it exactly.

        Here all real parts are at one end of their range, and so are all imaginary parts.
        """
        ranges = np.array(self.ranges())
        ends, levels = np.array(list(product(range(2), repeat=2))), np.arange(len(ranges))
        return ranges[levels, ends[:, levels % 2]]

    def scores(self, levels: Ints) -> dict[str, Reals]:
        parts = [
            dict(score for adder in self.adders(levels[part]) for score in adder.scores())
            for part in batches(self.design.model, np.zeros(len(levels), np.int64))
        ]
        return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}

    def bins(self) -> set[str]:
        """One for each bound, whether the search reaches it or not."""
        return set(self.scores(np.array(self.ranges()).T))


def complex_ranges(*formats: Format) -> list[tuple[int, int]]:
    """Two levels for each format."""
    return [(number.min, number.max) for number in formats for _ in range(2)]


class Best(NamedTuple):
    score: float
    levels: Ints


def jobs_at_bounds(patterns: Patterns, bins: set[str]) -> list[Job]:
    """A few jobs that between them come nearest to each bound. Adds those they reach to `bins`."""
    levels = np.array([best.levels for best in _search(patterns).values()])
    scores = patterns.scores(levels)
    serves = np.array([score == score.max() for score in scores.values()])
    chosen = []
    while serves.any():
        chosen.append(int(serves.sum(axis=0).argmax()))
        serves[serves[:, chosen[-1]]] = False
    bins |= {name for name, score in scores.items() if score[chosen].max() > 1}
    return [patterns.job(levels[index]) for index in chosen]


def _search(patterns: Patterns) -> dict[str, Best]:
    """Climbs toward every bound at once. Any job that is tried counts for all of them."""
    rng, (low, high) = np.random.default_rng(0), np.array(patterns.ranges()).T
    best: dict[str, Best] = {}
    climbers: dict[str, Best] = {}
    last_gain: dict[str, int] = {}
    levels = np.concatenate([patterns.guesses(), _at_limits(rng, low, high, FIRST_CANDIDATES)])
    families: dict[str, slice] = {}  # the offspring of each climber, among `levels`
    for generation in range(MOST_GENERATIONS):
        for name, score in patterns.scores(levels).items():
            if name not in best or score.max() > best[name].score:
                best[name] = climbers[name] = Best(score.max(), levels[score.argmax()])
                last_gain[name] = generation
            elif family := families.get(name):
                own = score[family]
                if own.max() > climbers[name].score + 1e-3:
                    last_gain[name] = generation
                if own.max() >= climbers[name].score:
                    climbers[name] = Best(own.max(), levels[family][own.argmax()])
        # One that has come near goes on only while it gains, toward the very bound.
        climbing = [
            name
            for name, (score, _) in best.items()
            if score <= 1 or (score < 2 and generation < min(last_gain[name] + 2, PATIENCE))
        ]
        if not climbing:
            break
        for name in climbing:
            if generation > last_gain[name] + PATIENCE:
                climbers[name] = Best(-np.inf, _at_limits(rng, low, high, 1)[0])
        families = {n: slice(i * OFFSPRING, (i + 1) * OFFSPRING) for i, n in enumerate(climbing)}
        parents = np.repeat([climbers[name].levels for name in climbing], OFFSPRING, axis=0)
        levels = _varied(rng, parents, low, high)
    return best


def _at_limits(rng: np.random.Generator, low: Ints, high: Ints, count: int) -> Ints:
    """Each level is at one end of its range, or now and then 0."""
    return np.choose(rng.choice([0, 0, 1, 1, 2], (count, len(low))), [low, high, 0 * low])


def _varied(rng: np.random.Generator, parents: Ints, low: Ints, high: Ints) -> Ints:
    """One or two levels of each take a step of any size, or go to a limit or a power of two.

    Or else a run of levels is mirrored.
    """
    shape = parents.shape
    sizes = (high - low) * 2 ** -(10 * rng.random(shape) ** 1.5)
    signs = rng.choice([-1, 1], shape)
    moves = [
        parents + signs * np.ceil(sizes).astype(np.int64),
        _at_limits(rng, low, high, len(parents)),
        np.sign(parents) * 2 ** np.log2(np.maximum(abs(parents), 1)).astype(np.int64),
    ]
    moved = np.choose(rng.choice([0, 0, 0, 0, 0, 1, 1, 2], shape), moves).clip(low, high)
    changes = np.zeros(shape, bool)
    np.put_along_axis(changes, rng.integers(shape[1], size=(shape[0], 2)), True, axis=1)
    changes &= (rng.random(shape) < 0.5) | (changes.cumsum(axis=1) == 1)
    # The opposite corner is a step further out, which small moves cannot get to.
    first, last = np.sort(rng.integers(shape[1], size=(2, shape[0], 1)), axis=0)
    places, mirrors = np.arange(shape[1]), rng.random((shape[0], 1)) < 1 / 4
    mirrored = np.where((first <= places) & (places <= last), low + high - parents, parents)
    return np.where(mirrors, mirrored, np.where(changes, moved, parents))

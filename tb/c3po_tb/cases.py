"""The random and directed cases that the designs share."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from c3po.arrays import Ints, complex_normal
from c3po.designs.hardware import Hardware
from c3po.fixedpoint.formats import Format
from c3po.modulation import draw_symbols

from .host import case_rng
from .jobs import Case, Job, jobs_for

VECTORS_PER_CHANNEL = 2


def made_by(
    design: Hardware, seed: int, *makers: Callable[[Any, np.random.Generator], Iterator[Job]]
) -> list[Case]:
    """A case for each function, under its name."""
    return [Case(f.__name__, list(f(design, case_rng(seed, f.__name__)))) for f in makers]


def rayleigh_jobs(design: Hardware, rng: np.random.Generator, mod: str, count: int) -> list[Job]:
    band = design.model.waveform.band_axis
    H = complex_normal(rng, (*band, design.U, design.B))
    return jobs_for(design, H, draw_symbols(rng, mod, (count, *band, design.U)), mod)


def random_cases(design: Hardware, seed: int, mods: Sequence[str], count: int) -> list[Case]:
    """`count` Rayleigh channels, taking the modulations in turn."""
    cases = []
    for index in range(count):
        mod = mods[index % len(mods)]
        name = f"{mod}_{index // len(mods)}"
        rng = case_rng(seed, name)
        first, *rest = rayleigh_jobs(design, rng, mod, VECTORS_PER_CHANNEL)
        cases.append(Case(name, [replace(first, pause=int(rng.integers(4))), *rest]))
    return cases


def extremes(design: Hardware, rng: np.random.Generator) -> Iterator[Job]:
    """Zero, full-scale and most negative values, alone and mixed."""
    (h, h_shape), (x, x_shape) = design.load_layout()
    for h_value in (0, h.max, h.min):
        for x_value in (0, x.max, x.min):
            yield Job(np.full(h_shape, h_value), np.full(x_shape, x_value), design.iterations)
    matrix = rng.choice([h.min, -1, 0, 1, h.max], h_shape)
    for _ in range(2):
        yield Job(matrix, rng.choice([x.min, -1, 0, 1, x.max], x_shape), design.iterations)


def uniform(design: Hardware, rng: np.random.Generator) -> Iterator[Job]:
    """Every bit random, at levels from where every sum wraps to where none does."""
    (h, h_shape), (x, x_shape) = design.load_layout()
    matrix = rng.integers(h.min, h.max + 1, h_shape)
    for shift in range(0, x.bits, 2):
        yield Job(matrix, rng.integers(x.min, x.max + 1, x_shape) >> shift, design.iterations)


def any_magnitude(rng: np.random.Generator, number: Format, shape: tuple[int, ...]) -> Ints:
    """Any bit may be a value's highest, and any bit below it the next."""
    highest = (1 << rng.integers(number.bits, size=shape)) >> 1
    gap = rng.integers(number.bits, size=shape) * rng.integers(2, size=shape)
    rest = rng.integers(np.maximum(highest, 1)) >> gap
    return (highest + rest) ^ -rng.integers(2, size=shape)

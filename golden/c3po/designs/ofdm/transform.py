"""The bit-accurate model of `c3po_fft`. This is the definition.

The inverse transform takes bins in order and leaves its samples in bit-reversed order, and the
forward one takes them so. Both are unitary. Each stage pairs the positions that differ in one bit.
Between two stages is a gap, where each value is turned. Gap g is that between bits g and g - 1.
"""

from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from ...arrays import Bools, Ints, Reals, multiply, to_pairs
from ...fixedpoint.formats import Format, shift_even, shift_odd

GROUP = 3  # stages between two general twiddles
# An eighth of a turn is 12 (1 + j) / 16. To match its length, any other turn in its gap is 17 / 16.
EIGHTH_LENGTH, EIGHTH_FRAC = 17, 4
RADIUS_FRAC = 16


def bit_reversed(values: Ints, bits: int) -> Ints:
    return sum((values >> bit & 1) << bits - 1 - bit for bit in range(bits)) + 0 * values


def radius(stages: int) -> int:
    """The length of the general twiddles, over 2^RADIUS_FRAC. It makes the transform unitary.

    It undoes the lengths of the eighths, and the root of two that an odd stage leaves.
    """
    gain = (EIGHTH_LENGTH / 2**EIGHTH_FRAC) ** (stages // GROUP) * 2 ** (stages % 2 / 2)
    return round(2**RADIUS_FRAC / gain ** (1 / ((stages - 1) // GROUP)))


class Turns(NamedTuple):
    """What one gap multiplies each position by."""

    exact: Reals  # (N, 2), before they are rounded to whole numbers
    frac: int
    is_general: bool

    @property
    def factors(self) -> Ints:
        return np.rint(self.exact).astype(np.int64)


@cache
def turns(stages: int, gap: int, inverse: bool, twiddle_frac: int) -> Turns:
    """Those of radix 2^3: quarters and eighths within a group, and general ones between groups."""
    positions, is_general = np.arange(1 << stages), gap % GROUP == 0
    above = GROUP - gap % GROUP  # bits of the group, from the gap up
    below = gap if is_general else 1
    frequency = bit_reversed(positions >> gap, above)
    time = (positions % (1 << gap)) >> gap - below
    angles = (2 if inverse else -2) * np.pi * frequency * time / 2 ** (above + below)
    if is_general:
        length, frac = radius(stages) * 2.0 ** (twiddle_frac - RADIUS_FRAC), twiddle_frac
    elif above == 2 and gap + above <= stages:
        length, frac = EIGHTH_LENGTH, EIGHTH_FRAC
    else:
        length, frac = 1, 0
    return Turns(to_pairs(length * np.exp(1j * angles)), frac, is_general)


def limited(values: Ints, number: Format) -> tuple[Ints, Bools]:
    """Saturated at +-max, so that each can be negated, and which parts that changed."""
    kept = np.minimum(np.maximum(values, -number.max), number.max)
    return kept, kept != values


class Transformed(NamedTuple):
    values: Ints  # (blocks, N, 2), with the input's fraction bits and up to three bits more
    spoiled: Bools  # (blocks, N): it depends on a value that saturated
    saturations: Ints  # (blocks,): the parts that did


@dataclass(frozen=True)
class Transform:
    size: int
    inverse: bool
    number: Format  # of the input, and of what enters each general twiddle
    twiddle: Format

    @property
    def stages(self) -> int:
        return self.size.bit_length() - 1

    def turns_after(self, stage: int) -> Turns:
        gap = self.stages - 1 - stage if self.inverse else stage + 1
        return turns(self.stages, gap, self.inverse, self.twiddle.frac)

    def __call__(self, values: Ints) -> Transformed:
        """For (blocks, N, 2)."""
        shape = values.shape
        spoiled, saturations = np.zeros(shape[:2], bool), np.zeros(len(values), np.int64)
        for stage in range(self.stages):
            distance = self.size >> stage + 1 if self.inverse else 1 << stage
            pairs = values.reshape(-1, 2, 2 * distance)
            a, b = pairs[:, :1], pairs[:, 1:]
            values = np.concatenate([a + b, a - b], axis=1).reshape(shape)
            if saturations.any():
                either = spoiled.reshape(-1, 2, distance).any(axis=1)
                spoiled = either.repeat(2, axis=0).reshape(shape[:2])
            if stage % 2:
                values = shift_odd(values, 1)
            if stage < self.stages - 1:
                turn = self.turns_after(stage)
                if turn.is_general:
                    values, changed = limited(values, self.number)
                    spoiled = spoiled | changed.any(axis=2)
                    saturations += changed.sum(axis=(1, 2))
                values = shift_even(multiply(values, turn.factors), turn.frac)
        return Transformed(values, spoiled, saturations)

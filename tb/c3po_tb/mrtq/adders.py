"""The adders of `c3po_mrtq`, and the jobs in which the search drives them to their bounds."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from typing_extensions import override

from c3po.arrays import Ints, conjugate, multiply
from c3po.designs.hardware import Hardware

from ..bounds import Adder, Patterns, bounds_of, complex_ranges, corners, products, span
from ..jobs import Job


@dataclass(frozen=True)
class MrtqPatterns(Patterns):
    """All entries of H are equal, and so are all symbols."""

    design: Hardware

    @override
    def ranges(self) -> list[tuple[int, int]]:
        return complex_ranges(self.design.model.formats.h, self.design.model.SYMBOLS)

    @override
    def job(self, levels: Ints) -> Job:
        U, B = self.design.U, self.design.B
        return Job(np.tile(levels[:2], (U, B, 1)), np.tile(levels[2:], (U, 1)), 1)

    @override
    def adders(self, levels: Ints) -> Iterator[Adder]:
        model, h, s = self.design.model, levels[:, :2], levels[:, 2:]
        # After each of Booth's digits, a product holds h times two more bits of s, as if signed.
        for bits in range(2, model.SYMBOLS.bits + 1, 2):
            half = 1 << bits - 1
            so_far = h * ((s + half) % (2 * half) - half)
            bounds = bounds_of(np.multiply.outer([-half, half - 1], span(model.formats.h)))
            yield Adder(f"h times {bits} bits of s", so_far, bounds)
        term = products(conjugate(corners(span(model.formats.h))), corners(span(model.SYMBOLS)))
        yield Adder("H^H s", model.U * multiply(conjugate(h), s), model.U * bounds_of(term))

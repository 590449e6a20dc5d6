"""The adders of `c3po_chain`, and the jobs in which the search drives them to their bounds."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from typing_extensions import override

from c3po.arrays import Ints, conjugate, multiply
from c3po.designs.chain import datapath
from c3po.designs.chain.hardware import ChainHardware
from c3po.designs.descent.codes import GAIN_BITS, GAIN_FRAC, KEEP_BITS, Codes
from c3po.designs.descent.deciding import nearest_phase, rounded
from c3po.designs.descent.settings import settings_words
from c3po.fixedpoint.formats import shift_floor
from c3po.fixedpoint.overflow import Overflows, SumLog

from ..bounds import Adder, Patterns, bounds_of, complex_ranges, corners, products, span
from ..jobs import Job
from .cases import steered_by_itself

MOST_GAIN, MOST_KEEP = (1 << GAIN_BITS) - 1, (1 << KEEP_BITS) - 1


def patterns_for(design: ChainHardware) -> list["ChainPatterns"]:
    """The last stage has narrower sums than the first if it has an antenna fewer."""
    stages = design.model.plan.stages
    return [
        ChainPatterns(design, stage) for stage in (0, stages - 1)[: 1 + bool(design.B % stages)]
    ]


@dataclass(frozen=True)
class ChainPatterns(Patterns):
    """The antennas of one stage are heard, all alike. The first user has its own h and s, so that
    the others can outvote it and push its r outward. The last levels are two gains and keep.

    The next stage hears the first user faintly, and so shows the sign of its r at the ports.
    """

    design: ChainHardware
    stage: int

    @override
    def ranges(self) -> list[tuple[int, int]]:
        h, s = self.design.model.words.h, self.design.model.SYMBOLS
        return [*complex_ranges(h, h, s, s), (0, MOST_GAIN), (0, MOST_GAIN), (0, MOST_KEEP)]

    def _inputs(self, levels: Ints) -> tuple[Codes, Ints, Ints]:
        design, words, plan = self.design, self.design.model.words, self.design.model.plan
        levels = np.atleast_2d(levels)
        values = levels[:, :-3].reshape(-1, 2, 2, 2)[:, :, np.sign(np.arange(design.U))]
        h = np.zeros((len(levels), design.U, design.B, 2), np.int64)
        h[:, 0, (self.stage + 1) % plan.stages, 0] = 1 << words.h.frac - words.hz.frac
        h[:, :, self.stage :: plan.stages] = values[:, 0, :, None]
        gains = levels[:, np.sign(np.arange(plan.passes)) - 3]
        return Codes(gains, levels[:, [-1] * plan.passes], False), h, values[:, 1]

    @override
    def job(self, levels: Ints) -> Job:
        codes, (h,), (s,) = self._inputs(levels)
        settings = settings_words(codes.gain[0].tolist(), codes.keep[0].tolist(), codes.signs_only)
        return Job(steered_by_itself(self.design, h), s, self.design.iterations, settings=settings)

    @override
    def adders(self, levels: Ints) -> Iterator[Adder]:
        model, (codes, h, s) = self.design.model, self._inputs(levels)
        words, stages, U = model.words, model.plan.stages, model.U
        trace = model.run(codes, h, s, log := SumLog(model.own_formats, len(s)))
        turn = np.array([[1, 1]])
        turned = bounds_of(products(corners(span(words.h)), turn))
        yield Adder("h (1 + j)", multiply(h, turn), turned)

        heard = h[:, :, self.stage, None]
        hz, _ = datapath.channel(words, heard, heard, Overflows(model.own_formats, len(s)))
        antennas = len(range(self.stage, model.B, stages))
        extreme_h = corners(span(words.h))[None, None]
        most = datapath.channel(words, extreme_h, extreme_h, Overflows(model.own_formats, 1))
        most_hz, most_term = most[0][0, 0], bounds_of(most[1])
        # Passes after the second are built like it.
        for p, which in enumerate(["the first pass", "a later pass"][: model.plan.passes]):
            at = p * stages + self.stage
            before, after = (values for _, values in log.narrowed[at + p :][:2])
            gain_sum = log.narrowed[p * (stages + 1)][1]
            step = bounds_of(np.multiply.outer([-p * MOST_GAIN, MOST_GAIN], span(model.SYMBOLS)))
            gain = np.diff(codes.gain, prepend=0)[:, p]
            yield Adder(f"the gain times s in {which}", gain[:, None, None] * s, step)
            step = shift_floor(step, GAIN_FRAC + model.SYMBOLS.frac - words.r.frac)
            if p:
                yield Adder("r plus a step of the gain", gain_sum, step + span(words.r))

            f = rounded(span(words.r), words.r.frac + words.range(p), words.f)
            z = U * bounds_of(products(conjugate(most_hz), corners(f)))
            gathered = multiply(conjugate(hz), trace.f[:, at, :, None]).sum(axis=1)
            yield Adder(f"h^H f in {which}", gathered, z)
            if p:
                pulled = (z >> words.z_drop) + [[-MOST_KEEP], [MOST_KEEP]]
                yield Adder("z plus its pull", trace.z[at], pulled)
            else:
                yield from _at_a_phase_boundary(trace.z[at], z.max() >> words.z_drop)
            change = antennas * (1 + p) * most_term
            of_stage = f"a stage of {antennas} in {which}"
            yield Adder(f"the change of r in {of_stage}", after - words.r.saturate(before), change)
            yield Adder(f"r in {of_stage}", after, change + span(words.r))


def _at_a_phase_boundary(z: Ints, most: int) -> Iterator[Adder]:
    """The phase compares 7 times one part of z with 16 times the other. A wrong product shows only
    where the two are close, so z must be as large as it can be on each side of that boundary.

    The sizes of the two parts add up to at most `most`.
    """
    on_a_diagonal = nearest_phase(z)[..., None] % 2 == 1
    is_smaller = abs(z) < abs(z[..., ::-1])
    for side, counts, share in (
        ("an axis", ~on_a_diagonal & is_smaller, 7 / 23),
        ("a diagonal", on_a_diagonal, 16 / 23),
    ):
        bounds = int(share * most) * np.array([[-1, -1], [1, 1]])
        yield Adder(f"z that gives {side}", z * counts, bounds)

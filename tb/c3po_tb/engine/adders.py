"""The adders of one iteration in `c3po_engine` and the projection units, and their bounds."""

from collections.abc import Iterator

import numpy as np

from c3po.arrays import Ints, conjugate, multiply
from c3po.designs.engine.datapath import Trace
from c3po.designs.engine.model import RHO_FRAC, TAU_FRAC, EngineModel, Step
from c3po.fixedpoint.formats import Format, shift_round
from c3po.fixedpoint.overflow import SumLog

from ..bounds import Adder, bounds_of, corners, products, span


def wrapped(number: Format, bounds: Ints) -> Ints:
    """The bounds of a sum once it has wrapped in this format."""
    return span(number) if number.exceeds(bounds).any() else bounds


def iteration_adders(
    model: EngineModel, step: Step, trace: Trace, log: SumLog, terms_of_z: float
) -> Iterator[Adder]:
    """`trace` and `log` are of one iteration. At most `terms_of_z` whole terms add up in z."""
    f, U, (done,) = model.formats, model.U, trace.iterations
    h, x = corners(span(f.h)), span(f.x)
    sums = dict(log.sums)  # the last of each format, before it wraps

    term = bounds_of(products(h, corners(f.tau_x.resize(x, f.x.frac + model.tau_shift))))
    yield Adder("a term of w", multiply(trace.Hbar, done.tau_x[:, None]), term)
    share = U * shift_round(term, f.w_drop)
    yield Adder("an array's share of w", sums["mac_w"], share)
    total = model.arrays * f.tree.resize(wrapped(f.mac_w, share), f.mac_w.frac)
    if model.arrays > 1:
        yield Adder("the adder tree", sums["tree"], total)

    w = f.w.resize(wrapped(f.tree, total), f.tree.frac) * step.tau_code
    if step.tau_code != 1 << TAU_FRAC:
        yield Adder("w times tau", f.w.resize(done.tree, f.tree.frac) * step.tau_code, w)
    w = f.w.resize(w, f.w.frac + TAU_FRAC)
    term = bounds_of(products(conjugate(h), corners(bounds_of(np.array([w, ~w])))))
    signed_w = np.concatenate([~done.w[:, :U], done.w[:, U:]], axis=1)
    yield Adder("a term of z", multiply(conjugate(trace.Hbar), signed_w[:, :, None]), term)
    z = f.mac_z.resize(x, f.x.frac) + (terms_of_z * shift_round(term, f.z_drop)).astype(np.int64)
    yield Adder("z", sums["mac_z"], z)

    rho_z = step.rho_code * f.proj.resize(wrapped(f.mac_z, z), f.mac_z.frac) >> RHO_FRAC
    yield Adder("rho z", done.rho_z, rho_z)
    if model.phase_bits == 3:
        lo, hi = np.moveaxis(np.sort(done.rho_z ^ (done.rho_z >> 63)), -1, 0)
        most = (rho_z ^ (rho_z >> 63)).max()
        along = np.array([[-3 * most], [4 * most]])
        yield Adder("the position along the edge", (7 * lo - 3 * hi)[..., None], along)

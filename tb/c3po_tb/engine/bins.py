"""Functional coverage: what a job has put the engine through."""

import numpy as np

from c3po.designs.engine.datapath import Trace
from c3po.designs.engine.hardware import EngineHardware
from c3po.fixedpoint.overflow import SumLog

from ..bins import leading_bits
from .deciding_bits import lone_bits

REGIONS = ("inside", "axis corner", "edge", "diagonal corner")
VALUES = ("tau_x", "partial_w", "tree", "w", "z", "rho_z")


def datapath_bins(design: EngineHardware, trace: Trace) -> set[str]:
    count = trace.overflows
    hit = {f"{name} saturates" for name, n in count.saturations.items() if n.any()}
    hit |= {f"{name} wraps" for name, n in count.wraps.items() if n.any()}
    if isinstance(count, SumLog) and count.table[1].sum() == 1:
        ((_, name, place, guard),) = count.wraps_of(0)
        hit |= {
            f"only {name} {list(place[:-1])} wraps",
            f"only {name}.{('re', 'im')[place[-1]]} wraps",
        }
        hit |= (
            {f"guard bit {guard.bit_length() - 1} alone shows a wrap"}
            if guard.bit_count() == 1
            else set()
        )
    for name, codes in lone_bits(design, trace, count) if isinstance(count, SumLog) else ():
        hit |= {
            f"bit {code // 4 - 1} above the limit of {name} decides"
            for code in set(codes[codes > 0].tolist())
        }
    hit |= leading_bits("h", trace.Hbar) | leading_bits("x", trace.first_x)
    for step in trace.iterations[:2]:
        hit = hit.union(*(leading_bits(name, getattr(step, name)) for name in VALUES))
        if design.model.phase_bits == 3:
            hit |= _region_bins((step.rho_z[0] + 0.5) / 2**design.model.formats.proj.frac)
    return hit


def _region_bins(y: np.ndarray) -> set[str]:
    """By the exact octagon, not by the hardware's own tests."""
    k, hi, lo = np.sqrt(2) - 1, np.abs(y).max(axis=1), np.abs(y).min(axis=1)
    along = (lo - k * (hi - 1)) / (1 + k * k)
    region = np.where(hi + k * lo <= 1, 0, 1 + (along > 0) + (along > np.sqrt(0.5)))
    octant = np.floor(np.arctan2(y[:, 1], y[:, 0]) / (np.pi / 4)).astype(int) % 8
    return {f"octant {code // 4} {REGIONS[code % 4]}" for code in np.unique(4 * octant + region)}

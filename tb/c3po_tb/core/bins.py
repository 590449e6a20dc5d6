"""Functional coverage: what a job that passed has put the engine through."""

import numpy as np

from c3po.designs.core.engine import Engine
from c3po.designs.core.model import Trace

REGIONS = ("inside", "axis corner", "edge", "diagonal corner")


def datapath_bins(design: Engine, trace: Trace) -> set[str]:
    counts = {"saturates": trace.overflows.saturations, "wraps": trace.overflows.wraps}
    hit = {
        f"{name} {verb}" for verb in counts for name, count in counts[verb].items() if count.any()
    }
    for step in trace.iterations if design.algo == "c3po" else ():
        hit |= _region_bins((step.rho_z[0] + 0.5) / 2**design.formats.proj.frac)
    return hit


def _region_bins(y: np.ndarray) -> set[str]:
    """By the exact octagon, not by the hardware's own tests."""
    k, hi, lo = np.sqrt(2) - 1, np.abs(y).max(axis=1), np.abs(y).min(axis=1)
    along = (lo - k * (hi - 1)) / (1 + k * k)
    region = np.where(hi + k * lo <= 1, 0, 1 + (along > 0) + (along > np.sqrt(0.5)))
    octant = np.floor(np.arctan2(y[:, 1], y[:, 0]) / (np.pi / 4)).astype(int) % 8
    return {f"octant {code // 4} {REGIONS[code % 4]}" for code in np.unique(4 * octant + region)}

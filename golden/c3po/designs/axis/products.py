"""What one vector does in each of its slots, from the bit-accurate model."""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from ...arrays import Ints
from ...fixedpoint.overflow import SumLog
from ..engine.datapath import Trace
from ..engine.model import EngineModel, Step
from ..streaming.frames import Frame, pairs
from . import datapath

# Cycles from the end of a slot until its result is there.
FIRST_X_CYCLES, WRAP_CYCLES, PROJECTION_CYCLES = 4, 6, 8


class Product(NamedTuple):
    second: bool
    wraps: list[int]  # the cycles after the slot in which a wrap is seen
    x: Ints | None = None
    x_after: int = 0
    beats: Ints | None = None  # the phases, (U, B/U), if it is the vector's last


@dataclass(frozen=True, eq=False)
class Work:
    """All that the core does with one vector."""

    s: Ints  # (U, 2)
    h: Ints  # (1, U, B, 2), as it is on the stream
    trace: Trace
    products: list[Product]


@lru_cache(64)
def work_for(model: EngineModel, h: Frame, s: Frame, first_x: int, steps: tuple[Step, ...]) -> Work:
    f, log, symbols = model.formats, SumLog(model.formats, 1), pairs(s, 1)
    raw = pairs(h, model.arrays).reshape(1, model.U, model.B, 2)
    trace = datapath.run(model, first_x, steps, f.h.saturate(raw), symbols[None], log)
    # After the first x, each iteration has the shares of w, their sums, and z.
    delays = {"mac_w": WRAP_CYCLES, "tree": WRAP_CYCLES + model.tree_levels, "mac_z": WRAP_CYCLES}
    wraps = ([delays[n]] if getattr(f, n).exceeds(sums).any() else [] for n, sums in log.sums)
    found = [Product(True, next(wraps), trace.first_x[0], FIRST_X_CYCLES)]
    for step in trace.iterations:
        found.append(Product(False, next(wraps) + next(wraps)))
        found.append(Product(True, next(wraps), step.x[0], PROJECTION_CYCLES))
    found[-1] = found[-1]._replace(beats=trace.phases.reshape(model.U, -1))
    return Work(symbols, raw, trace, found)

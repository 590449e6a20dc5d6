"""Functional coverage of the traffic around and the values in `c3po_chain`."""

from functools import lru_cache
from itertools import product

import numpy as np

from c3po.designs.chain.cycle import Result
from c3po.designs.chain.registers import STATUS
from c3po.designs.chain.timing import Timing
from c3po.designs.streaming.register_map import flag_masks

from ..bins import leading_bits
from ..streaming.bins import OFFSETS, traffic_bins

FLAGS = flag_masks(STATUS)
RACES = [
    *product(("start of s", "end of s", "BAD_S_FRAME"), ("end of H",)),
    ("start of s", "BAD_H_FRAME"),
    *product(("start of s", "end of phases", "end of H"), ("read of STATUS",)),
    *product(FLAGS, ("write to STATUS", "read of STATUS")),
    *product(("end of phases", "last beat fetched"), ("start of s",)),
    *product(("phases queued",), ("last beat fetched", "end of phases")),
    ("arrival", "end of H"),
    ("write to STATUS", "read of STATUS"),
]


def bins_for(timing: Timing) -> set[str]:
    """The regression fills all of these, at every size."""
    return traffic_bins(RACES, FLAGS, timing.queue) | {
        *(f"launch {offset:+} cycles from arrival" for offset in OFFSETS),
        # The last beat of one more is on the port.
        f"{timing.queue + 1} vectors in flight",
        f"{timing.queue + 1} vectors in flight at a reset",
    }


@lru_cache(256)
def result_bins(result: Result) -> set[str]:
    """What one vector has put the datapath through."""
    codes, trace = result.codes, result.trace
    values = {"s": result.s, "stream h": result.h, "gain": codes.gain, "keep": codes.keep[:, 1:]}
    values |= {"r": trace.r, "f": trace.f, "chain z": np.concatenate(trace.z, axis=1)}
    bins = set().union(*(leading_bits(*item) for item in values.items()))
    bins |= {f"{name} saturates" for name, n in trace.overflows.saturations.items() if n.any()}
    if len(places := np.argwhere(trace.saturated[0])) == 1:
        bins.add(f"only r.{('re', 'im')[places[0, 2]]} saturates, at sum {places[0, 0]}")
    return bins

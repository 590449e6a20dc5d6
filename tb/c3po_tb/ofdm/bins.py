"""Functional coverage of the traffic around and the values in `c3po_ofdm`."""

from functools import lru_cache
from itertools import product

import numpy as np

from c3po.designs.ofdm.cycle import Result
from c3po.designs.ofdm.registers import STATUS
from c3po.designs.ofdm.timing import Timing
from c3po.designs.streaming.register_map import flag_masks

from ..bins import leading_bits
from ..streaming.bins import OFFSETS, traffic_bins

FLAGS = flag_masks(STATUS)
RACES = [
    *product(("start of s", "end of s", "BAD_S_FRAME"), ("end of H",)),
    ("start of s", "BAD_H_FRAME"),
    *product(("start of s", "end of phases", "end of H"), ("read of STATUS",)),
    *product(FLAGS, ("write to STATUS", "read of STATUS")),
    ("end of phases", "start of s"),
    ("arrival", "end of H"),
    ("write to STATUS", "read of STATUS"),
]
# The scripts of the ring and of the prefix sweep these.
OWN_RACES = [
    ("arrival", "whole symbol"),
    ("slot freed", "start of s"),
    *product(("start of s", "end of phases"), ("write to PREFIX",)),
]


def bins_for(timing: Timing) -> set[str]:
    """The regression fills all of these, if there is time for its sweeps to be whole."""
    return traffic_bins([*RACES, *OWN_RACES], FLAGS, timing.queue) | {
        *(f"{count} OFDM symbols stored" for count in range(timing.symbol_slots + 1)),
        *(
            f"{what} {offset:+} cycles from a chance to launch"
            for what, offset in product(("a whole symbol", "room"), OFFSETS)
        ),
    }


@lru_cache(32)
def result_bins(result: Result) -> set[str]:
    """What one OFDM symbol has put the datapath through."""
    values = {"s": result.s, "ofdm h": result.h, "ofdm w": result.w, "R": result.r.astype(np.int64)}
    values |= {"ofdm gain": result.codes.gain, "ofdm keep": result.codes.keep[:, 1:]}
    bins = set().union(*(leading_bits(*item) for item in values.items()))
    saturated = [name for name, count in result.overflows.saturations.items() if count.any()]
    if len(saturated) == 1:
        bins.add(f"only format {saturated[0]} saturates")
    return bins

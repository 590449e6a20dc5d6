"""Functional coverage of the traffic around and the values in `c3po_axis`."""

from functools import lru_cache
from itertools import product

from c3po.designs.axis.cycle import PLACES, QUEUE_DEPTH
from c3po.designs.axis.products import Work
from c3po.designs.axis.registers import STATUS
from c3po.designs.engine.hardware import EngineHardware
from c3po.designs.streaming.register_map import flag_masks

from ..bins import leading_bits, phase_bins
from ..engine.bins import datapath_bins
from ..streaming.bins import OFFSETS, traffic_bins


def last_holder(old: str, new: str) -> str:
    """The name of a bin, from the places of two vectors."""
    alone = f"only the {old} vector needs the old bank"
    return alone if new == old else f"{alone}, and the {new} one the new"


@lru_cache(64)
def work_bins(design: EngineHardware, work: Work) -> set[str]:
    """What one vector has put the datapath through."""
    bins = datapath_bins(design, work.trace) | phase_bins(design, work.trace.phases)
    values = {"s": work.s, "stream h": work.h, "energy": (work.s**2).sum(keepdims=True)}
    return bins.union(*(leading_bits(*item) for item in values.items()))


FLAGS = flag_masks(STATUS)
# The second event of each is swept across the first, cycle by cycle.
RACES = [
    *product(("end of s", "BAD_S_FRAME"), ("end of H", "BAD_H_FRAME")),
    *product(
        ("end of s", "end of phases"), ("write to CONTROL", "write to STEP", "read of STATUS")
    ),
    *product(FLAGS, ("write to STATUS", "read of STATUS")),
    *product(("end of phases",), ("end of s", "end of H")),
    *product(
        ("s scaled", "end of a slot", "phases queued"),
        ("last beat fetched", "end of phases", "end of H"),
    ),
    *((f"write to {name}", f"read of {name}") for name in ("STATUS", "CONTROL", "STEP")),
]
PAUSE_RACE = "start of s", "write to INTAKE"  # it has a script of its own
# Two wait to start, the queue is full, and the last beat of another is on the port.
MOST_IN_FLIGHT = QUEUE_DEPTH + 3
# The regression fills all of these, at every size.
BINS = traffic_bins([*RACES, PAUSE_RACE], FLAGS, QUEUE_DEPTH) | {
    *(f"s scaled {offset:+} cycles from end of a slot" for offset in OFFSETS),
    *(f"{n} vectors in flight{r}" for n in range(MOST_IN_FLIGHT + 1) for r in ("", " at a reset")),
    *(last_holder(place, place) for place in PLACES),
    last_holder("offered", "normalising"),
    *(last_holder(old, new) for old, new in product(PLACES[2:], PLACES)),
}

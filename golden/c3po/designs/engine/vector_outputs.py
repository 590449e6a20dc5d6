"""A vector set's expected outputs, from the engine's traces."""

import numpy as np

from ...arrays import Ints
from ...fixedpoint.memory import Memory
from .. import vector_layout
from ..base import Memories
from .datapath import Trace
from .model import Engine


def traced_outputs(design: Engine, traces: list[Trace], iterations: Ints) -> Memories:
    def joined(parts: list[Ints]) -> Ints:
        return np.concatenate([np.zeros(0, np.int64), *(part.ravel() for part in parts)])

    updates = [np.stack([step.x for step in t.iterations], axis=1) for t in traces if t.iterations]
    x = Memory.complex("x by job, iteration and antenna", design.formats.x, joined(updates))
    phases = joined([trace.phases for trace in traces])
    wrapped = joined([trace.overflows.wrapped.astype(np.int64) for trace in traces])
    return vector_layout.outputs(design, x, phases, iterations, wrapped)

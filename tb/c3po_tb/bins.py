"""Functional coverage: the bins that every design has."""

import numpy as np

from c3po.arrays import Ints
from c3po.designs.hardware import Hardware


def leading_bits(name: str, values: Ints) -> set[str]:
    """The bits that are the highest to differ from the sign, and so decide how large a value is."""
    lengths = np.frexp(values ^ (values >> 63))[1]
    codes = np.flatnonzero(np.bincount((2 * lengths + (values < 0)).ravel())).tolist()
    return {f"bit {code // 2 - 1} leads a {'+-'[code % 2]} {name}" for code in codes}


def phase_bin(design: Hardware, phase: int) -> str:
    return f"{design.model.algo} {design.name} phase {phase}"


def phase_bins(design: Hardware, phases: Ints) -> set[str]:
    return {phase_bin(design, phase) for phase in np.unique(phases)}

"""Vectors that aim each antenna at the boundary of two phases.

An error in a last bit then changes a phase. Otherwise it would seldom reach the ports.
"""

import math

import numpy as np

from c3po.arrays import Ints, complex_normal, to_pairs
from c3po.designs.axis.datapath import INVERSE_FRAC, LEAST_NORM
from c3po.designs.axis.hardware import AxisHardware
from c3po.designs.axis.schedule import FIRST_XS, RHOS, Schedule
from c3po.designs.batches import batches

from ..jobs import Job, Script
from .host import AxisHost

BOUNDARY = math.atan(3 / 7)  # from the nearest axis
ANTENNAS, LEAST_VECTORS = 300, 24  # for each schedule


def knife_edges(host: AxisHost) -> Script:
    """With the smallest values and with the largest."""
    for end in (0, -1):
        schedule = Schedule((host.design.model.least_tau,), (RHOS[end],), FIRST_XS[end])
        design = host.design.with_model(schedule=schedule)
        yield from host.program(schedule)
        for part in batches(
            design.model, np.zeros(max(ANTENNAS // design.B, LEAST_VECTORS), np.int64)
        ):
            symbols = symbols_beside_steps(design, host.rng, part.stop - part.start)
            matrices = aimed_channels(design, host.rng, symbols)
            host.send(*(Job(matrix, s, 1) for matrix, s in zip(matrices, symbols, strict=True)))


def symbols_beside_steps(design: AxisHardware, rng: np.random.Generator, N: int) -> Ints:
    """Of norms up to full scale, each just beside a step of its inverse."""
    one = 1 << (design.model.SYMBOLS.frac + INVERSE_FRAC)
    most = design.model.SYMBOLS.max * (2 * design.U) ** 0.5
    spreads = np.geomspace(LEAST_NORM, most, N), np.linspace(most / 2, most, N)
    wanted = 0.99 * np.where(np.arange(N) % 2, *spreads)
    norms = (one // (one // wanted) + rng.integers(2, size=N) + 0.5)[:, None, None]
    shape = N, design.U, 2
    direction = rng.choice([-1, 1], shape) * rng.uniform((wanted / most)[:, None, None], 1, shape)
    direction /= np.linalg.norm(direction, axis=(1, 2), keepdims=True)
    return design.model.SYMBOLS.saturate(np.rint(norms * direction).astype(np.int64))


def aimed_channels(design: AxisHardware, rng: np.random.Generator, symbols: Ints) -> Ints:
    """Turning a column of H turns that antenna's z back by as much, and leaves all else."""
    h, N = design.model.formats.h, len(symbols)
    H = complex_normal(rng, (N, design.U, design.B))
    H *= h.max * 2 ** -(6 * rng.random((N, 1, design.B)) ** 3) / np.maximum(np.abs(H), 1)
    targets = np.pi / 2 * rng.integers(4, size=(N, design.B))
    targets += rng.choice([-BOUNDARY, BOUNDARY], targets.shape)
    for _ in range(2):
        (step,) = design.model.run(np.rint(to_pairs(H)).astype(np.int64), symbols).iterations
        angles = np.arctan2(step.rho_z[..., 1] + 0.5, step.rho_z[..., 0] + 0.5)
        H *= np.exp(1j * (angles - targets))[:, None]
    return np.rint(to_pairs(H)).astype(np.int64)

"""Monte-Carlo trials, in chunks. A chunk depends only on the settings and on its own number."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, fields

import numpy as np

from ..arrays import Complexes, Ints, Reals, complex_normal, forward
from ..errors import InputError, settle_int
from ..fixedpoint.formats import Formats
from ..modulation import CONSTELLATIONS, LEVELS, mean_energy
from ..precoders.base import Precoder, Task
from . import receiver
from .channels import ChannelModel

GROUPS = 50  # trials are dealt into this many groups, for the confidence intervals
NOISE_DRAWS = 4  # noise is cheap beside precoding, so each trial is received this many times


@dataclass(frozen=True)
class Link:
    B: int
    U: int
    mod: str
    trials: int
    seed: int
    power_db: tuple[float, ...]
    channel: ChannelModel
    stream: int = 0  # other values give other trials from the same seed

    def __post_init__(self) -> None:
        settle_int(self, "U", 1, 256)
        settle_int(self, "B", self.U, 4096)
        settle_int(self, "trials", 1, 10**12)
        settle_int(self, "seed", 0)
        powers = np.array(self.power_db)
        if not (
            1 <= len(powers) <= 1000 and (abs(powers) <= 200).all() and (np.diff(powers) > 0).all()
        ):
            raise InputError("the powers must be 1 to 1000 rising values within +-200 dB")

    @property
    def chunk_size(self) -> int:
        return min(max(2**19 // (self.B * self.U), 8), 1000)

    @property
    def chunks(self) -> int:
        return -(-self.trials // self.chunk_size)

    @property
    def noise_power(self) -> Reals:
        """N0 at each transmit power B/N0."""
        return self.B / 10 ** (np.array(self.power_db) / 10)


def default_powers(B: int, U: int, mod: str) -> tuple[float, ...]:
    """30 dB in whole steps, from well below where zero forcing reaches 1% BER."""
    points = CONSTELLATIONS[mod]
    spacing = np.abs(points[1:] - points[0]).min() / 2
    start = round(10 * np.log10(mean_energy(points) / spacing**2 * U / B)) - 6
    return tuple(float(power) for power in range(start, start + 31))


@dataclass
class Totals:
    """Sums over trials, with the precoders on axis 0."""

    errors: Ints  # (P, 2, GROUPS, powers): bits and symbols
    energy: Reals  # (P, 3): |s|^2, |beta H x - s|^2 and |beta|^2
    overflows: Ints  # (P, 2, formats): saturations and wraps

    @classmethod
    def zeros(cls, precoders: int, powers: int) -> Totals:
        return cls(
            np.zeros((precoders, 2, GROUPS, powers), np.int64),
            np.zeros((precoders, 3)),
            np.zeros((precoders, 2, len(fields(Formats))), np.int64),
        )

    def add(self, other: Totals) -> None:
        self.errors += other.errors
        self.energy += other.energy
        self.overflows += other.overflows


@dataclass(frozen=True)
class Batch:
    """The random values of one chunk."""

    first_trial: int
    believed: Complexes  # (N, U, B): what the precoder is given
    H: Complexes
    labels: Ints  # (N, U)
    noise: Complexes  # (N, U, NOISE_DRAWS)


def draw(link: Link, chunk: int) -> Batch:
    N = min(link.chunk_size, link.trials - chunk * link.chunk_size)
    streams = np.random.SeedSequence(link.seed, spawn_key=(chunk,)).spawn(3 * link.stream + 3)[-3:]
    channel, symbols, noise = (np.random.Generator(np.random.SFC64(s)) for s in streams)
    return Batch(
        chunk * link.chunk_size,
        *link.channel.draw(channel, chunk * link.chunk_size, N, link.U, link.B),
        symbols.integers(len(CONSTELLATIONS[link.mod]), size=(N, link.U)),
        complex_normal(noise, (N, link.U, NOISE_DRAWS)),
    )


def run_chunk(link: Link, precoders: Mapping[str, Precoder], chunk: int) -> Totals:
    return run_batch(link, precoders, draw(link, chunk))


def run_batch(link: Link, precoders: Mapping[str, Precoder], batch: Batch) -> Totals:
    """Every precoder sees the same trials, and precodes each once for all powers."""
    from .detect import count_errors

    points = CONSTELLATIONS[link.mod]
    s, sigmas = points[batch.labels], np.sqrt(link.noise_power)
    totals = Totals.zeros(len(precoders), len(sigmas))
    for index, precoder in enumerate(precoders.values()):
        out = precoder(Task(batch.believed, s, mean_energy(points), link.channel.is_iid))
        received = forward(batch.H, out.x)
        beta = np.nan_to_num(receiver.beta(s, received), posinf=0, neginf=0)[:, None]
        estimate, noise = beta * received, beta[..., None] * batch.noise
        place = batch.first_trial, totals.errors[index]
        count_errors(estimate, noise, batch.labels, sigmas, *LEVELS[link.mod], *place)
        totals.energy[index] = [np.sum(np.abs(v) ** 2) for v in (s, estimate - s, beta)]
        if out.overflows:
            totals.overflows[index] = out.overflows.table.sum(axis=2)
    return totals

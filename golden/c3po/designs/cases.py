"""Random and directed cases for the core, as the integers that it is loaded with."""

import zlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Complexes, Ints, to_pairs
from ..fixedpoint.formats import Format
from ..fixedpoint.overflow import Overflows
from ..link.channels import complex_normal
from ..modulation import draw_symbols
from .axis import model as stream
from .base import MAX_ITERATIONS, Config
from .core import model as fixed
from .mrtq import model as mrtq

VECTORS_PER_CHANNEL = 2
NEED_COCOTB = ("back_to_back", "resets")  # they are about timing, which a vector set does not hold


@dataclass(frozen=True)
class Job:
    """For hardware that takes symbols, Hbar is H and x is s."""

    Hbar: Ints  # (U+1, B, 2); only the rows that changed need loading
    x: Ints  # (B, 2)
    iterations: int
    keep_x: bool = False  # x is what the last job left, so it is not loaded
    pause: int | None = None  # idle cycles after done; None presents the next job at once
    reset_after: int | None = None  # a reset abandons the job this many cycles after start

    def ends(self, config: Config) -> bool:
        return self.reset_after is None or self.reset_after >= config.latency(self.iterations)

    def expected(self, config: Config) -> fixed.Trace:
        return fixed.run(config, self.Hbar[None], self.x[None], self.iterations)


@dataclass(frozen=True)
class Case:
    """Jobs that run one after another, from reset."""

    name: str
    jobs: list[Job]


def symbol_format(config: Config) -> Format:
    if config.algo == "mrtq2":
        return mrtq.SYMBOLS
    return stream.SYMBOLS if config.schedule else fixed.SYMBOLS


def _own_count(config: Config) -> int | None:
    """The number of iterations, where a job cannot choose it."""
    return len(config.schedule.tau) if config.schedule else 1 if config.algo == "mrtq2" else None


def case_rng(seed: int, name: str) -> np.random.Generator:
    """A stream for each case, so that a case is the same when it runs alone."""
    return np.random.default_rng([seed, zlib.crc32(name.encode())])


def channel_jobs(config: Config, H: Complexes, s: Complexes, iterations: int) -> list[Job]:
    """One job for each symbol vector in s (N, U), on one channel H or on one each."""
    stack = np.broadcast_to(H, (len(s), config.U, config.B))
    if config.takes_symbols:
        h = config.formats.h.quantize(to_pairs(stack))
        symbols = symbol_format(config).quantize(to_pairs(s))
        return [Job(*pair, _own_count(config) or 1) for pair in zip(h, symbols, strict=True)]
    Hbar, x = fixed.preprocess(config, stack, s, Overflows(config.formats, len(s)))
    return [Job(*pair, iterations) for pair in zip(Hbar, x, strict=True)]


def rayleigh_jobs(
    config: Config, rng: np.random.Generator, mod: str, count: int, iterations: int
) -> list[Job]:
    H = complex_normal(rng, (config.U, config.B))
    return channel_jobs(config, H, draw_symbols(rng, mod, (count, config.U)), iterations)


def random_cases(
    config: Config, seed: int, mods: Sequence[str], count: int, iterations: int
) -> list[Case]:
    """`count` Rayleigh channels, taking the modulations in turn."""
    cases = []
    for index in range(count):
        mod = mods[index % len(mods)]
        name = f"{mod}_{index // len(mods)}"
        rng = case_rng(seed, name)
        first, *rest = rayleigh_jobs(config, rng, mod, VECTORS_PER_CHANNEL, iterations)
        cases.append(Case(name, [replace(first, pause=int(rng.integers(4))), *rest]))
    return cases


def directed_cases(config: Config, seed: int) -> list[Case]:
    names = (
        ["extremes", "uniform"] + ["resets"] * (not config.schedule)
        if config.takes_symbols
        else DIRECTED
    )
    return [Case(name, list(DIRECTED[name](config, case_rng(seed, name)))) for name in names]


def _ports(config: Config) -> tuple[Format, tuple[int, ...], Format, tuple[int, ...]]:
    """The format and shape of a job's Hbar and of its x."""
    if config.takes_symbols:
        return config.formats.h, (config.U, config.B, 2), symbol_format(config), (config.U, 2)
    return config.formats.h, (config.U + 1, config.B, 2), config.formats.x, (config.B, 2)


def _extremes(config: Config, rng: np.random.Generator) -> Iterator[Job]:
    """Zero, full-scale and most negative values, alone and mixed."""
    (h, h_shape, x, x_shape), iterations = _ports(config), _own_count(config) or 2
    for h_value in (0, h.max, h.min):
        for x_value in (0, x.max, x.min):
            yield Job(np.full(h_shape, h_value), np.full(x_shape, x_value), iterations)
    Hbar = rng.choice([h.min, -1, 0, 1, h.max], h_shape)
    for _ in range(2):
        yield Job(Hbar, rng.choice([x.min, -1, 0, 1, x.max], x_shape), iterations)


def _uniform(config: Config, rng: np.random.Generator) -> Iterator[Job]:
    """Every bit random, at levels from where every sum wraps to where none does."""
    h, h_shape, x, x_shape = _ports(config)
    Hbar = rng.integers(h.min, h.max + 1, h_shape)
    for shift in range(0, x.bits, 2):
        yield Job(Hbar, rng.integers(x.min, x.max + 1, x_shape) >> shift, _own_count(config) or 1)


def _lone_wraps(config: Config, rng: np.random.Generator) -> Iterator[Job]:
    """One large row, and x rising until it wraps: few sums wrap, so each must raise the flag."""
    h, x = config.formats.h, config.formats.x
    Hbar = np.zeros((config.U + 1, config.B, 2), np.int64)
    Hbar[rng.integers(config.U + 1), :, 0] = h.max
    for part in range(2):
        for shift in range(5, -1, -1):
            first_x = np.zeros((config.B, 2), np.int64)
            first_x[:, part] = x.max >> shift
            yield Job(Hbar, first_x, 1)


def _projection(config: Config, rng: np.random.Generator) -> Iterator[Job]:
    """Hbar = 0 gives z = x, which is put in every region and on both sides of every boundary."""
    normal, corner = np.exp(1j * np.pi / 8), np.exp(1j * np.pi / 4)
    middle = (1 + corner) / 2
    regions = [0, 0.5 * normal, 1.5 * normal, 3 + 0.1j, 3 * corner - 0.1j, 20 * normal]
    on_edge = [1, middle, corner]
    beyond = [point + normal for point in on_edge]
    on_fold = [0.5, 2, 0.5 * corner, 2 * corner]
    step = 2.0**-config.formats.proj.frac
    nudges = step * np.array([0, 3 * normal, -3 * normal, 3j * normal, -3j * normal])
    octant = np.concatenate([regions, np.add.outer(on_edge + beyond + on_fold, nudges).ravel()])
    if config.algo == "c2po":
        octant = np.add.outer([0, 0.5, 1, 1 + 0.5j, 1 + 1j, 3 + 1j, 20 + 3j], nudges).ravel()
    plane = np.multiply.outer([1, 1j, -1, -1j], [octant, 1j * octant.conj()]).ravel()
    x = config.formats.x.quantize(to_pairs(rng.permutation(plane) / config.rho))
    zero = np.zeros((config.U + 1, config.B, 2), np.int64)
    for chunk in np.resize(x, (-(-len(x) // config.B), config.B, 2)):
        yield Job(zero, chunk, 1)


def _iteration_counts(config: Config, rng: np.random.Generator) -> Iterator[Job]:
    counts = (0, 1, MAX_ITERATIONS, 0, 2)
    for job, count in zip(rayleigh_jobs(config, rng, "qpsk", len(counts), 0), counts, strict=True):
        yield replace(job, iterations=count)


def _back_to_back(config: Config, rng: np.random.Generator) -> Iterator[Job]:
    """`start` waits while the core is busy, and each job goes on from the last one's x."""
    (job,) = rayleigh_jobs(config, rng, "16qam", 1, 1)
    for count in (2, 0, 1, 1):
        yield job
        steps = job.expected(config).iterations
        job = Job(job.Hbar, steps[-1].x[0] if steps else job.x, count, keep_x=True)
    yield job


def _resets(config: Config, rng: np.random.Generator) -> Iterator[Job]:
    """A reset in each cycle of a job whose sums wrap, then a job that must not notice."""
    wrapping = replace(next(_uniform(config, rng)), iterations=1)
    # x changes on the edge before done, so until then it need not be loaded again.
    for cycle in range(1, config.latency(1)):
        yield replace(wrapping, keep_x=cycle > 1, reset_after=cycle)
    for late in range(2):
        yield replace(wrapping, reset_after=config.latency(1) + late)
    if config.algo != "mrtq2":
        yield replace(wrapping, iterations=3, reset_after=config.latency(1) + config.U)
    yield replace(wrapping, x=wrapping.x >> 4)


DIRECTED: dict[str, Callable[[Config, np.random.Generator], Iterator[Job]]] = {
    "extremes": _extremes,
    "uniform": _uniform,
    "lone_wraps": _lone_wraps,
    "projection": _projection,
    "iteration_counts": _iteration_counts,
    "back_to_back": _back_to_back,
    "resets": _resets,
}

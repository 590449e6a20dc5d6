"""Jobs in which just one value of the OFDM core saturates, so that nothing else sets the flag.

They are found on the model, as far as the size and the formats let them be.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice, product

import numpy as np

from c3po.arrays import Ints
from c3po.designs.descent.codes import GAIN_FRAC, Z_FRAC
from c3po.designs.descent.settings import codes_of, settings_words
from c3po.designs.ofdm import datapath
from c3po.designs.ofdm.hardware import OfdmHardware
from c3po.designs.ofdm.transform import GROUP, Transform
from c3po.fixedpoint.formats import shift_even
from c3po.fixedpoint.overflow import Overflows

from ..jobs import Job, Script
from .host import OfdmHost
from .values import MOST_GAIN

SEARCHED_SAMPLES, TRIES = 2**17, 12


def _saturates(design: OfdmHardware, job: Job) -> set[str]:
    model, codes = design.model, codes_of(job.settings)
    count, (h, w) = Overflows(model.own_formats, 1), model.words.off_the_stream(job.matrix[None])
    *_, last = model.turns(codes, h, w, job.vector[None], count)
    return {name for name, parts in count.saturations.items() if parts.any() and last.flagged.any()}


def _for_one_user(design: OfdmHardware, symbols: Ints, h: float = 0, later: int = 1) -> Job:
    """Every antenna has the channel h and w = 1 to user 0. `later` scales the later gains."""
    words, (_, of_channel), _ = design.model.words, *design.load_layout()
    H, W = np.zeros((2, *of_channel), np.int64)
    H[..., 0, 0], W[..., 0, 0] = h * 2**words.hr.frac, min(1 << words.hz.frac, words.hz.max)
    gain, passes = 1 << words.first_range + GAIN_FRAC - 3, design.iterations
    settings = settings_words([gain, *[gain * later] * (passes - 1)], [0] * passes, False)
    return Job(words.on_the_stream(H, W), symbols, passes, settings)


def _tones(design: OfdmHardware, rng: np.random.Generator, used: Ints) -> Ints:
    """Symbols for user 0, on just these subcarriers."""
    _, (s, of_symbol) = design.load_layout()
    symbols = np.zeros(of_symbol, np.int64)
    symbols[used, 0] = rng.integers(s.min, s.max, (len(used), 2))
    return symbols


def of_r(design: OfdmHardware, rng: np.random.Generator) -> Iterator[Job]:
    """In one part of one user, in each direction."""
    (_, of_channel), (s, of_symbol) = design.load_layout()
    passes = design.iterations
    for user, part, value in product(range(design.U), range(2), (s.min, s.max)):
        symbols, gains = np.zeros(of_symbol, np.int64), [0] * passes
        symbols[rng.integers(len(symbols)), user, part] = value
        gains[rng.integers(passes)] = MOST_GAIN
        settings = settings_words(gains, [0] * passes, False)
        yield Job(np.zeros(of_channel, np.int64), symbols, passes, settings)


def of_d(design: OfdmHardware, rng: np.random.Generator) -> Iterator[Job]:
    """A few subcarriers take all the power. D's largest part just fits, or just does not."""
    model, words, N, K = design.model, design.model.words, design.timing.fft, design.symbol_beats
    counts = rng.integers(1, N // 16, SEARCHED_SAMPLES // N, endpoint=True)
    symbols = np.array([_tones(design, rng, rng.integers(K, size=count)) for count in counts])
    job = _for_one_user(design, symbols[0])
    codes = codes_of(job.settings)
    first = next(model.turns(codes, *words.off_the_stream(job.matrix[None]), symbols))
    change = Transform(N, False, words.fft, words.twiddle)(datapath.points(words)[first.phases])
    bins = change.values[:, datapath.used_positions(N, K)].reshape(len(symbols), -1)
    D = shift_even(bins, words.fft.frac - words.d.frac)
    largest = D[np.arange(len(D)), np.abs(D).argmax(axis=1)]
    for sign, beyond in product((-1, 1), (0, 1)):
        found = (largest == sign * (words.d.max + beyond)) & (change.saturations == 0)
        yield from (_for_one_user(design, one) for one in symbols[found][:1])


def of_the_transform(design: OfdmHardware, rng: np.random.Generator) -> Iterator[Job]:
    """With every eighth subcarrier, the samples that its first stages add up are all in phase.

    With a channel and no later gain, the antennas also overshoot, so their samples change sign.
    """
    every_eighth = np.arange(0, design.symbol_beats, 2**GROUP)
    jobs = (
        _for_one_user(design, _tones(design, rng, every_eighth), h, later=0)
        for _, h in product(range(TRIES), (0.25, 0))
    )
    return islice((job for job in jobs if _saturates(design, job) == {"fft"}), 1)


def of_one_group(design: OfdmHardware, rng: np.random.Generator) -> Iterator[Job]:
    """Only the first or only the last group of eight positions saturates in the forward transform.

    Its flag must then find its way through each later butterfly, from one input alone. As above the
    samples overshoot, but keep holds most of them.
    """
    model, words, N = design.model, design.model.words, design.timing.fft
    if design.iterations == 1:
        return
    every_eighth, count = np.arange(0, design.symbol_beats, 2**GROUP), SEARCHED_SAMPLES // N // 8
    symbols = np.array([_tones(design, rng, every_eighth) for _ in range(count)])
    job = _for_one_user(design, symbols[0], 0.25, later=0)
    codes = codes_of(job.settings)
    keeps = rng.integers(1 << Z_FRAC, size=(count, 1)) * np.ones_like(codes.keep)
    turns = model.turns(
        codes._replace(keep=keeps), *words.off_the_stream(job.matrix[None]), symbols
    )
    first, second = islice(turns, 0, design.B + 1, design.B)  # antenna 0 in two passes
    change = datapath.points(words)[second.phases] - datapath.points(words)[first.phases]
    forward = Transform(N, False, words.fft, words.twiddle)
    usable = (forward(change).saturations > 0) & ~second.flagged.any(axis=1)
    for group in (0, N // 2**GROUP - 1):
        others = change * (np.arange(N) >> GROUP != group)[:, None]
        for found in np.flatnonzero(usable & (forward(others).saturations == 0))[:1]:
            settings = settings_words(codes.gain[0].tolist(), keeps[found].tolist(), False)
            yield replace(job, vector=symbols[found], settings=settings)


def beyond_the_band(design: OfdmHardware, rng: np.random.Generator) -> Iterator[Job]:
    """The stations also compute on unused bins. What saturates there must raise no flag.

    Every antenna sends the same two tones. Rounded to phases, they make a third on the first unused
    bin. There it meets an entry of H from an edge of the band, which is as large as can be.
    """
    model, words, N, K = design.model, design.model.words, design.timing.fft, design.symbol_beats
    (_, of_channel), (s, of_symbol) = design.load_layout()
    h, w = np.zeros((2, *of_channel), np.int64)
    h[[0, -1], :, -1], w[..., 0, 0] = words.hr.min, words.hz.max
    band = datapath.used_positions(N, K)
    for tones, unused in (([1, 3], band.start - 1), ([-2, -4], band.stop)):
        symbols = np.zeros((TRIES, *of_symbol), np.int64)
        symbols[:, np.mod(tones, K), 0] = rng.integers(s.max // 3, s.max, (TRIES, 2, 1))
        job = replace(_for_one_user(design, symbols[0]), matrix=words.on_the_stream(h, w))
        first = next(model.turns(codes_of(job.settings), h[None], w[None], symbols))
        change = Transform(N, False, words.fft, words.twiddle)(datapath.points(words)[first.phases])
        yield replace(
            job, vector=symbols[np.abs(change.values[:, unused % N]).sum(axis=1).argmax()]
        )


def each_saturation_alone(host: OfdmHost) -> Script:
    """The flag is read in every other cycle, and cleared once it has been seen."""
    host.polling, host.clears_what_it_reads, design, rng = 1, True, host.design, host.rng
    host.send(*host.some(of_r(design, rng)))
    for search in (of_d, of_the_transform, of_one_group, beyond_the_band):
        host.send(*search(design, rng))
    yield from host.drain()

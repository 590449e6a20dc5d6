"""The OFDM core's scripts that are about values, and not about timing."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import numpy as np

from c3po.arrays import Ints, conjugate, to_pairs
from c3po.designs.descent.codes import GAIN_BITS, KEEP_BITS, Z_FRAC
from c3po.designs.descent.deciding import nearest_phase, pull
from c3po.designs.descent.settings import codes_of, settings_words
from c3po.designs.ofdm.hardware import OfdmHardware
from c3po.designs.ofdm.words import STREAM_PART
from c3po.fixedpoint.formats import Format
from c3po.precoders.ofdm import antenna_order

from ..bounds import Adder, bounds_of, corners, products, span
from ..cases import any_magnitude
from ..jobs import Job, Script
from .host import OfdmHost

MOST_GAIN, MOST_KEEP = (1 << GAIN_BITS) - 1, (1 << KEEP_BITS) - 1
LEAST_FFT_FOR_TOP_BITS = 512  # in a smaller one, `transforms_at_bounds` reaches no further bit


def magnitudes(host: OfdmHost) -> Script:
    """Each bit leads s, H, W, the gain and keep. With one user an antenna, Z takes any value."""
    design, words, rng = host.design, host.design.model.words, host.rng
    (_, of_channel), (_, of_symbol) = design.load_layout()
    unused = STREAM_PART.max >> words.hz.bits - 1 & -(1 << words.hr.bits)  # bits between the two
    host.clearing = 0.1
    for index in range(max(host.how_many(80 * host.soak), 2)):
        h, w = (any_magnitude(rng, number, of_channel) for number in (words.hr, words.hz))
        if index % 2:
            heard = rng.integers(design.U, size=(*of_channel[:2], 1))
            w *= (heard == np.arange(design.U))[..., None]
        matrix = words.on_the_stream(h, w) | rng.integers(1 << 16, size=of_channel) & unused
        symbols = any_magnitude(rng, design.model.SYMBOLS, (2, *of_symbol))
        job = Job(matrix, symbols[0], design.iterations, settings=host.settings_of_any_magnitude())
        host.send_frame(job, replace(job, vector=symbols[1]))
        yield from host.sent(host.h)


def deciding_bits(host: OfdmHost) -> Script:
    """Values in which one bit alone decides a saturation of R, f or Z, for both signs and parts.

    H is 0 and the gains are powers of two, so R is s times such a power. The antennas hear one user
    on each subcarrier, so Z is f times another.
    """
    design, words, rng = host.design, host.design.model.words, host.rng
    (_, of_channel), (s, of_symbol) = design.load_layout()
    values = [(1 << bit) + low for bit in range(s.bits - 1) for low in (-1, 0, 1)]
    parts = np.array([(value ^ sign, 1) for value in values for sign in (0, -1)])
    entries, size = np.concatenate([parts, parts[:, ::-1]]), of_symbol[0] * design.U
    host.clearing, passes = 0.1, design.iterations
    for start, gain in host.some(product(range(0, len(entries), size), (GAIN_BITS - 1, 13, 9))):
        symbols = np.resize(np.roll(entries, -start, axis=0), of_symbol)
        w = np.zeros(of_channel, np.int64)
        k, b = np.indices(of_channel[:2])
        signs = rng.choice([-1, 1], k.shape)
        w[k, b, (k + b) % design.U, 0] = signs << rng.integers(words.hz.bits - 1, size=k.shape)
        settings = settings_words([1 << gain - p for p in range(passes)], [0] * passes, False)
        host.send(Job(words.on_the_stream(0 * w, w), symbols, passes, settings))
        yield from host.sent(host.h)


def _square_wave(number: Format, turns: np.ndarray) -> Ints:
    """The corners of the format that are nearest to these directions."""
    return np.where(to_pairs(np.exp(2j * np.pi * turns)) > 0, number.max, number.min)


def jobs_at_bounds(design: OfdmHardware) -> Iterator[Job]:
    """All users are alike and each value is at a corner of its format, so sums reach their bounds.

    W turns along the band at a few rates. That puts all of Z into one sample, on a path through the
    inverse transform that is turned by nothing, by eighths or by general twiddles.
    """
    words, (_, of_channel), (s, of_symbol) = design.model.words, *design.load_layout()
    k, b, passes = np.arange(of_channel[0])[:, None], np.arange(design.B), design.iterations
    rates = 0, 1 / 8, 3 / 8, 1 / design.timing.fft
    for index, (rate, w_corner, s_corner) in enumerate(product(rates, range(4), range(2))):
        w = _square_wave(words.hz, rate * k + 0 * b + w_corner / 4 + 0.1)
        h = _square_wave(words.hr, (k + b + index) / 4 + 0.1)
        matrix = np.broadcast_to(words.on_the_stream(h, w)[:, :, None], of_channel)
        symbols = np.broadcast_to(_square_wave(s, np.array(s_corner / 2 + 0.1)), of_symbol)
        gains = [MOST_GAIN * ((p + index // 8) % 2 == 0 or passes == 1) for p in range(passes)]
        yield Job(matrix, symbols, passes, settings_words(gains, [MOST_KEEP] * passes, False))


def peaks_beside_boundaries(design: OfdmHardware) -> Iterator[Job]:
    """One sample is as large as a Z that does not saturate can make it, and near a phase boundary.

    A corner only gives diagonals. So these peaks take turns at the two sides of the boundary of
    each axis. H is 0 and f is at its limit, so W alone sets Z, which is the same along the band.
    """
    words, (_, of_channel), (s, of_symbol) = design.model.words, *design.load_layout()
    fills_z = (words.ifft.max << words.z_drop) // (design.U * words.f.max)
    longer = min(words.hz.max, fills_z)
    shorter_parts = (7 * longer - 1) // 16, 7 * longer // 16 + 1
    entries = [(longer, shorter)[::order] for shorter in shorter_parts for order in (1, -1)]
    symbols, passes = np.broadcast_to([s.max, 0], of_symbol), design.iterations
    settings = settings_words([MOST_GAIN] * passes, [0] * passes, False)
    for start in range(0, len(entries), design.B):
        of_each_antenna = np.resize(entries[start:], (design.B, 1, 2))
        w = np.broadcast_to(of_each_antenna, of_channel)
        yield Job(words.on_the_stream(0 * w, w), symbols, passes, settings)


def _reversing(passes: int) -> tuple[int, ...]:
    """The gain takes turns at its limit and at 0, so each pass undoes the one before it."""
    return settings_words([MOST_GAIN * (1 - p % 2) for p in range(passes)], [0] * passes, False)


def tones_at_bounds(design: OfdmHardware) -> Iterator[Job]:
    """R is at its limit, and loses a term that is as large as can be and pushes it further out.

    All antennas send one tone, which H turns against what user 0 lacks. The gain reverses that in
    each pass, which doubles D. Every second user gets the opposite sign, and each job one part.
    """
    words, (_, of_channel), (s, of_symbol) = design.model.words, *design.load_layout()
    passes = design.iterations
    symbols, (h, w) = np.zeros(of_symbol, np.int64), np.zeros((2, *of_channel), np.int64)
    symbols[len(symbols) // 2, 0], w[..., 0, 0] = s.max, words.hz.max
    for turns in (3 / 8, 5 / 8):
        h[:] = _square_wave(words.hr, turns + np.arange(design.U) / 2)
        h[:, antenna_order(design.B)[2::3]] = 0  # three such terms in a row would undo a wrap
        yield Job(words.on_the_stream(h, w), symbols, passes, _reversing(passes))


def _where_the_top_bit_of_z_decides(design: OfdmHardware, matrix: Ints, symbols: Ints) -> Job:
    """Only the last pass has a gain. Its keep pulls the largest z to just beside a phase boundary,
    so that a z which saturated a bit sooner would be on the other side, if any keep does that.
    """
    model, ifft, passes = design.model, design.model.words.ifft, design.iterations
    gains = [*[0] * (passes - 1), MOST_GAIN]
    codes = codes_of(settings_words(gains, [0] * passes, False))
    first, *_, last = model.turns(codes, *model.words.off_the_stream(matrix[None]), symbols[None])
    z = last.z[0, np.abs(last.z[0]).max(axis=1).argmax()]
    shorter = Format(ifft.bits + 2 - ifft.frac + Z_FRAC, Z_FRAC).saturate(z)
    pulls = pull(np.arange(MOST_KEEP + 1), first.phases[:, :1])
    keep = int((nearest_phase(z + pulls) != nearest_phase(shorter + pulls)).argmax())
    return Job(matrix, symbols, passes, settings_words(gains, [keep] * passes, False))


def transforms_at_bounds(design: OfdmHardware) -> Iterator[Job]:
    """Each transform gives over four times the range of its format, which takes its top bit.

    A tone that saturates before the last three stages becomes a square wave, whose fundamental is
    4 / pi as long. These frequencies and angles put that on an axis. The forward transform gets so
    far only if its format has just three bits before the point.
    """
    words, (_, of_channel), (s, of_symbol) = design.model.words, *design.load_layout()
    K, passes = design.symbol_beats, design.iterations
    h = np.broadcast_to(_square_wave(words.hr, np.array(3 / 8)), of_channel)
    k = np.arange(K)[:, None, None] - K // 2
    for part in range(2):
        w = np.broadcast_to(_square_wave(words.hz, 15 / 64 * k - part / 4 + 0.126), of_channel)
        matrix = words.on_the_stream(0 * h, w)
        yield _where_the_top_bit_of_z_decides(design, matrix, np.full(of_symbol, s.max))

        symbols, w = np.zeros(of_symbol, np.int64), np.zeros(of_channel, np.int64)
        tone = min(K // 2 + design.timing.fft // 32, K - 1)
        symbols[tone, 0, part], w[..., 0, 0] = s.max, words.hz.max
        yield Job(words.on_the_stream(h, w), symbols, passes, _reversing(passes))


def _adders(design: OfdmHardware, job: Job) -> Iterator[Adder]:
    model, words = design.model, design.model.words
    codes = codes_of(job.settings)
    first = next(model.turns(codes, *words.off_the_stream(job.matrix[None]), job.vector[None]))
    w, f = (corners(np.array([[-n.max] * 2, [n.max] * 2])) for n in (words.hz, words.f))
    yield Adder("w^H f", first.gathered, design.U * bounds_of(products(conjugate(w), f)))
    step = codes.gain[0, 0] * job.vector[None]
    yield Adder("the OFDM core's gain times s", step, MOST_GAIN * span(model.SYMBOLS))


def bound_bins(design: OfdmHardware) -> set[str]:
    job = next(jobs_at_bounds(design))
    return {name for adder in _adders(design, job) for name, _ in adder.scores()}


def adders_at_bounds(host: OfdmHost) -> Script:
    for job in host.some(jobs_at_bounds(host.design)):
        for adder in _adders(host.design, job) if host.with_bins else ():
            host.bins.update(name for name, score in adder.scores() if score.max() > 1)
        host.send(job)
    host.send(*tones_at_bounds(host.design), *peaks_beside_boundaries(host.design))
    if host.design.timing.fft >= LEAST_FFT_FOR_TOP_BITS:
        host.send(*transforms_at_bounds(host.design))
    yield from host.drain()

"""The OFDM core's scripts that are about values, and not about timing."""

from dataclasses import replace

import numpy as np

from c3po.designs.ofdm.words import STREAM_PART

from ..cases import any_magnitude
from ..jobs import Job, Script
from .host import OfdmHost


def magnitudes(host: OfdmHost) -> Script:
    """Each bit leads s, H, W, the gain and keep. With one user an antenna, Z takes any value too."""
    design, words, rng = host.design, host.design.model.words, host.rng
    (_, of_channel), (_, of_symbol) = design.load_layout()
    unused = STREAM_PART.max >> words.hz.bits - 1 & -(1 << words.hr.bits)  # bits between the two
    host.clearing = 0.1
    for index in range(max(host.how_many(40 * host.soak), 2)):
        h, w = (any_magnitude(rng, number, of_channel) for number in (words.hr, words.hz))
        if index % 2:
            w *= (rng.integers(design.U, size=(*of_channel[:2], 1)) == np.arange(design.U))[
                ..., None
            ]
        matrix = words.on_the_stream(h, w) | rng.integers(1 << 16, size=of_channel) & unused
        symbols = any_magnitude(rng, design.model.SYMBOLS, (2, *of_symbol))
        job = Job(matrix, symbols[0], design.iterations, registers=host.random_settings())
        yield from host.send(job, replace(job, vector=symbols[1]))

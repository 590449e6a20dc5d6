"""The word-length sweep: each format in turn, a little shorter."""

from dataclasses import replace

from ..errors import InputError
from ..fixedpoint.formats import Format
from ..precoders.registry import Precoder

# Fraction bits and integer bits to remove.
CUTS = ((1, 0), (2, 0), (3, 0), (4, 0), (0, 1), (0, 2))


def shorter_formats(base: Precoder) -> dict[str, Precoder]:
    """Fixed-point precoders, named like "c3po:fixed h=10/7"."""
    variants = {}
    for name, value in base.formats.items():
        for fraction, integer in CUTS:
            try:
                short = Format(value.bits - fraction - integer, value.frac - fraction)
                formats = replace(base.formats, **{name: short})
            except InputError:
                continue  # no hardware can be built with it
            variants[f"{base.algo}:{base.model} {name}={short}"] = replace(base, formats=formats)
    return variants

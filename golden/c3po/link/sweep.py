"""The word-length sweep: each format in turn, a little shorter."""

from dataclasses import replace

from ..designs.model import FixedModel
from ..errors import InputError
from ..fixedpoint.formats import Format

# Fraction bits and integer bits to remove.
CUTS = ((1, 0), (2, 0), (3, 0), (4, 0), (0, 1), (0, 2))


def shorter_formats(precoder: str, model: FixedModel) -> dict[str, FixedModel]:
    """Fixed-point precoders, named like "c3po:fixed h=10/7"."""
    variants = {}
    for name, value in model.own_formats.items():
        for fraction, integer in CUTS:
            try:
                short = Format(value.bits - fraction - integer, value.frac - fraction)
                formats = replace(model.formats, **{name: short})
                variants[f"{precoder} {name}={short}"] = replace(model, formats=formats)
            except InputError:
                continue  # no hardware can be built with it
    return variants

"""What is known of an array from outside it: from the user, and from its name."""

from dataclasses import dataclass

from ..waveform import Carrier
from .paths import Paths


@dataclass(frozen=True)
class Asked:
    layout: str | None = None
    B: int | None = None
    U: int | None = None
    symbols: tuple[int, ...] = ()  # their shape
    column_major: bool = False
    paths: Paths | None = None  # if the array has the name of such gains
    ends_in_subcarriers: bool = False  # by its name
    carrier: Carrier | None = None  # None in a flat run

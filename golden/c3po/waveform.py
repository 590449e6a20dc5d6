"""How symbols travel: one vector at a time over a flat channel, or as OFDM.

With OFDM, a channel and a vector of symbols gain an axis of subcarriers before the users, and what
the antennas send gains an axis of samples. A flat waveform has neither. Transforms are unitary.
"""

import math
from collections import Counter
from dataclasses import dataclass, field
from numbers import Real
from typing import Any

import numpy as np

from .arrays import Complexes, Reals, forward
from .errors import InputError, require_int

DEFAULT_FFT, DEFAULT_SPACING = 512, 30e3
DEFAULT_FILL = 9 / 16  # 288 of 512 bins, as on a 10 MHz NR carrier
PREFIX_SHARE = 144 / 2048  # NR's normal cyclic prefix, over the length of a symbol without it
SPACINGS = (1e3, 1e7)
MAX_FFT = 2**14
# Of one channel, K U B, and of one OFDM symbol, N B. A 100 MHz carrier fits at 128x16.
MAX_CHANNEL_ENTRIES, MAX_SYMBOL_ENTRIES = 2**23, 2**20
MAX_HELD_ENTRIES = 2**26  # of any one array, which is then 1 GiB


@dataclass(frozen=True)
class Waveform:
    """The default is flat."""

    fft: int = 1
    bins: tuple[int, ...] = (0,)  # of each subcarrier, from -fft/2 up, with 0 at the carrier
    spacing: float = 0.0  # in Hz

    @property
    def is_flat(self) -> bool:
        return self.fft == 1

    @property
    def subcarriers(self) -> int:
        return len(self.bins)

    @property
    def band_axis(self) -> tuple[int, ...]:
        """What stands before the users in a shape."""
        return () if self.is_flat else (self.subcarriers,)

    @property
    def time_axis(self) -> tuple[int, ...]:
        """What stands before the antennas in the shape of x."""
        return () if self.is_flat else (self.fft,)

    @property
    def frequencies(self) -> Reals:
        """Of the subcarriers, in Hz from the carrier."""
        return np.array(self.bins) * self.spacing

    @property
    def prefix_seconds(self) -> float:
        return PREFIX_SHARE / self.spacing

    @property
    def settings(self) -> dict[str, object]:
        if self.is_flat:
            return {}
        sizes = {"fft": self.fft, "subcarriers": self.subcarriers, "spacing": self.spacing}
        usual = self.bins == _centred(self.subcarriers)
        return {**sizes, **({} if usual else {"bins": list(self.bins)})}

    def require_size(self, B: int, U: int, symbols: int = 0, channels: int = 0) -> None:
        """So many `symbols` of samples, and so many `channels`, are to be held at once."""
        channel, symbol = self.subcarriers * U * B, self.fft * B
        for count, limit, factors in (
            (channel, MAX_CHANNEL_ENTRIES, "subcarriers x users"),
            (symbol, MAX_SYMBOL_ENTRIES, "bins"),
            (symbols * symbol, MAX_HELD_ENTRIES, "OFDM symbols x bins"),
            (channels * channel, MAX_HELD_ENTRIES, "channels x subcarriers x users"),
        ):
            if count > limit:
                raise InputError(
                    f"{factors} x antennas is {count:,}, and the limit is {limit:,};"
                    f" use fewer {factors.replace(' x', ',')} or antennas"
                )

    def to_samples(self, on_subcarriers: Complexes) -> Complexes:
        """From (symbols, K, any) to (symbols, fft, any). The unused bins are 0."""
        count, _, width = on_subcarriers.shape
        on_bins = np.zeros((count, self.fft, width), np.complex128)
        on_bins[:, self.bins] = on_subcarriers
        return np.fft.ifft(on_bins, axis=1, norm="ortho")

    def to_subcarriers(self, samples: Complexes) -> Complexes:
        """The way back, which drops the unused bins."""
        return np.fft.fft(samples, axis=1, norm="ortho").take(self.bins, axis=1)

    def receive(self, H: Complexes, x: Complexes) -> Complexes:
        """What the users get without noise. H has one channel, or one for each symbol.

        A cyclic prefix that outlasts the delays turns the channel into a product on each bin.
        """
        if self.is_flat:
            return x @ H[0].T if len(H) == 1 else forward(H, x)
        return forward(H, self.to_subcarriers(x))


FLAT = Waveform()


def _centred(count: int) -> tuple[int, ...]:
    return tuple(range(-(count // 2), count - count // 2))


@dataclass(frozen=True)
class Carrier:
    """What a user has said about an OFDM carrier. None leaves a value to the data or a default."""

    fft: int | None = None
    subcarriers: int | None = None
    spacing: float | None = None
    bins: Any = field(default=None, compare=False)

    @property
    def is_given(self) -> bool:
        return any(value is not None for value in vars(self).values())

    def waveform_if_given(self) -> Waveform:
        return self.waveform() if self.is_given else FLAT

    def waveform(self, in_data: int | None = None) -> Waveform:
        """`in_data` is the number of subcarriers that the channels have, if they have any."""
        fft = require_int("fft", DEFAULT_FFT if self.fft is None else self.fft, 2, MAX_FFT)
        bins = None if self.bins is None else _checked_bins(self.bins, fft)
        asked = (
            None if self.subcarriers is None else require_int("subcarriers", self.subcarriers, 1)
        )
        counts = {"the channel has": in_data, "bins lists": bins and len(bins), "you gave": asked}
        said = {who: count for who, count in counts.items() if count}
        if len(set(said.values())) > 1:
            each = ", but ".join(f"{who} {count}" for who, count in said.items())
            raise InputError(f"the subcarriers disagree: {each}; make them the same")
        count = next(iter(said.values()), math.ceil(DEFAULT_FILL * fft))
        if count > fft:
            raise InputError(
                f"{count} subcarriers do not fit the {fft} bins of the FFT;"
                f" give an fft of at least {count}, or fewer subcarriers"
            )
        return Waveform(fft, bins or _centred(count), _checked_spacing(self.spacing))


def _checked_bins(bins: Any, fft: int) -> tuple[int, ...]:
    """A bin in the upper half may be counted from 0, as numpy's FFT has it, or be negative."""
    try:
        numbers = [require_int("a bin", number, -(fft // 2), fft - 1) for number in bins]
    except TypeError:
        numbers = []
    if not numbers:
        raise InputError(f"bins is {bins!r}; give a list with the FFT bin of each subcarrier")
    signed = tuple((number + fft // 2) % fft - fft // 2 for number in numbers)
    repeated, times = Counter(signed).most_common(1)[0]
    if times > 1:
        names = dict.fromkeys(str(n) for n in numbers if (n - repeated) % fft == 0)
        raise InputError(
            f"bin {', which is also '.join(names)} is listed {times} times;"
            " give each subcarrier a bin of its own"
        )
    return signed


def _checked_spacing(spacing: object) -> float:
    if spacing is None:
        return DEFAULT_SPACING
    if not isinstance(spacing, Real) or not SPACINGS[0] <= float(spacing) <= SPACINGS[1]:
        raise InputError(f"spacing is {spacing!r}; give it in Hz, from 1e3 to 1e7, such as 30e3")
    return float(spacing)

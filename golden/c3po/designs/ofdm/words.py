"""The OFDM core's word lengths."""

from dataclasses import dataclass, fields

import numpy as np

from ...arrays import Ints
from ...errors import InputError
from ...fixedpoint.formats import Format, Formats
from ..descent import codes
from ..descent.codes import HR, HZ, LEAST_RANGE, F

FFT, D, TWIDDLE, R_FRAC = Format(11, 7), Format(8, 4), Format(7, 6), 5
IFFT_FRAC = 6
STREAM_PART = Format(16, 0)  # holds a part of h in its lowest bits, and one of w in its highest
MOST_BITS = {"hr": 12, "hz": 10, "f": 10, "ifft": 16, "fft": 16, "d": 16, "twiddle": 12}
TWIDDLE_FRACS = range(4, 11)


@dataclass(frozen=True)
class Words:
    hr: Format  # H, for the update of R
    hz: Format  # W, for Z
    r: Format
    f: Format  # R over its range
    ifft: Format  # Z over that range, and inside the inverse transform
    fft: Format  # the change of x, and inside the forward transform
    d: Format
    twiddle: Format
    first_range: int  # the power of two, in the first pass

    @classmethod
    def of(cls, B: int, U: int, fft: int, subcarriers: int, formats: Formats) -> "Words":
        # The gain times s is about B sqrt(N / (K U)), and Z grows with the root of U.
        first_range = codes.first_range(-(-B * B * fft // (subcarriers * U)))
        r = Format(first_range + 3 + R_FRAC, R_FRAC)
        ifft = Format(IFFT_FRAC + 2 + ((U - 1).bit_length() + 1) // 2, IFFT_FRAC)
        usual = zip(NAMES, (HR, HZ, r, F, ifft, FFT, D, TWIDDLE), strict=True)
        chosen = {name: getattr(formats, name) or value for name, value in usual}
        return cls(**chosen, first_range=first_range)

    def __post_init__(self) -> None:
        for name, most in MOST_BITS.items():
            if (value := getattr(self, name)).bits > most or value.frac >= value.bits:
                raise InputError(
                    f"format {name} is {value}; the OFDM core needs at most {most} bits,"
                    " of which not all are fraction bits"
                )
        if self.hr.bits + self.hz.bits > STREAM_PART.bits:
            raise InputError(
                f"formats hr and hz are {self.hr} and {self.hz}, but they share 16 bits on the"
                " stream; shorten one"
            )
        if self.twiddle.frac not in TWIDDLE_FRACS:
            raise InputError(f"format twiddle is {self.twiddle}; give it 4 to 10 fraction bits")
        if self.fft.bits < self.fft.frac + 3:
            raise InputError(
                f"format fft is {self.fft}; a change of x reaches 2, so give it at least 3 bits"
                " before the point"
            )
        if self.r.frac >= self.r.bits or self.r.frac > 16:
            raise InputError(
                f"format r is {self.r}; give it at most 16 fraction bits, and more bits in all"
            )
        finest = {
            "r": self.hr.frac + self.d.frac - 1,
            "f": self.r.frac + LEAST_RANGE,
            "ifft": self.hz.frac + self.f.frac - 1,
            "d": self.fft.frac - 1,
        }
        for name, frac in finest.items():
            if (value := getattr(self, name)).frac > frac:
                raise InputError(
                    f"format {name} is {value}, too fine for what it is made from; give it at most"
                    f" {frac} fraction bits"
                )
        if self.twiddle.frac > min(self.ifft.bits, self.fft.bits):
            raise InputError(
                f"format twiddle is {self.twiddle}; give ifft and fft at least {self.twiddle.frac}"
                " bits, or it fewer fraction bits"
            )
        if self.term_drop > self.hr.bits:
            raise InputError(
                f"format r is {self.r}, too coarse for hr times d; give it at least"
                f" {self.r.frac + self.term_drop - self.hr.bits} fraction bits"
            )

    @property
    def by_name(self) -> dict[str, Format]:
        return {name: getattr(self, name) for name in NAMES}

    def parameters(self) -> dict[str, int]:
        """As the RTL names them."""
        return {
            f"{name.upper()}_{suffix}": number
            for name, value in self.by_name.items()
            for suffix, number in (("BITS", value.bits), ("FRAC", value.frac))
        }

    @property
    def later_range(self) -> int:
        return codes.later_range(self.first_range)

    def range(self, p: int) -> int:
        return self.later_range if p else self.first_range

    @property
    def z_drop(self) -> int:
        """The fraction bits that w^H f loses."""
        return self.hz.frac + self.f.frac - self.ifft.frac

    @property
    def term_drop(self) -> int:
        """The fraction bits that h D loses."""
        return self.hr.frac + self.d.frac - self.r.frac

    def on_the_stream(self, h: Ints, w: Ints) -> Ints:
        """Parts of 16 bits, each with that part of both."""
        return w << STREAM_PART.bits - self.hz.bits | h & (1 << self.hr.bits) - 1

    def off_the_stream(self, parts: Ints) -> tuple[Ints, Ints]:
        """h and w. The most negative w counts as one more, so that each can be negated."""
        w = parts >> STREAM_PART.bits - self.hz.bits
        return self.hr.wrap(parts), np.maximum(w, -self.hz.max)


NAMES = tuple(field.name for field in fields(Words))[:-1]

"""The chain core's word lengths."""

from dataclasses import dataclass

from ...errors import InputError
from ...fixedpoint.formats import Format, Formats
from ..descent import codes
from ..descent.codes import HR, HZ, LEAST_RANGE, Z_FRAC, F


@dataclass(frozen=True)
class Words:
    h: Format  # on the stream
    hr: Format  # h and its turned copy, for the update of r
    hz: Format  # h for z
    r: Format
    f: Format  # r over its range
    first_range: int  # the power of two, in the first pass

    @classmethod
    def of(cls, B: int, U: int, formats: Formats) -> "Words":
        # The gain times s is about B / sqrt(U).
        first_range = codes.first_range(B * (B // U))
        hr = formats.hr or HR
        r = formats.r or Format(min(first_range + 3 + hr.frac, 24), hr.frac)
        return cls(formats.h, hr, formats.hz or HZ, r, formats.f or F, first_range)

    def __post_init__(self) -> None:
        for name, most in (("h", 16), ("hr", 16), ("hz", 10), ("f", 10)):
            if (value := getattr(self, name)).bits > most or value.frac >= value.bits:
                raise InputError(
                    f"format {name} is {value}; the chain core needs at most {most} bits,"
                    " of which not all are fraction bits"
                )
        if self.r.frac != self.hr.frac or self.r.bits < self.hr.bits:
            raise InputError(
                f"format r is {self.r}; give it the fraction bits of hr ({self.hr}), and at least"
                " as many in all"
            )
        finest = {"hr": self.h.frac, "hz": self.h.frac, "f": self.r.frac + LEAST_RANGE}
        for name, frac in finest.items():
            if (value := getattr(self, name)).frac > frac:
                raise InputError(
                    f"format {name} is {value}, finer than its source; give it at most {frac}"
                    " fraction bits"
                )
        if self.hz.frac + self.f.frac < Z_FRAC:
            raise InputError(f"formats hz and f need {Z_FRAC} fraction bits between them; add some")

    @property
    def by_name(self) -> dict[str, Format]:
        return {name: getattr(self, name) for name in ("h", "hr", "hz", "r", "f")}

    def parameters(self) -> dict[str, int]:
        """As the RTL names them. It gives r the fraction bits of hr."""
        bits = {f"{name.upper()}_BITS": value.bits for name, value in self.by_name.items()}
        return bits | {f"{n.upper()}_FRAC": v.frac for n, v in self.by_name.items() if n != "r"}

    @property
    def later_range(self) -> int:
        return codes.later_range(self.first_range)

    def range(self, p: int) -> int:
        return self.later_range if p else self.first_range

    @property
    def z_drop(self) -> int:
        return self.hz.frac + self.f.frac - Z_FRAC

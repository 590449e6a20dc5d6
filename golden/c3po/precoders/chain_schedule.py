"""The chain core's settings: its schedule, and from that the gains for each channel."""

from __future__ import annotations

import json
import math
from dataclasses import asdict, dataclass
from functools import cache
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np

from ..arrays import Complexes, Reals
from ..errors import InputError, require_choice, require_int, warn
from ..modulation import CONSTELLATIONS, Symbols, recognise
from ..options import Option, Options, Settings, whole_number
from . import chain_channel, schedule_format
from .schedule_format import SCHEDULE

DEFAULT_PASSES, MAX_PASSES = 2, 4
DEFAULT_STAGES, MAX_STAGES = 16, 64
SIGN_MODS = ("bpsk", "qpsk")  # whose users decide on signs alone
DEFAULTS = Path(__file__).with_name("chain_defaults.json")
CHAIN_KIND = schedule_format.Kind("c3po-chain-schedule")

# None takes what the schedule has, or else the default.
PASSES: Option[int | None] = Option(
    "passes",
    None,
    f"of the chain core (default {DEFAULT_PASSES})",
    whole_number(1, MAX_PASSES),
    singular="pass",
)
STAGES: Option[int | None] = Option(
    "stages",
    None,
    f"in each pass of the chain core (default {DEFAULT_STAGES}, or B if that is less)",
    whole_number(1, MAX_STAGES),
    singular="stage",
)
PLAN_OPTIONS: Options = (SCHEDULE, PASSES, STAGES)


@dataclass(frozen=True)
class ChainSchedule:
    """For each pass: c, its share of the zero-forcing gain, and how firmly a phase is kept."""

    mod: str
    c: tuple[float, ...]
    keep: tuple[float, ...]  # the first pass has no phase to keep, so its value is 0
    eps: float  # regularises the gain

    def __post_init__(self) -> None:
        require_choice("mod", self.mod, CONSTELLATIONS)
        require_int("the number of passes", len(self.c), 1, MAX_PASSES)
        if len(self.keep) != len(self.c) or self.keep[0] != 0:
            raise InputError(f"keep is {self.keep}; give one for each c, and 0 as the first")
        for name, values in (("c", self.c), ("keep", self.keep), ("eps", [self.eps])):
            for value in values:
                if isinstance(value, bool) or not isinstance(value, Real) or not 0 <= value <= 1000:
                    raise InputError(f"{name} has {value!r}; give numbers from 0 to 1000")
        if not (min(self.c) and self.eps):
            raise InputError("c and eps must not be 0; give positive numbers")

    @classmethod
    def from_dict(cls, fields: dict[str, Any]) -> ChainSchedule:
        return cls(fields["mod"], tuple(fields["c"]), tuple(fields["keep"]), fields["eps"])


def usual_eps(mod: str) -> float:
    return 0.5 if mod in SIGN_MODS else 0.01


@cache
def default_schedule(B: int, U: int, passes: int, mod: str) -> ChainSchedule:
    """Interpolated in B/U from tuned ones. Further passes repeat the second."""
    rows = np.array(json.loads(DEFAULTS.read_text())["rows"][mod])
    alone, first, later, keep = (
        round(float(np.interp(math.log(B / U), np.log(rows[:, 0]), column)), 3)
        for column in rows[:, 1:].T
    )
    c = (alone if passes == 1 else first, *[later] * (passes - 1))
    return ChainSchedule(mod, c, (0, *[keep] * (passes - 1)), usual_eps(mod))


@dataclass(frozen=True)
class Aim:
    """What the host works out for each channel."""

    gain: Reals  # (channels, passes): r is gain s - H x
    keep: Reals  # (channels, passes): z gains this times the old x
    signs_only: bool


@dataclass(frozen=True)
class Plan:
    """What is settled before H and s are known."""

    B: int
    U: int
    passes: int
    stages: int
    symbols: Symbols | None = None  # None recognises them in each batch
    schedule: ChainSchedule | None = None  # None takes the default for the symbols

    @classmethod
    def of(cls, B: int, U: int, settings: Settings) -> Plan:
        symbols = Symbols.nominal(settings.mod) if settings.mod else None
        symbols = settings.symbols() if settings.symbols else symbols
        passes, stages, schedule = DEFAULT_PASSES, min(DEFAULT_STAGES, B), None
        if CHAIN_KIND.takes(source := settings[SCHEDULE]):
            path = Path(source)
            schedule, stages = schedule_format.read(
                CHAIN_KIND, path, B, U, lambda f: (ChainSchedule.from_dict(f), f["stages"])
            )
            passes = len(schedule.c)
            for option, its in ((PASSES, passes), (STAGES, stages)):
                if settings[option] not in (None, its):
                    raise InputError(f"{path} has {its} {option.name}; leave out {option.flag}")
            if symbols and symbols.mod != schedule.mod:
                warn(f"{path} is tuned for {schedule.mod}; run 'c3po tune' for {symbols.mod}")
        return cls(
            B,
            U,
            require_int("passes", settings.given.get(PASSES.name, passes), 1, MAX_PASSES),
            require_int("stages", settings.given.get(STAGES.name, stages), 1, min(MAX_STAGES, B)),
            symbols,
            schedule,
        )

    def schedule_for(self, mod: str) -> ChainSchedule:
        return self.schedule or default_schedule(self.B, self.U, self.passes, mod)

    def aim(self, H: Complexes, s: Complexes, threads: int = 0) -> Aim:
        """For H (channels, U, B). With `threads` a compiled kernel does the work."""
        B, (mod, energy) = self.B, self.symbols or recognise(s)
        schedule = self.schedule_for(mod)
        column_power, inverse_power = chain_channel.powers(H, schedule.eps, threads)
        # An H of zeros gets no gain.
        zero_forcing = np.sqrt(B / energy / np.where(inverse_power > 0, inverse_power, np.inf))
        gain, keep = np.outer(zero_forcing, schedule.c), np.outer(column_power, schedule.keep)
        return Aim(gain, keep, mod in SIGN_MODS)

    def obeys(self, name: str) -> bool:
        return name in ("passes", "stages") or (name == "schedule" and self.schedule is not None)

    def recorded(self) -> dict[str, Any]:
        schedule = self.schedule_for(self.symbols.mod) if self.symbols else self.schedule
        return {
            "passes": self.passes,
            "stages": self.stages,
            "chain_schedule": schedule and asdict(schedule),
        }

"""3GPP's tapped delay lines, as the channels of an OFDM link."""

import json
from dataclasses import dataclass
from functools import cache
from numbers import Real
from pathlib import Path

import numpy as np
from typing_extensions import override

from ..arrays import Complexes, Reals
from ..errors import InputError, Notify, require_choice
from ..multipath import check_prefix
from ..waveform import Waveform
from .channels import ChannelModel

PROFILES = ("tdl-a", "tdl-b", "tdl-c")
DEFAULT_PROFILE, DEFAULT_SPREAD = "tdl-c", 100e-9  # 3GPP calls that spread nominal
LONGEST_SPREAD = 1e-4


@cache
def taps(profile: str) -> tuple[Reals, Reals]:
    """Their delays, for a delay spread of 1, and their powers, which sum to 1."""
    table = json.loads(Path(__file__).with_name("tdl_taps.json").read_text())
    delays, decibels = np.transpose(table[profile])
    return delays, 10 ** (decibels / 10) / np.sum(10 ** (decibels / 10))


@dataclass(frozen=True, kw_only=True)
class TdlChannels(ChannelModel):
    """Each tap is a flat Rayleigh channel of its own, with the correlation and the error."""

    profile: str
    delay_spread: float  # rms, in seconds
    waveform: Waveform

    @classmethod
    def of(
        cls, model: ChannelModel, waveform: Waveform, profile: str | None, spread: float | None
    ) -> "TdlChannels":
        """None takes the default."""
        profile = DEFAULT_PROFILE if profile is None else str(profile).lower()
        require_choice("profile", profile, PROFILES)
        spread = _checked_spread(DEFAULT_SPREAD if spread is None else spread)
        return cls(**vars(model), profile=profile, delay_spread=spread, waveform=waveform)

    @property
    @override
    def settings(self) -> dict[str, object]:
        return super().settings | {"profile": self.profile, "delay_spread": self.delay_spread}

    @override
    def remark(self, notify: Notify) -> None:
        delays, powers = taps(self.profile)
        check_prefix(powers[None], self.delay_spread * delays[None], self.waveform, notify)

    @override
    def draw(
        self, rng: np.random.Generator, first: int, N: int, U: int, B: int, of: int = 0
    ) -> tuple[Complexes, Complexes]:
        delays, powers = taps(self.profile)
        turns = np.outer(self.waveform.frequencies, self.delay_spread * delays)
        weights = np.sqrt(powers) * np.exp(-2j * np.pi * turns)

        def on_subcarriers(gains: Complexes) -> Complexes:
            return (weights @ gains.reshape(N, len(delays), -1)).reshape(N, -1, U, B)

        believed, true = super().draw(rng, first, N * len(delays), U, B)
        H = on_subcarriers(true)
        return on_subcarriers(believed) if self.csi_error else H, H


def _checked_spread(spread: object) -> float:
    if isinstance(spread, bool) or not isinstance(spread, Real) or not 0 <= float(spread) < np.inf:
        raise InputError(f"the delay spread is {spread!r}; give it in seconds, such as 300e-9")
    if (seconds := float(spread)) > LONGEST_SPREAD:
        raise InputError(
            f"the delay spread is {seconds:g}, but it is in seconds;"
            f" for {seconds:g} ns give {seconds * 1e-9:g}"
        )
    return seconds

"""Drivers and scoreboards for cocotb. They need only a core's ports, so they suit your own bench.

The names in `__all__` are public, here and in each design's folder. The rest serves `c3po sim`.
"""

from dataclasses import replace
from typing import Any

from c3po import registry
from c3po.designs.hardware import Hardware
from c3po.modulation import modulation_name
from c3po.options import taking
from c3po.waveform import Carrier

__all__ = ["configure"]


@taking(registry.OPTIONS)
def configure(
    top: str,
    B: int,
    U: int,
    *,
    algo: str | None = None,
    mod: str | None = None,
    fft: int | None = None,
    subcarriers: int | None = None,
    spacing: float | None = None,
    **options: Any,
) -> Hardware:
    """What a driver and a scoreboard must know of an instance. Its insides are not public.

    `fft`, `subcarriers` and `spacing` describe the carrier of the top "ofdm".
    """
    settings = registry.settings_for(None if mod is None else modulation_name(mod), **options)
    waveform = Carrier(fft, subcarriers, spacing).waveform_if_given()
    return registry.design(top, algo, B, U, replace(settings, strict=True, waveform=waveform))

"""Where an OFDM signal's power goes: beside its subcarriers, and into the adjacent channels."""

import math

import numpy as np

from ..arrays import Complexes, Reals
from ..waveform import PREFIX_SHARE, Waveform

GRID = 2  # frequencies for each bin
OVERSAMPLING = 8
SLICES = 240  # of a plotted spectrum
NR_STEP_HZ = 5e6  # NR's channel bandwidths are multiples of it


def out_of_band(waveform: Waveform, x: Complexes) -> float:
    """The energy of x (symbols, fft, B) on the unused bins."""
    unused = np.delete(np.fft.fft(x, axis=1, norm="ortho"), waveform.bins, axis=1)
    return float(np.vdot(unused, unused).real)


def of_samples(waveform: Waveform, x: Complexes) -> Reals:
    """The energy of x with its cyclic prefix, at GRID frequencies for each bin, in the FFT's order.

    OFDM symbols are independent, so a stream of them has the mean of their own spectra.
    """
    start = waveform.fft - round(PREFIX_SHARE * waveform.fft)
    transform = np.fft.fft(np.concatenate([x[:, start:], x], axis=1), GRID * waveform.fft, axis=1)
    return np.vecdot(transform, transform).real.sum(axis=0)


def channel_width(occupied: float) -> float:
    """In Hz, with its guard bands. It is also the distance to the adjacent channels."""
    if occupied < 0.75 * NR_STEP_HZ:
        return occupied / 0.9  # narrower than any of NR's, whose guard bands take about a tenth
    return math.ceil(occupied / NR_STEP_HZ) * NR_STEP_HZ


class Held:
    """The spectrum of antennas that hold each sample until the next, with no filter.

    It is that of the waveform with each sample repeated OVERSAMPLING times: copies of the samples'
    spectrum, times that of one held sample.
    """

    def __init__(self, waveform: Waveform, of_samples: Reals) -> None:
        places = np.arange(OVERSAMPLING * len(of_samples)) - OVERSAMPLING * len(of_samples) // 2
        turns = places / len(of_samples)  # in each sample
        hold = (np.sinc(turns) / np.sinc(turns / OVERSAMPLING)) ** 2
        self._upper_edges = (places + 0.5) * waveform.spacing / GRID
        self._power_below = np.cumsum(of_samples[places % len(of_samples)] * hold)
        lowest, highest = waveform.frequencies.min(), waveform.frequencies.max()
        self._centre, self._occupied = (lowest + highest) / 2, highest - lowest + waveform.spacing

    def _density(self, offsets: Reals, width: float) -> Reals:
        """The mean in bands of this width, whose middles are so far from the carrier's."""
        low, high = (
            np.interp(self._centre + offsets + side, self._upper_edges, self._power_below)
            for side in (-width / 2, width / 2)
        )
        return np.maximum(high - low, 1e-20 * self._power_below[-1]) / width

    def aclr_db(self) -> float:
        """The adjacent channels are measured over as many subcarriers as the carrier has."""
        offsets = channel_width(self._occupied) * np.array([0, -1, 1])
        own, *adjacent = self._density(offsets, self._occupied)
        return 10 * math.log10(own / max(adjacent))

    def coarse(self) -> tuple[Reals, Reals]:
        """Frequencies across the channel and both adjacent ones, and the density there in dB."""
        width = 3 * channel_width(self._occupied) / SLICES
        offsets = width * (np.arange(SLICES) - (SLICES - 1) / 2)
        own = self._density(np.zeros(1), self._occupied)
        return self._centre + offsets, 10 * np.log10(self._density(offsets, width) / own)

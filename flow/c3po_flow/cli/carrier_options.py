"""The options that make a run OFDM."""

import argparse

from c3po.link import tdl
from c3po.waveform import DEFAULT_FFT, FLAT, MAX_FFT, Carrier, Waveform

from .parsing import whole

DELAY_LINE = ("profile", "delay_spread")


def add_arguments(parser: argparse.ArgumentParser, delay_line: bool = False) -> None:
    group = parser.add_argument_group("OFDM", "Any of these makes the run OFDM.")
    group.add_argument(
        "--fft", type=whole(2, MAX_FFT), metavar="N", help=f"bins (default {DEFAULT_FFT})"
    )
    group.add_argument(
        "--subcarriers",
        type=whole(1),
        metavar="K",
        help="the used bins, around the carrier (default: as in your file, or 9/16 of all)",
    )
    group.add_argument(
        "--spacing", type=float, metavar="HZ", help="of the subcarriers (default 30e3)"
    )
    if delay_line:
        group.add_argument(
            "--profile",
            type=str.lower,
            choices=tdl.PROFILES,
            help=f"3GPP's tapped delay line (default {tdl.DEFAULT_PROFILE})",
        )
        group.add_argument(
            "--delay-spread",
            type=float,
            metavar="SECONDS",
            help="its rms delay spread (default 100e-9)",
        )


def imply(args: argparse.Namespace) -> None:
    """Makes the run OFDM, for a design that is for nothing else."""
    args.typed += ("fft",)


def waveform(args: argparse.Namespace) -> Waveform:
    """For a run in which no file has a say."""
    return given.waveform() if (given := carrier(args)) else FLAT


def carrier(args: argparse.Namespace) -> Carrier | None:
    """None for a flat run."""
    if not {"fft", "subcarriers", "spacing", *DELAY_LINE} & set(args.typed):
        return None
    return Carrier(args.fft, args.subcarriers, args.spacing)

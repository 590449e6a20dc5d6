"""The options that describe a simulated link."""

import argparse

from c3po.designs.base import Design
from c3po.inputs import check_quantisation
from c3po.link import simulate, trials
from c3po.link.channels import ChannelModel, GivenChannels
from c3po.link.trials import Link
from c3po.modulation import CONSTELLATIONS

from . import data_options, options


def add_arguments(parser: argparse.ArgumentParser, trials: int) -> None:
    options.add_size(parser)
    options.add_seed(parser)
    options.add_mod(parser)
    parser.add_argument("--trials", type=options.whole(1), default=trials)
    parser.add_argument(
        "--correlation", type=float, default=0.0, help="between neighbouring antennas, below 1"
    )
    parser.add_argument(
        "--csi-error", type=float, default=0.0, help="the unknown share of the channel's power"
    )
    parser.add_argument(
        "--workers", type=options.whole(1, 4096), help="threads (default: one a core)"
    )
    data_options.add_arguments(parser, symbols=False)


def link(args: argparse.Namespace, power_db: list[float] | None = None) -> Link:
    channel = ChannelModel(args.correlation, args.csi_error)
    if data := data_options.read(args):
        channel = GivenChannels(args.correlation, args.csi_error, H=data.H, name=args.channels.name)
    return simulate.make_link(
        *options.size(args), args.mod, args.trials, args.seed, power_db, channel
    )


def check_own_channels(link: Link, design: Design) -> None:
    """Warns if the first trials show that the formats do not suit the user's channels."""
    if isinstance(link.channel, GivenChannels):
        batch = trials.draw(link, 0)
        s = CONSTELLATIONS[link.mod][batch.labels]
        check_quantisation(design, batch.believed, s)

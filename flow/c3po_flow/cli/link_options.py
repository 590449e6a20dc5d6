"""The options that describe a simulated link."""

import argparse

from c3po.link import simulate
from c3po.link.channels import ChannelModel, GivenChannels
from c3po.link.receiver import DEFAULT_BLOCK, MAX_BLOCK, RECEIVERS, Receiver
from c3po.link.trials import Link

from . import data_options, options


def add_arguments(parser: argparse.ArgumentParser, trials: int) -> None:
    options.add_size(parser)
    options.add_seed(parser)
    options.add_mod(parser)
    parser.add_argument("--trials", type=options.whole(1), default=trials, help="symbol vectors")
    parser.add_argument(
        "--receiver",
        choices=RECEIVERS,
        default="vector",
        help="users are told each vector's gain, as in the paper, or have one for a channel block",
    )
    parser.add_argument(
        "--block",
        type=options.whole(1, MAX_BLOCK),
        default=DEFAULT_BLOCK,
        metavar="N",
        help="vectors that share a channel, for --receiver block",
    )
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
    if args.receiver != "block":
        options.refuse(args, ["block"], "each vector has its own channel; add --receiver block")
    receiver = Receiver.named(args.receiver, args.block)
    model = args.correlation, args.csi_error, args.normalize or "auto"
    channel = ChannelModel(*model)
    if data := data_options.read(args):
        channel = GivenChannels(
            *model,
            H=data.H,
            name=data_options.name(args),
            read_with=data_options.given(args, "variable", "layout"),
        )
    return simulate.make_link(
        *options.size(args), args.mod, args.trials, args.seed, power_db, channel, receiver
    )

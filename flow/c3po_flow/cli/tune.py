"""`c3po tune`."""

import argparse

from tqdm import tqdm

from c3po import registry
from c3po.designs.axis.schedule import MAX_STEPS
from c3po.link import simulate, tuning

from . import link_options, options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    link_options.add_arguments(parser, trials=tuning.DEFAULT_TRIALS)
    parser.add_argument(
        "--iterations", type=options.whole(1, MAX_STEPS), help="default 5, or those of --schedule"
    )
    parser.add_argument("--real-only", action="store_true", help="drop Im(w), for BPSK")
    parser.add_argument(
        "--schedule", metavar="FILE", help="start from this file, or from fast or fast-bpsk"
    )
    parser.add_argument(
        "--top", choices=registry.TUNABLE, help="default: the first that suits the other options"
    )
    options.add_chain(parser)
    options.add_constants(parser, rho=False)
    parser.add_argument(
        "-o", "--output", type=options.output_file(".json"), required=True, metavar="FILE"
    )


def run(args: argparse.Namespace) -> int:
    link = link_options.link(args)
    options.require_not_an_input(argparse.Namespace(channels=args.channels), args.output)
    typed = tuple(name for name in args.typed if name != "iterations")
    settings = options.settings(argparse.Namespace(**vars(args) | {"typed": typed}), link.mod)
    how = simulate.Execution(args.workers, notify=options.notice)
    with tqdm(unit=" moves", disable=None, leave=False) as bar:
        tuned = tuning.tune(
            link, args.top, settings, args.iterations, args.real_only, args.output, how, bar.update
        )
    design, cycles = tuned.design, tuned.design.cycles_per_vector
    text = (
        f"wrote {args.output}: {design.iterations} {design.ITERATIONS}, {cycles} cycles a vector\n"
        f"On trials that the search did not see, beside {tuned.rates.curves[0].precoder}:\n"
        f"{tuned.rates}"
    )
    options.report(args, tuned.saved | {"cycles_per_vector": cycles}, text)
    return 0

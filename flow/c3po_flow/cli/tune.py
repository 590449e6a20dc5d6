"""`c3po tune`."""

import argparse

from tqdm import tqdm

from c3po import registry
from c3po.link import simulate, tuning

from . import link_options, options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    link_options.add_arguments(parser, trials=tuning.DEFAULT_TRIALS)
    parser.add_argument(
        "--top", choices=registry.TUNABLE, help="default: the first that suits the other options"
    )
    parser.add_argument(
        "--algo", choices=registry.TUNABLE_ALGOS, help="default: the schedule's, or the top's first"
    )
    options.add_declared(parser, registry.TUNING_OPTIONS)
    parser.add_argument(
        "-o", "--output", type=options.output_file(".json"), required=True, metavar="FILE"
    )


def run(args: argparse.Namespace) -> int:
    link = link_options.link(args)
    options.require_not_an_input(argparse.Namespace(channels=args.channels), args.output)
    settings = options.settings(args, link.mod, registry.TUNING_OPTIONS)
    how = simulate.Execution(args.workers, notify=options.notice)
    with tqdm(unit=" moves", disable=None, leave=False) as bar:
        tuned = tuning.tune(link, args.top, args.algo, settings, args.output, how, bar.update)
    model, cycles = tuned.model, registry.hardware_of(tuned.model).cycles_per_vector
    text = (
        f"wrote {args.output}: {model.schedule_length}, {cycles} cycles a vector\n"
        f"On trials that the search did not see, beside {tuned.rates.curves[0].precoder}:\n"
        f"{tuned.rates}"
    )
    options.report(args, tuned.saved | {"cycles_per_vector": cycles}, text)
    return 0

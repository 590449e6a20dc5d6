"""`c3po tune`."""

import argparse
from dataclasses import asdict, replace

from tqdm import tqdm

from c3po.designs.axis import schedule_files as schedules
from c3po.designs.axis.schedule import MAX_STEPS
from c3po.errors import InputError
from c3po.link import simulate, tune
from c3po.precoders.registry import Precoder

from . import ber_output, link_options, options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    link_options.add_arguments(parser, trials=20_000)
    parser.add_argument(
        "--iterations", type=options.whole(1, MAX_STEPS), help="default 5, or those of --schedule"
    )
    parser.add_argument("--real-only", action="store_true", help="drop Im(w), for BPSK")
    parser.add_argument("--schedule", metavar="FILE", help="start from this one")
    options.add_constants(parser, rho=False)
    parser.add_argument(
        "-o", "--output", type=options.output_file(".json"), required=True, metavar="FILE"
    )


def run(args: argparse.Namespace) -> int:
    link = link_options.link(args)
    options.require_not_an_input(argparse.Namespace(channels=args.channels), args.output)
    start = (
        schedules.choose(args.schedule, link.B, link.U, link.mod)
        if args.schedule is not None
        else None
    )
    real_only = args.real_only or bool(start and start.real_only)
    if real_only and link.mod != "bpsk":
        raise InputError(f"dropping Im(w) suits BPSK alone, not {link.mod}; leave out --real-only")
    if start and args.iterations not in (None, len(start.tau)):
        raise InputError(f"{args.schedule} has {len(start.tau)} iterations; leave out --iterations")
    base = Precoder("c3po", "float", tau=args.tau, formats=args.formats)
    replace(base, model="axis", schedule=start).config(link.B, link.U)
    link_options.check_own_channels(link, base)

    with tqdm(unit=" moves", disable=None, leave=False) as bar:
        found = tune.search(
            link, base, args.iterations or 5, real_only, start, args.workers, bar.update
        )
    tuned = replace(base, model="axis", schedule=found)
    rates = simulate.simulate(
        link, tuned, {"c3po": base, "c3po:axis": tuned}, simulate.Execution(args.workers)
    )

    cycles = tuned.config(link.B, link.U).cycles_per_vector(len(found.tau))
    figures = (
        "power_at_1pct_db",
        "power_at_0p1pct_db",
        "loss_at_1pct_db",
        "loss_at_0p1pct_db",
        "wraps",
    )
    about = {
        name: rates.settings[name] for name in ("B", "U", "mod", "trials", "seed")
    } | link.channel.settings
    about["report"] = {name: getattr(rates["c3po:axis"], name) for name in figures}
    schedules.save(found, about, args.output)
    text = (
        f"wrote {args.output}: {len(found.tau)} iterations, {cycles} cycles a vector\n"
        "On trials that the search did not see, against floating point with the paper's settings:\n"
        + ber_output.summary(rates)
    )
    options.report(args, asdict(found) | about | {"cycles_per_vector": cycles}, text)
    return 0

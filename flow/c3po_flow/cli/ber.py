"""`c3po ber`."""

import argparse
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np
from tqdm import tqdm

from c3po.errors import InputError
from c3po.fixedpoint.formats import Formats
from c3po.link import simulate, sweep
from c3po.link.trials import Link, PrecoderCall
from c3po.precoders.registry import Precoder

from ..cache import cache_folder
from ..sim import replay
from . import ber_output, link_options, options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    link_options.add_arguments(parser, trials=10_000)
    options.add_iterations(parser)
    options.add_constants(parser)
    options.add_schedule(parser)
    parser.add_argument(
        "--precoders",
        metavar="NAME,...",
        help="c3po, c2po, mrtq, mrtq2, zfq, zf or mrt; add :fixed to the first four for the"
        " bit-accurate model, or :rtl for the compiled RTL; c3po:axis is the streaming core"
        f" (default {','.join(simulate.DEFAULT_PRECODERS)})",
    )
    parser.add_argument(
        "--power",
        type=float,
        nargs=3,
        metavar=("FIRST", "LAST", "STEP"),
        help="transmit powers in dB (default: 30 dB that suit the system)",
    )
    parser.add_argument("--sweep", action="store_true", help="try shorter words for each format")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler")
    parser.add_argument("--restart", action="store_true", help="neither resume nor save progress")
    parser.add_argument(
        "-o",
        "--output",
        type=options.output_file(*ber_output.SUFFIXES),
        metavar="FILE",
        help="save the results as .json or .csv",
    )
    parser.add_argument(
        "--plot",
        type=options.output_file(".png", ".svg", ".pdf"),
        metavar="FILE",
        help="draw the BER curves as .png, .svg or .pdf",
    )
    options.add_simulator(parser)


def _powers(args: argparse.Namespace) -> list[float] | None:
    if args.power is None:
        return None
    first, last, step = args.power
    if not (np.isfinite(args.power).all() and step > 0 and 0 <= (last - first) / step < 1000):
        raise InputError("--power needs FIRST <= LAST and a positive STEP, for at most 1000 powers")
    return np.round(np.arange(first, last + step * 1e-6, step), 9).tolist()


def _precoder(args: argparse.Namespace, link: Link, name: str, base: Precoder) -> PrecoderCall:
    algo, _, model = name.lower().partition(":")
    if model != "rtl":
        return simulate.parse_precoder(name, base)
    if args.scheduler:
        raise InputError(f"{name} is compiled for this machine alone; leave out --scheduler")
    fixed = simulate.parse_precoder(f"{algo}:fixed", base)
    words = link.chunk_size * link.B * max(link.U, fixed.updates)
    command = replay.build(
        fixed.config(link.B, link.U), options.simulator(args), args.rtl_dir, words
    )
    return replay.RtlPrecoder(fixed, command, args.timeout)


def _precoders(
    args: argparse.Namespace, link: Link, base: Precoder, names: list[str]
) -> dict[str, PrecoderCall]:
    chosen = {name: _precoder(args, link, name, base) for name in names}
    if args.sweep:
        if args.plot:
            raise InputError("a sweep has too many curves to plot; leave out --plot and use -o")
        swept = [p for p in chosen.values() if isinstance(p, Precoder) and p.is_fixed]
        if not swept:
            raise InputError("--sweep needs a fixed-point precoder, such as c3po:fixed")
        for precoder in swept:
            if (floating := replace(precoder, model="float")) not in chosen.values():
                chosen[precoder.algo] = floating
            chosen |= sweep.shorter_formats(precoder)
    return chosen


@contextmanager
def _progress_bar(link: Link) -> Iterator[Callable[[int], None]]:
    with tqdm(total=link.trials, unit=" trials", disable=None, leave=False) as bar:
        calls = iter([True])

        def show(done: int) -> None:
            if next(calls, False) and done:
                options.notice(f"resuming after {done} trials")
            bar.update(done - bar.n)

        yield show


def run(args: argparse.Namespace) -> int:
    options.require_not_an_input(args, args.output)
    link = link_options.link(args, _powers(args))
    base = Precoder("c3po", "float", args.iterations, args.tau, args.rho, args.formats)
    swept = "c3po,c3po:axis" if args.schedule else "c3po,c3po:fixed"
    given = swept if args.sweep and args.precoders is None else args.precoders
    base, names = simulate.with_schedule(base, link, args.schedule, given)
    precoders = _precoders(args, link, base, names)
    if any(not isinstance(p, Precoder) or p.is_fixed for p in precoders.values()):
        link_options.check_own_channels(link, base)
    elif args.formats != Formats():
        raise InputError("--formats changes no floating-point precoder; add one like c3po:fixed")
    if not any(isinstance(precoder, replay.RtlPrecoder) for precoder in precoders.values()):
        options.require_no_simulator(args, "add a precoder like c3po:rtl")
    checkpoints = None if args.restart else cache_folder("progress")
    with _progress_bar(link) as progress:
        how = simulate.Execution(args.workers, args.scheduler, checkpoints, progress)
        rates = simulate.simulate(link, base, precoders, how)
    if args.output:
        ber_output.save(rates, args.output)
    if args.plot:
        from .plots import plot_ber

        plot_ber(rates, args.plot)
    text = ber_output.summary(rates)
    options.report(
        args,
        ber_output.as_json(rates),
        text if args.sweep else f"{ber_output.ber_table(rates)}\n\n{text}",
    )
    return 0

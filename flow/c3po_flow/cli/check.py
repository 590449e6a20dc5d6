"""`c3po check`."""

import argparse
import os
from pathlib import Path
from typing import NamedTuple

from c3po.errors import Difference, InputError

from ..junit import write_junit
from ..sim import replay
from ..sim.simulators import Simulator
from ..vectors import check
from ..vectors.finding import Found, is_bundle, sets_below
from ..vectors.store import VectorSet, read_manifest
from . import options


class _Verdict(NamedTuple):
    failure: str | None
    text: str
    left_out: str = ""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folders",
        type=options.folder,
        nargs="+",
        metavar="DIR",
        help="a set, a bundle, or a folder of those",
    )
    rtl = parser.add_mutually_exclusive_group()
    rtl.add_argument("--rtl", action="store_true", help="replay sets on the RTL too, like bundles")
    rtl.add_argument("--model-only", action="store_true", help="leave a bundle's RTL out")
    parser.add_argument("--dump", type=Path, metavar="FILE", help="your own phases, in hexadecimal")
    parser.add_argument(
        "--dump-x", type=Path, metavar="FILE", help="your own x after each iteration"
    )
    options.add_junit(parser)
    options.add_simulator(parser)


def _runs_rtl(args: argparse.Namespace, found: Found) -> bool:
    return bool(args.rtl or (found.bundle and not args.model_only))


def _has_lost_its_set(found: Found) -> bool:
    return found.bundle is not None and not any(found.folder.glob("*"))


def _replay(
    args: argparse.Namespace, folder: Path, vectors: VectorSet, simulator: Simulator
) -> str:
    """Returns which RTL it ran. A bundle's vectors are for the RTL beside them."""
    bundle, rtl_dir = folder.resolve().parent, args.rtl_dir
    if is_bundle(bundle) and (not rtl_dir or rtl_dir.resolve() == bundle / "rtl"):
        command = replay.build_bundle(bundle, vectors, simulator, args.ports_only)
        rtl_dir = bundle / "rtl"
    else:
        command = replay.build(vectors, simulator, rtl_dir, vectors.longest_file, args.ports_only)
    replay.run_bench(command, vectors, args.timeout)
    rtl = f"the RTL in {rtl_dir}" if rtl_dir else "c3po's RTL"
    return f"{rtl}, at its ports only" if args.ports_only else rtl


def _verdict(args: argparse.Namespace, found: Found, simulator: Simulator | None) -> _Verdict:
    against = ["the model"]
    try:
        if _has_lost_its_set(found):
            raise Difference(f"the bundle {found.bundle} has lost its vectors")
        vectors = check.replay(found.folder)
        dumps = {name: f for name, f in (("x", args.dump_x), ("phases", args.dump)) if f}
        for name, dump in dumps.items():
            check.compare_dump(vectors, name, dump)
        if simulator and _runs_rtl(args, found):
            against.append(_replay(args, found.folder, vectors, simulator))
        if vectors.recording:  # last, because a fault in the RTL shows far sooner
            vectors.recording.compare_with_the_model()
    except Difference as difference:
        return _Verdict(str(difference), str(difference))
    text = "equal to " + " and ".join([*against, "the dump"] if dumps else against)
    if vectors.left_out:
        text += f"; left out: {vectors.left_out}"
    return _Verdict(None, text, vectors.left_out)


def _require_good_input(args: argparse.Namespace, sets: list[Found]) -> None:
    if len(sets) > 1 and (args.dump or args.dump_x):
        raise InputError(f"a dump belongs to one set, but {len(sets)} were found; name that one")
    for dump in filter(None, (args.dump, args.dump_x)):
        if not os.access(dump, os.R_OK) or dump.is_dir():
            raise InputError(f"{dump} is not a file that can be read; check the path")
    for found in sets:
        if not _has_lost_its_set(found):
            read_manifest(found.folder)


def run(args: argparse.Namespace) -> int:
    options.clear_junit(args)
    sets, simulator = [found for folder in args.folders for found in sets_below(folder)], None
    if any(_runs_rtl(args, found) for found in sets):
        simulator = options.simulator(args)
    else:
        options.require_no_simulator(
            args, "leave out --model-only" if args.model_only else "add --rtl"
        )
    if not all(_runs_rtl(args, found) for found in sets):
        options.refuse(args, ["rtl_dir"], "no RTL is run for a set outside a bundle; add --rtl")
    _require_good_input(args, sets)
    verdicts = {str(found.folder): _verdict(args, found, simulator) for found in sets}
    if args.junit:
        write_junit({"c3po check": {name: v.failure for name, v in verdicts.items()}}, args.junit)
    passed = not any(verdict.failure for verdict in verdicts.values())
    results = [
        {"folder": name, "passed": not v.failure, "failure": v.failure, "left_out": v.left_out}
        for name, v in verdicts.items()
    ]
    lines = [f"{name}: {verdict.text}" for name, verdict in verdicts.items()]
    text = "\n".join([*lines, "PASS" if passed else "FAIL"])
    options.report(args, {"passed": passed, "sets": results}, text)
    return 0 if passed else 1

"""`c3po check`."""

import argparse
import os
from pathlib import Path

from c3po.errors import Difference, InputError

from ..sim import replay
from ..sim.simulators import Simulator
from ..vectors import check
from ..vectors.store import MANIFEST, VectorSet, read_manifest
from ..verilog import rtl_sources
from . import options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folders", type=options.folder, nargs="+", metavar="DIR", help="a set, or a folder of sets"
    )
    parser.add_argument("--rtl", action="store_true", help="replay on the RTL too")
    parser.add_argument("--dump", type=Path, metavar="FILE", help="your own phases, in hexadecimal")
    parser.add_argument(
        "--dump-x", type=Path, metavar="FILE", help="your own x after each iteration"
    )
    options.add_simulator(parser)


def _is_bundle(folder: Path) -> bool:
    return (folder / "c3po_bundle.core").exists()


def _rtl_dir(args: argparse.Namespace, folder: Path) -> Path | None:
    """A bundle's vectors are for the RTL beside them, which its user may have changed."""
    bundle = folder.resolve().parent
    return args.rtl_dir or (bundle / "rtl" if _is_bundle(bundle) else None)


def _verdict(args: argparse.Namespace, folder: Path) -> str:
    rtl = f"the RTL in {own}" if (own := _rtl_dir(args, folder)) else "c3po's RTL"
    rtl += ", at its ports only" * args.ports_only
    against = ["the model", *[rtl] * args.rtl, *["the dump"] * bool(args.dump or args.dump_x)]
    return "equal to " + " and ".join(against)


def _sets(folder: Path) -> list[Path]:
    """A folder with a part of a set counts, so that a damaged set fails and is not passed over."""
    if not folder.is_dir():
        raise InputError(f"{folder} is not a folder; name one that 'c3po vectors' wrote")
    if _is_bundle(folder):
        return [folder / "vectors"]
    files = [*folder.rglob("*.mem"), *folder.rglob(MANIFEST)]
    holders = {file.parent for file in files if not _is_bundle(file.parent)}
    visible = [
        h for h in holders if not any(part[0] == "." for part in h.relative_to(folder).parts)
    ]
    return sorted(visible) or [folder]


def _build(
    args: argparse.Namespace, folder: Path, vectors: VectorSet, simulator: Simulator
) -> list[str]:
    rtl, bundle = _rtl_dir(args, folder), folder.resolve().parent
    if rtl and _is_bundle(bundle) and rtl.resolve() == bundle / "rtl":
        return replay.build_bundle(bundle, simulator, args.ports_only)
    return replay.build(vectors, simulator, rtl, vectors.longest_file, args.ports_only)


def _difference(args: argparse.Namespace, folder: Path, simulator: Simulator | None) -> str | None:
    try:
        vectors = check.replay(folder)
        for name, dump in (("x", args.dump_x), ("phases", args.dump)):
            if dump:
                check.compare_dump(vectors, name, dump)
        if simulator:
            replay.run_bench(_build(args, folder, vectors, simulator), vectors, args.timeout)
    except Difference as difference:
        return str(difference)
    return None


def run(args: argparse.Namespace) -> int:
    folders = [found for folder in args.folders for found in _sets(folder)]
    if len(folders) > 1 and (args.dump or args.dump_x):
        raise InputError(f"a dump belongs to one set, but {len(folders)} were found; name that one")
    if not args.rtl:
        options.require_no_simulator(args, "add --rtl")
    simulator = options.simulator(args) if args.rtl else None
    for dump in filter(None, (args.dump, args.dump_x)):
        if not os.access(dump, os.R_OK) or dump.is_dir():
            raise InputError(f"{dump} is not a file that can be read; check the path")
    for folder in folders:
        read_manifest(folder)
        if simulator:
            rtl_sources(_rtl_dir(args, folder))
    failures = {str(folder): _difference(args, folder, simulator) for folder in folders}
    passed = not any(failures.values())
    sets = [{"folder": name, "passed": not f, "failure": f} for name, f in failures.items()]
    lines = [f"{name}: {f or _verdict(args, Path(name))}" for name, f in failures.items()]
    options.report(
        args, {"passed": passed, "sets": sets}, "\n".join([*lines, "PASS" if passed else "FAIL"])
    )
    return 0 if passed else 1

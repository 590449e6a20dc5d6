"""`c3po check`."""

import argparse
from pathlib import Path

from c3po.errors import Difference, InputError
from c3po.vectors import check
from c3po.vectors.store import MANIFEST

from .. import replay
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


def _sets(folder: Path) -> list[Path]:
    """A folder with a part of a set counts, so that a damaged set fails and is not passed over."""
    if not folder.is_dir():
        raise InputError(f"{folder} is not a folder; name one that 'c3po vectors' wrote")
    if (folder / "c3po_bundle.core").exists():
        return [folder / "vectors"]
    files = [*folder.rglob("*.mem"), *folder.rglob(MANIFEST)]
    holders = {file.parent for file in files if not (file.parent / "c3po_bundle.core").exists()}
    visible = [
        h for h in holders if not any(part[0] == "." for part in h.relative_to(folder).parts)
    ]
    return sorted(visible) or [folder]


def _difference(args: argparse.Namespace, folder: Path) -> str | None:
    try:
        vectors = check.replay(folder)
        for name, dump in (("x", args.dump_x), ("phases", args.dump)):
            if dump:
                check.compare_dump(vectors, name, dump)
        if args.rtl:
            simulator, words = options.simulator(args), replay.longest_file(vectors)
            replay.run_bench(
                replay.build(vectors.config, simulator, args.rtl_dir, words), vectors, args.timeout
            )
    except Difference as difference:
        return str(difference)
    return None


def run(args: argparse.Namespace) -> int:
    folders = [found for folder in args.folders for found in _sets(folder)]
    if len(folders) > 1 and (args.dump or args.dump_x):
        raise InputError(f"a dump belongs to one set, but {len(folders)} were found; name that one")
    if not args.rtl and (args.rtl_dir or args.verilator or args.simulator != "verilator"):
        raise InputError("without --rtl no RTL is run, so its options would do nothing; add --rtl")
    against = ["model", *["RTL"] * args.rtl, *["dump"] * bool(args.dump or args.dump_x)]
    failures = {str(folder): _difference(args, folder) for folder in folders}
    passed = not any(failures.values())
    sets = [{"folder": name, "passed": not f, "failure": f} for name, f in failures.items()]
    lines = [
        f"{name}: {f or 'equal to the ' + ' and '.join(against)}" for name, f in failures.items()
    ]
    options.report(
        args, {"passed": passed, "sets": sets}, "\n".join([*lines, "PASS" if passed else "FAIL"])
    )
    return 0 if passed else 1

"""`c3po precode`."""

import argparse

import numpy as np

import c3po
from c3po.api import precoding
from c3po.arrays import to_pairs
from c3po.data import save
from c3po.data.load import problem
from c3po.designs.model import FixedModel
from c3po.inputs import as_batch, require_representable
from c3po.registry import ALGOS, MODELS, OPTIONS, serves_idle_users, usual_algo

from . import data_options, options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    data_options.add_arguments(parser, "channels")
    options.add_size(parser)
    parser.add_argument(
        "--algo", choices=ALGOS, help="default: c3po, or the one that --schedule is for"
    )
    parser.add_argument("--model", choices=MODELS, default="fixed")
    options.add_declared(parser, OPTIONS)
    options.add_mod(parser)
    options.add_seed(parser)
    parser.add_argument(
        "-o",
        "--output",
        type=options.output_file(*save.SUFFIXES),
        metavar="FILE",
        help="save the results as .npz, .mat or .csv",
    )


def run(args: argparse.Namespace) -> int:
    options.require_not_an_input(args, args.output)
    args.algo = args.algo or usual_algo(args.schedule)
    data = data_options.read(args, idle := serves_idle_users(args.algo))
    assert data is not None
    if data.s is not None and data.H.shape[1] == data.U:
        options.warn_of_spare(args, ["seed"], "neither users nor symbols are drawn")
    own = problem(data, args.mod, args.seed, options.notice)
    H, s, batched = as_batch(own.H, own.s, idle)
    settings = options.settings(args, args.mod if "mod" in args.typed or data.s is None else None)
    name, precoder = precoding.choose(args.algo, args.model, H, s, settings, "model" in args.typed)
    scale = data_options.safe_scale(args, precoder, H)
    H = H * scale
    if isinstance(precoder, FixedModel):
        require_representable(precoder, H)
    result = precoding.apply(precoder, H, s, batched)

    # With each user's gain in it, beta applies to the channel as it is in the file.
    beta = result.beta[:, None] * own.gains * scale[:, 0]
    arrays = {"phases": result.phases, "x": result.x, "beta": beta, "s": s, "users": own.users}
    about = {key: getattr(args, key) for key in ("B", "U", "algo", "seed")}
    about |= {"model": name.partition(":")[2] or "float", "mod": settings.mod}
    about |= data_options.origin(args) | precoder.recorded() | {"c3po": c3po.__version__}
    if args.output:
        kept = {key: values for key, values in arrays.items() if values is not None}
        save.save_precoding(kept, about, args.output)
    if args.json:
        pairs = {
            name: np.nan_to_num(to_pairs(v)).tolist()
            for name, v in (("x", result.x), ("beta", beta), ("s", s))
        }
        phases = None if result.phases is None else result.phases.tolist()
        options.report(args, {"phases": phases, **pairs, "users": own.users, "settings": about}, "")
    elif args.output:
        print(f"wrote {len(beta)} x {args.B} to {args.output}")
    else:
        rows = result.x.round(6) if result.phases is None else result.phases
        print("\n".join(" ".join(map(str, row)) for row in rows.tolist()))
    return 0

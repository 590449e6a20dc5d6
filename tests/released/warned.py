"""Calls and commands that a release warned of. There is one for each warning that it had.

To record a release, run this with its Python, in a folder that holds its stored files and `inputs`.
"""

import io
import json
import shlex
import warnings
from contextlib import redirect_stderr, redirect_stdout, suppress

import numpy as np

import c3po
from c3po_flow.cli import main

CALLS = [
    *(
        f"precode({H}, {s}, {precoder})"
        for precoder in ("'c3po'", "'c2po'", "'mrtq'", "'mrtq2'", "model='axis'", "'chain'")
        for H, s in [
            *((f"H * {scale}", "s") for scale in (0.001, 0.1, 1.8, 3, 30)),
            *(("H", f"s * {scale}") for scale in (0.0001, 0.01, 0.1, 2.5, 20, 1000)),
            ("H", "[0.1, -0.1, 0.1, 0.1]"),
        ]
    ),
    "precode(H, s, 'chain', formats=Formats.parse('hr=8/6,r=8/6'))",
    "precode(H, s, 'chain', formats=Formats.parse('hr=6/5'))",
    "precode(H, s, 'chain', mod='bpsk')",
    "precode(H[:2], s[:2], 'chain', mod='16qam', schedule='chain.json')",
    "precode(H, s, formats=Formats.parse('mac_w=14/15'))",
    "precode(H, s, formats=Formats.parse('x=8/8'))",
    "precode(H, s, 'zf', iterations=3, tau=0.1, rho=2, formats=Formats.parse('h=9/6'))",
    "precode(H, s, 'mrtq', iterations=3)",
    "precode(H, s, 'mrtq2', formats=Formats.parse('x=12/6'))",
    "precode(H, s, 'chain', iterations=3, tau=0.1, rho=2)",
    "precode(H, s, passes=3, stages=2)",
    "precode(H * 3, s, model='float')",
    "trace(H * 0.001, s)",
    "trace(H * 3, s)",
    "ber(32, 16, 'qpsk', 10, 'c3po:axis', schedule='fast')",
    "ber(8, 2, 'bpsk', 10, 'c3po,c2po:fixed', tau=1)",
    "ber(8, 2, 'bpsk', 10, 'zf', block=8)",
    "ber(8, 2, 'bpsk', 10, 'zf', receiver='block', block=2)",
    "ber(8, 2, 'bpsk', 10, 'zf,mrt', channels=H[[0, 0]])",
    "ber(8, 4, 'bpsk', 10, 'c3po:fixed', channels=H * 30, normalize='none')",
    "ber(8, 2, 'bpsk', 10, lambda H, s: H[:, 0] / abs(H[:, 0]), checkpoints='.')",
    "ber(8, 2, 'bpsk', 100, lambda H, s: H[:, 0] / abs(H[:, 0]) / 2)",
    "ber(8, 2, 'bpsk', 1, lambda H, s: H[:, 0] / abs(H[:, 0]) * 1.2)",
    "tune(4, 2, 'bpsk', 50, top='chain', passes=1, tau=0.5, output='t.json')",
    "c3po precode inputs/clean.npz --formats h=6/2",
    "c3po vectors --channels inputs/clean.npz --formats mac_w=14/15 -o out",
    "c3po vectors --schedule fast --mod qpsk --cases 1 -o out",
    "c3po ber -B8 -U2 --trials 20 --correlation 0.99 --normalize none --tau 2^-2",
]


def by(call):
    """Each warning, and for Python whether it names the caller's line."""
    if call.startswith("c3po "):
        with redirect_stderr(io.StringIO()) as err, redirect_stdout(io.StringIO()):
            main(shlex.split(call)[1:])
        return {line: True for line in err.getvalue().splitlines() if "warning" in line}
    with warnings.catch_warnings(record=True, action="always") as caught:
        eval(compile(call, "caller", "eval"), vars(c3po) | dict(np.load("inputs/clean.npz")))
    places = {"caller": {"names the caller": True}}
    return {f"{w.category.__name__}: {w.message}": places.get(w.filename, {}) for w in caught}


if __name__ == "__main__":
    found = {}
    for call in CALLS:
        with suppress(
            c3po.InputError, TypeError, NameError, SystemExit
        ):  # it is of a later release
            found[call] = by(call)
    lines = [f" {json.dumps(call)}: {json.dumps(said)}" for call, said in found.items() if said]
    print("{\n" + ",\n".join(lines) + "\n}")

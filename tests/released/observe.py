"""What a user's program can see of c3po, as plain values. It uses public interfaces only.

To record a release, run this with that release's Python:  observe.py CHECKOUT TARGET_FOLDER
"""

import csv
import dataclasses
import hashlib
import inspect
import io
import json
import os
import re
import shlex
import subprocess
import sys
import tarfile
import tempfile
import warnings
from contextlib import chdir, redirect_stderr, redirect_stdout
from importlib.metadata import entry_points
from pathlib import Path

import numpy as np
import pyslang
import scipy.io

import c3po

DATA = Path(__file__).resolve().parents[1] / "data"
COMMANDS = ["sim", "precode", "vectors", "check", "export", "synth", "tune", "ber"]
DESIGNS = ["--algo c3po", "--algo mrtq2", "--top axis"]

# The commands whose output is kept as stored.tar.xz. Later ones may use earlier ones' files.
STORED = [
    "tune -B8 -U2 --mod qpsk --iterations 2 --trials 500 -o tuned.json",
    "tune -B4 -U2 --iterations 1 --real-only --tau 2^-4 --trials 500 -o real.json",
    "vectors -B4 -U2 --cases 1 --tau 2^-2 --rho 2.875 --formats h=9/6,mac_z=16/9 -o sets/core",
    "vectors -B4 -U2 --cases 1 --algo c2po --iterations 2 --coe -o sets/c2po",
    "vectors -B4 -U2 --cases 1 --algo mrtq2 --formats h=9/6 -o sets/mrtq",
    "vectors -B4 -U2 --cases 1 --algo mrtq2 --tau 1 --rho 2 --formats x=9/6 -o sets/mrtq_extras",
    "vectors -B8 -U2 --cases 1 --mod qpsk --schedule tuned.json -o sets/axis",
    "export -B4 -U2 --cases 1 -o bundles/core",
    "export -B4 -U2 --cases 1 --algo mrtq2 -o bundles/mrtq",
    "export -B4 -U2 --cases 1 --tau 2^-4 --schedule real.json -o bundles/axis",
]

LINK = "ber -B8 -U2 --mod qpsk --trials 300 --power 0 12 4"
RUNS = [
    "precode inputs/clean.npz",
    "precode inputs/clean.npz --algo c2po --model float --iterations 3 --tau 0.05 --rho 1.1",
    "precode inputs/clean.npz --algo zf",
    "precode inputs/clean.npz --algo mrtq --formats h=9/6",
    "precode inputs/clean.npz --model axis --iterations 2 --rho 1.5",
    "precode inputs/spreadsheet.csv --symbols inputs/symbols.csv --symbols-layout NU",
    "precode inputs/matlab_v73.mat --variable H --layout UB --symbols-variable s --normalize user",
    "precode inputs/spreadsheet.csv -B8 -U2 --mod qpsk --seed 3 --schedule tuned.json",
    LINK,
    f"{LINK} --schedule tuned.json --iterations 3 --seed 2 --workers 1 --restart",
    f"{LINK} --precoders mrt,MRTQ2,mrtq2:fixed,c2po:fixed --correlation 0.5 --csi-error 0.1",
    f"{LINK} --precoders c3po:float,c3po:axis --channels inputs/clean.npz --tau 2^-5 --rho 1.5",
    "ber -B2 -U2 --trials 50 --power 5 5 1 --sweep --precoders mrtq:fixed",
    "tune -B8 -U2 --mod qpsk --trials 500 --schedule tuned.json --seed 2 -o again.json",
    "vectors -B4 -U2 --iterations 9 --algo c3po --top core --rho 1.25 --coe -o out",
    "vectors -B6 -U3 --algo MRTQ --top core --mod 16-QAM --seed 4 --cases 2 -o out",
    "vectors --channels inputs/clean.npz --algo c2po --iterations 0 -o out",
    "vectors --schedule fast --cases 1 -o out",
    "export -B4 -U2 --top axis --rho 2 --part xc7z020clg400-1 --clock-mhz 125 -o bundle",
    "check sets bundles/axis",
    "check sets/core --dump sets/core/phases.mem --dump-x sets/core/x.mem",
    "check sets/core --dump sets/c2po/phases.mem",
    "sim -B2 -U2 --only uniform --timeout 100 --simulator verilator --junit junit.xml",
    "sim -B6 -U3 --top axis --iterations 3 --only throughput",
    "sim -B9 -U3 --algo mrtq2 --only qpsk_0",
    "synth -B2 -U2 --algo mrtq2 --target xc7",
]
# Figures that follow the stimulus or the RTL's insides. Their keys are promised, their values not.
FREE = {
    "cycles_compared",
    "luts",
    "ffs",
    "ram_luts",
    "cell_delay_ns",
    "module",
    "instances",
    "c3po",
}

MAKE = [
    "sim B=8 U=4 ITERS=3 MOD=qpsk SEED=2 CASES=1 WAVES=1 JUNIT=j.xml ALGO=c2po TOP=core",
    "sim SCHEDULE=fast SIMULATOR=icarus VERILATOR=v RTL_DIR=r",
    "vectors B=8 U=4 ITERS=3 MOD=qpsk SEED=2 CASES=1 ALGO=c3po TOP=axis SCHEDULE=s OUT=o",
    "export B=8 U=4 ITERS=3 MOD=qpsk SEED=2 CASES=1 ALGO=c3po TOP=axis SCHEDULE=s",
    "check SETS=s SIMULATOR=icarus VERILATOR=v RTL_DIR=r",
    "ber B=8 U=4 ITERS=3 MOD=qpsk SEED=2 TRIALS=5 SCHEDULE=s",
    "synth B=8 U=4 ALGO=c3po TOP=axis SCHEDULE=s TARGET=ecp5 RTL_DIR=r",
]

MODULES = [
    "c3po_core",
    "c3po_core #(15, 3, 2, 4, 12, 12, 6, 12, 10, 9, 6, 15, 12, 16, 13, 13, 9, 16, 9, 11, 6)",
    "c3po_mrtq",
    "c3po_mrtq #(15, 5, 9)",
    "c3po_axis",
    "c3po_axis #(15, 3, 4, 12, 6, 12, 10, 9, 6, 15, 12, 16, 13, 13, 9, 16, 9, 11, 6)",
]


def plain(value):
    """Dictionaries, lists and scalars. A long array of integers becomes its checksum."""
    if dataclasses.is_dataclass(value):
        value = {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if not isinstance(value, np.ndarray | np.generic):
        return value
    if value.dtype.kind == "c":
        return {"re": plain(value.real), "im": plain(value.imag)}
    if value.dtype.kind == "i" and value.size > 32:
        return f"{value.dtype}{value.shape} {checksum(np.ascontiguousarray(value).tobytes())}"
    return value.tolist()


def checksum(content):
    return hashlib.sha256(content).hexdigest()[:16]


def signatures():
    found = {}
    for name in c3po.__all__:
        item = getattr(c3po, name)
        if isinstance(item, type) and issubclass(item, Exception):
            found[name] = {base.__name__: True for base in item.__mro__}
            continue
        found[name] = {
            p.name: {
                "position": index if p.kind is p.POSITIONAL_OR_KEYWORD else None,
                "default": "required" if p.default is p.empty else str(p.default),
            }
            for index, p in enumerate(inspect.signature(item).parameters.values())
        }
    return found


def python_results():
    small, large = np.load(DATA / "inputs/clean.npz"), np.load(DATA / "reference/32x16_bpsk.npz")
    H, s, short = small["H"], small["s"], c3po.Formats(h=c3po.Format(9, 6))
    found = {"formats": [str(short), str(c3po.Formats.parse("x=12/6")), str(short.h)]}
    with warnings.catch_warnings(action="ignore"):
        for algo in ("c3po", "c2po", "mrtq", "mrtq2", "zfq", "zf", "mrt"):
            for model in ("fixed", "float", "axis")[: 3 if algo == "c3po" else 2]:
                found[f"{algo} {model}"] = c3po.precode(H, s, algo, model)
                found[f"{algo} {model}, all settings"] = c3po.precode(
                    H, [s, 3 * s], algo, model, 3, 2**-5, 2, formats=short
                )
        found["saturating"] = c3po.precode(9 * H, 7 * s)
        for options in ({}, {"schedule": "fast"}, {"schedule": "fast-bpsk", "iterations": 9}):
            for copies in (1, 64):  # a large batch goes through the kernel
                many = [np.concatenate([large[name]] * copies) for name in "Hs"]
                found[f"32x16 {options} x{copies}"] = c3po.precode(*many, **options).phases
        for algo in ("c3po", "c2po"):
            trace = c3po.trace(3 * H, [s, 7 * s], algo, 2, 2**-3, 1.5, formats=short)
            names = ("Hbar", "first_x", "iterations", "phases")
            found[f"trace {algo}"] = {name: getattr(trace, name) for name in names} | {
                name: getattr(trace.overflows, name) for name in ("saturations", "wraps")
            }
        options = {"power_db": [0, 6, 12], "seed": 3}
        found["ber"] = c3po.ber(8, 2, "16-QAM", 200, **options)
        found["ber, fast"] = c3po.ber(32, 16, trials=60, schedule="fast", **options)["c3po:axis"]
        found["ber, unused settings"] = c3po.ber(
            7, 3, "8psk", 60, ["zf"], iterations=3, tau=0.3, rho=1.1, formats=short, **options
        )
    return plain(found)


def command(line):
    """The exit status and standard output."""
    (script,) = entry_points(group="console_scripts", name="c3po")
    with redirect_stdout(io.StringIO()) as out:
        try:
            status = script.load()(shlex.split(line))
        except SystemExit as stop:
            status = stop.code
    return status, out.getvalue()


def flags(name):
    """Each flag, whether it takes a value, and the choices that it lists."""
    text = command(f"{name} --help")[1]
    return {
        flag: {"takes a value": bool(value)} | dict.fromkeys(re.findall(r"(\w+)[,}]", value), True)
        for line in re.findall(r"^  (-\S+(?: \S+)*)", text, re.M)
        for flag, value in re.findall(r"(?:^|, )(-[\w-]+)(?: (\{.*?\}|[A-Z]+))?", line)
    }


def case_names(words):
    """Those that `sim --only` takes."""
    with redirect_stderr(io.StringIO()) as refusal:
        command(f"sim -B4 -U2 {words} --only=")
    return dict.fromkeys(refusal.getvalue().partition("one of ")[2].strip().split(", "), True)


def _promised(value, key=None):
    if key == "files":
        return {name: True for name in value if not name.startswith(("rtl/c3po_", "sim/"))}
    if key == "modules":
        return dict.fromkeys(value[0], True)
    if isinstance(value, dict):
        return {name: _promised(item, name) for name, item in value.items()}
    if isinstance(value, list):
        return [_promised(item) for item in value]
    return type(value).__name__ if key in FREE else value


def run(line):
    """In a folder that holds the stored files and `inputs`."""
    status, out = command(f"{line} --json")
    found = {"status": status, "json": _promised(json.loads(out))}
    for file in (Path("out/manifest.json"), Path("bundle/vectors/manifest.json")):
        if line.endswith(f"-o {file.parts[0]}"):
            found["manifest"] = _promised(json.loads(file.read_text()))
    if line.endswith("-o bundle"):
        found["header"] = dict(
            re.findall(
                r"#define (\S+) ([^/\n]*\S)(?: /|\n)", Path("bundle/c3po_axis.h").read_text()
            )
        )
        found |= {
            name: Path("bundle", name).read_text() for name in ("c3po_top.veo", "c3po_top.xdc")
        }
    return found


def result_files():
    for name in ("p.npz", "p.mat", "p.csv"):
        command(f"precode inputs/clean.npz -o {name}")
    for name in ("b.json", "b.csv"):
        command(f"{LINK} --precoders zf,c3po:axis --schedule tuned.json -o {name}")

    def number(cell):
        return float(cell) if re.fullmatch(r"-?\d[\d.e-]*", cell) else cell

    found = {"p.npz": dict(np.load("p.npz")), "b.json": json.loads(Path("b.json").read_text())}
    found["p.mat"] = {k: v for k, v in scipy.io.loadmat("p.mat").items() if k[0] != "_"}
    for name in ("p.csv", "b.csv"):
        rows = csv.DictReader(Path(name).read_text().splitlines())
        found[name] = [{key: number(cell) for key, cell in row.items()} for row in rows]
    return _promised(plain(found))


def make(checkout, line):
    """The words that make gives to the command."""
    env = {"PATH": os.environ["PATH"]}
    text = subprocess.check_output(["make", "-n", *line.split()], cwd=checkout, env=env, text=True)
    return dict.fromkeys(shlex.split(text.partition("bin/c3po")[2].replace("\\\n", " ")), True)


def module(checkout, instance):
    """Parameters and ports, in their order, from the sources that rtl/files.f lists."""
    compilation, rtl = pyslang.ast.Compilation(), checkout / "rtl"
    texts = [(rtl / name).read_text() for name in (rtl / "files.f").read_text().split()]
    for text in [*texts, f"module user; {instance} dut (); endmodule"]:
        compilation.addSyntaxTree(pyslang.syntax.SyntaxTree.fromText(text))
    body = compilation.getRoot().lookupName("user.dut").body
    parameters = [p for p in body.parameters if not p.isLocalParam]
    return {
        "parameters": {p.name: [i, str(p.value)] for i, p in enumerate(parameters)},
        "ports": [f"{p.direction.name} {p.type.bitWidth} {p.name}" for p in body.portList],
    }


def vector_files(checkout):
    files = sorted((checkout / "vectors").glob("*/*"))
    return {f"{file.parent.name}/{file.name}": checksum(file.read_bytes()) for file in files}


def record(checkout, target):
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        assert [command(line)[0] for line in STORED] == [0] * len(STORED)
        with tarfile.open(target / "stored.tar.xz", "w:xz") as archive:
            for name in sorted(os.listdir()):
                archive.add(name)
        Path("inputs").symlink_to(DATA / "inputs")
        parts = {
            "signatures": signatures(),
            "python": python_results(),
            "flags": {name: flags(name) for name in COMMANDS},
            "cases": {words: case_names(words) for words in DESIGNS},
            "runs": {line: run(line) for line in RUNS},
            "result files": result_files(),
            "make": {line: make(checkout, line) for line in MAKE},
            "modules": {instance: module(checkout, instance) for instance in MODULES},
            "vectors": vector_files(checkout),
        }
    blocks = [
        f"{json.dumps(part)}: {{\n"
        + ",\n".join(f" {json.dumps(key)}: {json.dumps(value)}" for key, value in items.items())
        + "\n}"
        for part, items in parts.items()
    ]
    (target / "observed.json").write_text("{\n" + ",\n".join(blocks) + "\n}\n")


if __name__ == "__main__":
    record(*(Path(word).resolve() for word in sys.argv[1:]))

"""What a user's program can see of c3po, as plain values. It uses public interfaces only."""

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
import warnings
from contextlib import redirect_stderr, redirect_stdout
from importlib import import_module
from importlib.metadata import entry_points
from pathlib import Path

import numpy as np
import pyslang
import scipy.io

import c3po

DATA = Path(__file__).resolve().parents[1] / "data"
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


def _signature(item):
    if isinstance(item, type) and issubclass(item, Exception):
        return {base.__name__: True for base in item.__mro__}
    return {
        p.name: {
            "position": index if p.kind is p.POSITIONAL_OR_KEYWORD else None,
            "default": "required" if p.default is p.empty else str(p.default),
        }
        for index, p in enumerate(inspect.signature(item).parameters.values())
    }


def signatures():
    return {name: _signature(getattr(c3po, name)) for name in c3po.__all__}


def bench_signatures():
    """Of `configure`, and of the drivers and scoreboards with their public methods."""
    found = {}
    for package in ("c3po_tb", *(f"c3po_tb.{top}" for top in ("core", "mrtq", "axis", "chain"))):
        module = import_module(package)
        for name in module.__all__:
            found[f"{package}.{name}"] = _signature(item := getattr(module, name))
            for attribute, member in inspect.getmembers(item) if isinstance(item, type) else ():
                if attribute[0].islower():
                    kind = "await " * inspect.iscoroutinefunction(member)
                    found[f"{kind}{package}.{name}.{attribute}"] = (
                        _signature(member) if callable(member) else {}
                    )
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


def chain_results(stored):
    """What came with the chain core: its phases, and the links that it was made for."""
    small, large = np.load(DATA / "inputs/clean.npz"), np.load(DATA / "reference/32x16_bpsk.npz")
    H, s, tuned = small["H"], small["s"], stored / "chain.json"
    short = c3po.Formats.parse("h=9/6,hr=7/4,hz=5/2,r=11/4,f=5/4")
    pool = c3po.load_channels(DATA / "inputs/clustered.npz")
    found = {"pool": pool[0, 0], "safe_scale": c3po.safe_scale(pool[:4])}
    with warnings.catch_warnings(action="ignore"):
        for model in ("fixed", "float"):
            options = {"mod": "64qam", "passes": 3, "stages": 2, "formats": short}
            found[f"{model}"] = c3po.precode(H, s, "chain", model)
            found[f"{model}, all settings"] = c3po.precode(H, [s, -s], "chain", model, **options)
            found[f"{model}, tuned"] = c3po.precode(H[:2], s[:2], "chain", model, schedule=tuned)
            found[f"{model}, idle"] = c3po.precode(H * [[0], [1], [1], [0]], s, "chain", model)
            for copies in (1, 64):  # a large batch goes through the kernel
                many = [np.concatenate([large[name]] * copies) for name in "Hs"]
                found[f"{model}, 32x16 x{copies}"] = c3po.precode(*many, "chain", model).phases
        found["spare settings"] = c3po.precode(H, s, passes=99, stages=3, mod="16qam")
        link = {"power_db": [0, 6, 12], "receiver": "block", "block": 16}
        for mod in ("bpsk", "qpsk", "8psk", "16qam", "64qam"):
            found[f"ber, {mod}"] = c3po.ber(12, 3, mod, 160, "chain,chain:fixed", **link).curves
        own = {"mine": lambda H, s: np.exp(1j * np.angle(H.conj().sum(axis=1))), "ours": "chain"}
        found["ber, own"] = c3po.ber(32, 4, "qpsk", 160, own, channels=pool, passes=1, **link)
        options = {"output": stored / "again.json", "passes": 1, "stages": 2}
        found["tune"] = c3po.tune(4, 2, "qpsk", 200, **options).curves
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


def _macros(header):
    return dict(re.findall(r"#define (\S+) ([^/\n]*\S)(?: /|\n)", header.read_text()))


def run(line):
    """In a folder that holds the stored files and `inputs`."""
    status, out = command(f"{line} --json")
    found = {"status": status, "json": _promised(json.loads(out))}
    for file in (Path("out/manifest.json"), Path("bundle/vectors/manifest.json")):
        if line.endswith(f"-o {file.parts[0]}"):
            found["manifest"] = _promised(json.loads(file.read_text()))
    if line.endswith("-o bundle"):
        (header,) = Path("bundle").glob("*.h")
        found["header"] = _macros(header)
        found |= {
            name: Path("bundle", name).read_text() for name in ("c3po_top.veo", "c3po_top.xdc")
        }
    return found


def result_files():
    link = "ber -B8 -U2 --mod qpsk --trials 300 --power 0 12 4"
    for name in ("p.npz", "p.mat", "p.csv"):
        command(f"precode inputs/clean.npz -o {name}")
    for name in ("b.json", "b.csv"):
        command(f"{link} --precoders zf,c3po:axis --schedule tuned.json -o {name}")

    def number(cell):
        return float(cell) if re.fullmatch(r"-?\d[\d.e-]*", cell) else cell

    found = {"p.npz": dict(np.load("p.npz")), "b.json": json.loads(Path("b.json").read_text())}
    found["p.mat"] = {k: v for k, v in scipy.io.loadmat("p.mat").items() if k[0] != "_"}
    for name in ("p.csv", "b.csv"):
        rows = csv.DictReader(Path(name).read_text().splitlines())
        found[name] = [{key: number(cell) for key, cell in row.items()} for row in rows]
    return _promised(plain(found))


def driver(words):
    """The macros of an exported driver, and what a user's program prints that calls all of it."""
    assert command(f"export --cases 0 {words} -o exported")[0] == 0
    folder, program = Path("exported/driver"), Path(__file__).with_name("driver_user.c")
    flags = ["-std=c99", "-Wall", "-Wextra", "-Werror", f"-I{folder}", "-o", "user"]
    subprocess.run(["gcc", *flags, program, *folder.glob("*.c"), "-lm"], check=True)
    lines = subprocess.check_output(["./user"], text=True).splitlines()
    return {
        "macros": _macros(folder / "c3po_config.h"),
        "printed": dict(line.split(":") for line in lines),
    }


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

"""Records a release. Run it with that release's Python:  record.py CHECKOUT TARGET_FOLDER

The lists hold what is new in the latest release. The records of earlier ones stay as they are, and
their keys say what was run.
"""

import json
import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
from contextlib import chdir
from pathlib import Path

import observe

COMMANDS = ["sim", "precode", "vectors", "check", "export", "synth", "tune", "ber"]
DESIGNS = ["--algo c3po", "--algo mrtq2", "--top axis", "--top chain"]
SHORT = "--formats h=9/6,hr=7/4,hz=5/2,r=11/4,f=5/4"

# The commands whose output is kept as stored.tar.xz. Later ones may use earlier ones' files.
STORED = [
    "tune -B8 -U2 --mod qpsk --passes 3 --stages 2 --trials 500 -o chain.json",
    "tune -B8 -U2 --iterations 2 --receiver block --block 16 --trials 500 -o tuned.json",
    "vectors -B4 -U2 --cases 1 -o sets/core",
    f"vectors -B6 -U3 --cases 2 --top chain --passes 1 --stages 4 {SHORT} --coe -o sets/chain",
    "vectors -B8 -U2 --cases 1 --schedule chain.json -o sets/tuned",
    "export -B4 -U2 --cases 1 --top axis --iterations 2 -o bundles/axis",
    "export -B6 -U2 --cases 1 --top chain --stages 2 --pad-streams -o bundles/chain",
]

LINK = "ber -B8 -U2 --mod qpsk --trials 320 --power 0 12 4"
RUNS = [
    "precode inputs/clean.npz --algo chain",
    "precode inputs/clean.npz --algo chain --model float --passes 3 --stages 2 --mod 16qam",
    "precode inputs/spreadsheet.csv -B8 -U2 --mod qpsk --algo chain --schedule chain.json",
    f"{LINK} --precoders chain,zf --schedule chain.json --receiver block --block 16",
    f"{LINK} --precoders chain:fixed,c3po:fixed --passes 1 --stages 3 {SHORT}",
    f"{LINK} --precoders c3po:axis,c3po --schedule tuned.json --correlation 0.9 --normalize none",
    "tune -B8 -U2 --mod qpsk --trials 300 --schedule chain.json --seed 2 -o again.json",
    "vectors -B4 -U2 --algo chain --mod 8psk --cases 2 -o out",
    "vectors -B4 -U2 --cases 0 --mod 64qam --iterations 3 -o out",
    "vectors --channels inputs/clean.npz --passes 4 -o out",
    "vectors -B4 -U2 --top mrtq --cases 1 -o out",
    "export -B4 -U2 --top axis --cases 1 -o bundle",
    "export -B8 -U2 --schedule chain.json --cases 1 -o bundle",
    "check sets bundles",
    "sim -B4 -U2 --top chain --passes 1 --only throughput --soak 2 --ports-only",
]

DRIVERS = [
    "-B12 -U4 --top axis --iterations 2",
    "-B6 -U2 --top chain --pad-streams",
    "-B8 -U2 --schedule chain.json",
]

MAKE = [
    "sim TOP=chain PASSES=3 STAGES=4 SOAK=2 PORTS_ONLY=1",
    "vectors ALGO=chain PASSES=3 STAGES=4",
    "export PASSES=3 STAGES=4 OUT=o",
    "check PORTS_ONLY=1",
    "ber PASSES=3 STAGES=4",
    "synth PASSES=3 STAGES=4 TARGET=ecp5 SEED=2",
]

MODULES = ["c3po_chain", "c3po_chain #(15, 3, 3, 4, 9, 6, 7, 4, 5, 2, 11, 5, 4)"]


def record(checkout, target):
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        assert [observe.command(line)[0] for line in STORED] == [0] * len(STORED)
        shutil.copytree(checkout / "examples" / "own_bench", "own_bench")
        with tarfile.open(target / "stored.tar.xz", "w:xz") as archive:
            for name in sorted(os.listdir()):
                archive.add(name)
        Path("inputs").symlink_to(observe.DATA / "inputs")
        parts = {
            "signatures": observe.signatures(),
            "bench signatures": observe.bench_signatures(),
            "chain": observe.chain_results(Path()),
            "flags": {name: observe.flags(name) for name in COMMANDS},
            "cases": {words: observe.case_names(words) for words in DESIGNS},
            "runs": {line: observe.run(line) for line in RUNS},
            "result files": observe.result_files(),
            "drivers": {words: observe.driver(words) for words in DRIVERS},
            "make": {line: observe.make(checkout, line) for line in MAKE},
            "modules": {instance: observe.module(checkout, instance) for instance in MODULES},
            "vectors": observe.vector_files(checkout),
        }
        warnings = subprocess.check_output([sys.executable, Path(__file__).with_name("warned.py")])
    blocks = [
        f"{json.dumps(part)}: {{\n"
        + ",\n".join(f" {json.dumps(key)}: {json.dumps(value)}" for key, value in items.items())
        + "\n}"
        for part, items in parts.items()
    ]
    (target / "observed.json").write_text("{\n" + ",\n".join(blocks) + "\n}\n")
    (target / "warnings.json").write_bytes(warnings)


if __name__ == "__main__":
    record(*(Path(word).resolve() for word in sys.argv[1:]))

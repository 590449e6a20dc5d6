"""Builds .venv for the Makefile, with the standard library alone: bootstrap.py [EXTRA].

It starts afresh when the checkout has moved, because a moved .venv would run the old sources.
"""

import fcntl
import hashlib
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"


def run(command: list[str], problem: str) -> None:
    done = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    if done.returncode:
        tail = "\n".join(done.stdout.decode(errors="replace").splitlines()[-15:])
        sys.exit(f"{tail}\nc3po: error: {problem}")


def is_current(stamp: Path, content: str) -> bool:
    return stamp.is_file() and stamp.read_text() == content


def main(extra: str = "") -> None:
    home, stamp = VENV / "c3po-home", VENV / f"c3po-installed{extra and '-'}{extra}"
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes()).hexdigest()
    # Two makes may share the checkout.
    with Path(__file__).open() as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (is_current(home, str(ROOT)) and (VENV / "bin" / "python").exists()):
            if sys.version_info < (3, 11):  # noqa: UP036
                sys.exit("c3po: error: Python 3.11 or later is needed; run make PYTHON=python3.11")
            # A .venv that the user made is used as it is.
            clear = ["--clear"] if home.exists() else []
            create = [sys.executable, "-m", "venv", *clear, str(VENV)]
            run(create, "could not create .venv; install Python's venv (Debian: python3-venv)")
            home.write_text(str(ROOT))
        if not is_current(stamp, wanted):
            target = f".[{extra}]" if extra else "."
            print(f"c3po: installing {target} into .venv", file=sys.stderr, flush=True)
            pip = [str(VENV / "bin" / "python"), "-m", "pip", "install", "--no-compile"]
            run([*pip, "--editable", target], "pip failed; check the network, then run make again")
            stamp.write_text(wanted)


if __name__ == "__main__":
    try:
        main(*sys.argv[1:])
    except KeyboardInterrupt:
        print("c3po: interrupted", file=sys.stderr)
        sys.exit(130)

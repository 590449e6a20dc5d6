import os
import shutil
import subprocess
from pathlib import Path
from unittest.mock import patch

from hypothesis import strategies as st

from c3po import Format, Formats
from c3po.designs.core.hardware import CoreHardware
from c3po.designs.core.model import CoreModel
from c3po.designs.mrtq.hardware import MrtqHardware
from c3po.designs.mrtq.model import MrtqModel

ROOT = Path(__file__).resolve().parents[1]
DATA = ROOT / "tests" / "data"
NARROW = "x=12/6,tau_x=12/10,h=9/6,mac_w=15/12,tree=16/13,w=13/9,mac_z=16/9,proj=11/6"


def edited_rtl(folder, file, old, new):
    """A copy of the RTL with one change."""
    copy = shutil.copytree(ROOT / "rtl", folder / "rtl copy")
    (path,) = copy.rglob(file)
    text = path.read_text()
    assert text.count(old) == 1, f"{old!r} is no longer in {file} exactly once"
    path.write_text(text.replace(old, new))
    return copy


def without_a_recording():
    """In this context a set has the random and the directed jobs alone, and is quick to make."""
    return patch("c3po_flow.vectors.regression.record", lambda *_: (None, []))


def script(path, text):
    path.write_text(f"#!/bin/sh\n{text}\n")
    path.chmod(0o755)
    return path


def shell(*command, cwd=ROOT, **variables):
    """Runs a program as a user would, without what an enclosing make or pytest has set."""
    env = {k: v for k, v in os.environ.items() if not k.startswith(("MAKE", "MFLAGS", "PYTEST"))}
    env = {k: str(v) for k, v in (env | variables).items() if v is not None}
    words = [str(word) for word in command]
    return subprocess.run(words, cwd=cwd, env=env, capture_output=True, text=True, timeout=1500)


def copy_checkout(target):
    """A repository that holds this work tree's files."""
    listed = shell("git", "ls-files", "--cached", "--others", "--exclude-standard").stdout
    for name in listed.splitlines():
        if (ROOT / name).is_file():
            (target / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, target / name)
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for command in (["init"], ["add", "."], [*identity, "commit", "-m", "Copy"]):
        assert shell("git", *command, cwd=target).returncode == 0
    return target


@st.composite
def any_formats(draw):
    def one(least_frac=0, most_frac=24, spare=None):
        frac = draw(st.integers(least_frac, min(most_frac, 24)))
        return Format(draw(st.integers(4 if spare is None else frac + spare, 24)), frac)

    h, tau_x, w = one(), one(), one()
    mac_w, mac_z = (one(max(h.frac + f.frac - 24, 0), h.frac + f.frac) for f in (tau_x, w))
    return Formats(one(), tau_x, h, mac_w, one(), w, mac_z, one(3, 22, spare=2))


def core(*size, **options):
    return CoreHardware(CoreModel(*size, **options))


def mrtq(*size):
    return MrtqHardware(MrtqModel(*size))

"""Schedule files: those in shipped/, and the user's."""

import json
import os
from dataclasses import asdict
from pathlib import Path
from typing import Any

from ...atomic import replacing
from ...errors import InputError, warn
from ...precoders.base import ScheduleSource
from .schedule import Schedule

KIND, VERSION = "c3po-schedule", 1
_FOLDER = Path(__file__).with_name("shipped")
# The modulation of the paper's plot for each B, for when none is named or has its own schedule.
_USUAL_MOD = {256: "16qam"}


def choose(source: ScheduleSource, B: int, U: int, mod: str | None) -> Schedule:
    """The schedule in a file, or the shipped one that "fast" or "fast-bpsk" means here."""
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"schedule is {source!r}; give a file's path, 'fast' or 'fast-bpsk'")
    path = _shipped(source, B, U, mod) if source in ("fast", "fast-bpsk") else Path(source)
    schedule, size = _read(path)
    if size != (B, U):
        raise InputError(
            f"{path} is for {size[0]}x{size[1]}, not {B}x{U}; run 'c3po tune' for this size"
        )
    if schedule.real_only and mod not in (None, "bpsk"):
        raise InputError(
            f"{source} ignores Im(w), which suits BPSK alone and not {mod}; use another"
        )
    return schedule


def save(schedule: Schedule, about: dict[str, Any], target: Path) -> None:
    """`about` has B and U, and whatever else is worth keeping with it."""
    fields = {"format": KIND, "format_version": VERSION, **asdict(schedule), **about}
    lines = (f" {json.dumps(name)}: {json.dumps(value)}" for name, value in fields.items())
    with replacing(target) as draft:
        draft.write_text("{\n" + ",\n".join(lines) + "\n}\n")


def _shipped(word: object, B: int, U: int, mod: str | None) -> Path:
    names = ["bpsk_real"] if word == "fast-bpsk" else [mod, _USUAL_MOD.get(B, "bpsk")]
    for name in names:
        if (path := _FOLDER / f"{B}x{U}_{name}.json").is_file():
            if word == "fast" and mod not in (None, name):
                warn(f"fast is tuned for {name} at this size; run 'c3po tune' for {mod}")
            return path
    pattern = "*_real.json" if word == "fast-bpsk" else "*.json"
    sizes = sorted(
        {file.name.partition("_")[0] for file in _FOLDER.glob(pattern)}, key=lambda s: (len(s), s)
    )
    raise InputError(f"{word} is shipped for {', '.join(sizes)}; run 'c3po tune' for {B}x{U}")


def _read(path: Path) -> tuple[Schedule, tuple[int, int]]:
    if not path.is_file():
        raise InputError(
            f"there is no schedule {str(path)!r}; give a file from 'c3po tune', or fast"
        )
    try:
        fields = json.loads(path.read_bytes())
        if (fields["format"], fields["format_version"]) != (KIND, VERSION):
            raise InputError(
                f"it is not a {KIND} of version {VERSION}; upgrade c3po if it is newer"
            )
        return Schedule.from_dict(fields), (fields["B"], fields["U"])
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except (ValueError, KeyError, TypeError, RecursionError) as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else error
        raise InputError(f"{path} is not a schedule ({cause}); make one with 'c3po tune'") from None

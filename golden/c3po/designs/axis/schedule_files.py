"""Schedule files: those in shipped/, and the user's."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

from ...errors import InputError, warn
from ...modulation import CONSTELLATIONS
from ...precoders import schedule_format
from ...precoders.schedule_format import ScheduleSource
from .schedule import Schedule

STREAM_KIND = schedule_format.Kind("c3po-schedule", shipped=("fast", "fast-bpsk"))
_FOLDER = Path(__file__).with_name("shipped")
# The modulation of the paper's plot for each B, for when none is named or has its own schedule.
_USUAL_MOD = {256: "16qam"}


def choose(source: ScheduleSource, B: int, U: int, mod: str | None) -> Schedule:
    """The schedule in a file, or the shipped one that "fast" or "fast-bpsk" means here."""
    path = _shipped(source, B, U, mod) if source in STREAM_KIND.shipped else Path(source)
    schedule = schedule_format.read(STREAM_KIND, path, B, U, Schedule.from_dict)
    if schedule.real_only and mod not in (None, "bpsk"):
        raise InputError(
            f"{source} ignores Im(w), which suits BPSK alone and not {mod}; use another"
        )
    return schedule


def depends_on_mod(source: ScheduleSource, B: int, U: int) -> bool:
    shipped = [mod for mod in CONSTELLATIONS if (_FOLDER / f"{B}x{U}_{mod}.json").is_file()]
    return source == "fast" and len(shipped) > 1


def save(schedule: Schedule, about: dict[str, Any], target: Path) -> None:
    schedule_format.save(STREAM_KIND, asdict(schedule) | about, target)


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

"""What the files of all kinds of schedule share: JSON with a kind, a version and a size."""

import json
import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar, TypeGuard, TypeVar

from ..errors import InputError
from ..options import Option
from ..outputs import writing

T = TypeVar("T")
VERSION = 1
ScheduleSource = str | os.PathLike[str]

SCHEDULE: Option[ScheduleSource | None] = Option(
    "schedule",
    None,
    "a file from 'c3po tune', or for the streaming core a shipped one, fast or fast-bpsk",
    str,
    metavar="FILE",
    doc='The path of a file from `tune`, or "fast" or "fast-bpsk" for a schedule that comes with'
    " the streaming core. It selects the core that it was tuned for. By default each core has"
    " its usual settings.",
)


@dataclass(frozen=True)
class Kind:
    """One design's kind of schedule. Each is made once, where that design declares it."""

    ALL: ClassVar[list["Kind"]] = []

    name: str  # a file's "format"
    shipped: tuple[str, ...] = ()  # words that stand for a file that comes with c3po

    def __post_init__(self) -> None:
        Kind.ALL.append(self)

    def takes(self, source: ScheduleSource | None) -> TypeGuard[ScheduleSource]:
        """A file of no known kind counts for all, so that it reaches a reader's message."""
        if source is None:
            return False
        if not isinstance(source, str | os.PathLike):
            words = " or ".join(repr(word) for kind in Kind.ALL for word in kind.shipped)
            raise InputError(f"schedule is {source!r}; give a file's path, {words}")
        owners = [kind for kind in Kind.ALL if source in kind.shipped]
        if not owners:
            name = _format_of(Path(source))
            owners = [kind for kind in Kind.ALL if kind.name == name]
        return self in owners or not owners


def _format_of(path: Path) -> object:
    with suppress(OSError, ValueError, KeyError, TypeError, RecursionError):
        return path.is_file() and json.loads(path.read_bytes())["format"]
    return None


def save(kind: Kind, fields: dict[str, Any], target: Path) -> None:
    """`fields` has B and U, the schedule, and whatever else is worth keeping with it."""
    fields = {"format": kind.name, "format_version": VERSION, **fields}
    lines = (f" {json.dumps(name)}: {json.dumps(value)}" for name, value in fields.items())
    with writing(target) as draft:
        draft.write_text("{\n" + ",\n".join(lines) + "\n}\n")


def read(kind: Kind, path: Path, B: int, U: int, parse: Callable[[dict[str, Any]], T]) -> T:
    if not path.is_file():
        raise InputError(
            f"there is no schedule {str(path)!r}; give a file from 'c3po tune', or fast"
        )
    try:
        fields = json.loads(path.read_bytes())
        if (fields["format"], fields["format_version"]) != (kind.name, VERSION):
            raise InputError(
                f"it is not a {kind.name} of version {VERSION}; upgrade c3po if it is newer"
            )
        schedule, size = parse(fields), (fields["B"], fields["U"])
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except (ValueError, KeyError, TypeError, RecursionError) as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else error
        raise InputError(f"{path} is not a schedule ({cause}); make one with 'c3po tune'") from None
    if size != (B, U):
        raise InputError(
            f"{path} is for {size[0]}x{size[1]}, not {B}x{U}; run 'c3po tune' for this size"
        )
    return schedule

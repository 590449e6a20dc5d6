"""Child processes and temporary folders, which must not outlive a command that is interrupted.

Ctrl-C unwinds only the main thread, so what the other threads hold is listed here.
"""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import TypeVar

T = TypeVar("T")
_lock = threading.Lock()
_releases: list[Callable[[], object]] = []


@contextmanager
def holding(make: Callable[[], T], release: Callable[[T], object]) -> Iterator[T]:
    """Yields what `make` returns. `release` may be called twice for it."""
    with _lock:
        held = make()
        _releases.append(undo := partial(release, held))
    try:
        yield held
    finally:
        undo()
        _releases.remove(undo)


def release_for_good() -> None:
    """Just before the process ends. From here on, a thread that would make more waits for ever."""
    _lock.acquire()
    for undo in _releases[::-1]:
        with suppress(OSError):
            undo()

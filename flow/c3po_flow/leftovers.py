"""Child processes and temporary folders, which must not outlive a command that is interrupted.

Ctrl-C unwinds only the main thread, so what the other threads hold is listed here.
"""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from typing import TypeVar

T = TypeVar("T")
_lock = threading.Lock()
_releases: list[Callable[[], object]] = []


@contextmanager
def holding(make: Callable[[], T], release: Callable[[T], object]) -> Iterator[T]:
    """Yields what `make` returns. `release` may be called twice for it."""
    with ExitStack() as stack:
        with _signals_deferred(), _lock:
            held = make()
            _releases.append(undo := partial(release, held))
            stack.callback(_releases.remove, undo)
            stack.callback(undo)
        yield held


@contextmanager
def _signals_deferred() -> Iterator[None]:
    """An interrupt in the middle of starting a process would leave it running, and unlisted."""
    heard: list[int] = []
    before = {
        number: signal.signal(number, lambda received, _: heard.append(received))
        for number in (signal.SIGINT, signal.SIGTERM)
        if threading.current_thread() is threading.main_thread()
        and callable(signal.getsignal(number))
    }
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
        for received in heard[:1]:
            signal.raise_signal(received)


def release_for_good() -> None:
    """Just before the process ends. From here on, a thread that would make more waits for ever."""
    _lock.acquire()
    for undo in _releases[::-1]:
        with suppress(OSError):
            undo()

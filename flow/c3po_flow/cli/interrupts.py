"""Ends the command's process soon after Ctrl-C, whatever its threads are doing.

Python would wait for every thread, and hears of a signal only when compiled code returns to it.
"""

import os
import signal
import threading
import time
from collections.abc import Collection
from contextlib import suppress
from typing import NoReturn

from ..leftovers import release_for_good

MESSAGE, STATUS = "c3po: interrupted", 130
GRACE_S = 1.0  # for the main thread to unwind, and to remove a file that it was writing


def end_process() -> NoReturn:
    """If two threads call it, the second waits for the end."""
    try:
        release_for_good()
        os.write(2, f"{MESSAGE}\n".encode())
    finally:
        os._exit(STATUS)  # also after a second Ctrl-C


def start_watchdog(signals: Collection[int]) -> None:
    """A thread that ends the process if the main thread has not, soon after one of the signals."""
    heard, wake = os.pipe()
    os.set_blocking(wake, False)

    def watch() -> None:
        while os.read(heard, 1)[0] not in signals:
            pass
        time.sleep(GRACE_S)
        end_process()

    with suppress(RuntimeError):  # a command that needs no other thread can do without
        threading.Thread(target=watch, daemon=True).start()
        signal.set_wakeup_fd(wake)

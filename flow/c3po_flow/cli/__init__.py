"""The `c3po` command: its start, and how it ends after an interrupt or an unforeseen error."""

# Nothing slow is imported until Ctrl-C can be answered.
import os
import signal
import sys

from .interrupts import MESSAGE, STATUS, end_process, start_watchdog


def _explained(error: Exception) -> str:
    import traceback

    frames = traceback.extract_tb(error.__traceback__)
    problem = f"{type(error).__name__}: {' '.join(str(error).split())[:300]}"
    if isinstance(error, ImportError) or any(frame.name == "<module>" for frame in frames):
        return f"a library does not load ({problem}); reinstall it, or unset its variables"
    return f"unexpected {problem}, in {frames[-1].filename}:{frames[-1].lineno}; please report it"


def main(argv: list[str] | None = None) -> int:
    """Without `argv` it is the program itself, and may end the process."""
    events: list[str] = []
    owns_process = argv is None

    def interrupt(*_: object) -> None:
        if not events:
            # There is nothing to tidy yet, and an import may swallow or garble an exception.
            end_process()
        events.append("interrupted")
        if owns_process:
            # In a callback from compiled code the exception is lost, and Python would print it.
            sys.unraisablehook = lambda _: None
        raise KeyboardInterrupt

    heeded = [n for n in (signal.SIGINT, signal.SIGTERM) if signal.getsignal(n) != signal.SIG_IGN]
    previous = {number: signal.signal(number, interrupt) for number in heeded}
    if owns_process:
        start_watchdog(heeded)
    # The work is spread over threads of our own. OpenBLAS's would only be more that can fail.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        from .dispatch import dispatch

        return dispatch(sys.argv[1:] if argv is None else argv, lambda: events.append("loaded"))
    except BaseException as error:
        if "interrupted" in events or isinstance(error, KeyboardInterrupt):
            if owns_process:
                end_process()
            print(MESSAGE, file=sys.stderr)
            return STATUS
        if not owns_process or not isinstance(error, Exception):
            raise
        # Python itself would exit with 1, which says that a check failed.
        print(f"c3po: error: {_explained(error)}", file=sys.stderr)
        return 2
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)

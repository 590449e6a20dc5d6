"""The `c3po` command. Exit status: 0 passed, 1 a check failed, 2 bad input or a missing tool."""

# Nothing slow is imported until Ctrl-C can be answered.
import os
import signal
import sys

COMMANDS = {
    "sim": "run the RTL regression against the golden model",
    "precode": "precode your own channels and symbols",
    "vectors": "write a set of test vectors",
    "check": "replay stored vector sets on the model, and on the RTL",
    "export": "write a stand-alone bundle for Vivado",
    "synth": "measure area and timing with Yosys and nextpnr",
    "tune": "search a schedule for the streaming core",
    "ber": "simulate error rates against transmit power",
}


def main(argv: list[str] | None = None) -> int:
    events: list[str] = []

    def interrupt(*_: object) -> None:
        if not events:
            # There is nothing to tidy yet, and an import may swallow or garble an exception.
            os.write(2, b"c3po: interrupted\n")
            os._exit(130)
        events.append("interrupted")
        raise KeyboardInterrupt

    heeded = [n for n in (signal.SIGINT, signal.SIGTERM) if signal.getsignal(n) != signal.SIG_IGN]
    previous = {number: signal.signal(number, interrupt) for number in heeded}
    # The work is spread over threads of our own. OpenBLAS's would only be more that can fail.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        from .dispatch import dispatch

        return dispatch(sys.argv[1:] if argv is None else argv, lambda: events.append("loaded"))
    except BaseException as error:
        if "interrupted" not in events and not isinstance(error, KeyboardInterrupt):
            raise
        print("c3po: interrupted", file=sys.stderr)
        return 130
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)

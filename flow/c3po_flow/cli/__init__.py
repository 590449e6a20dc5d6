"""The `c3po` command. Exit status: 0 passed, 1 a check failed, 2 bad input or a missing tool."""

import argparse
import importlib
import signal
import sys
import warnings
from collections.abc import Sequence
from typing import NoReturn

import c3po
from c3po.errors import Difference

from ..tools import ToolError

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


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise c3po.InputError(f"{message}; see '{self.prog} --help'")


def _parse(argv: Sequence[str]) -> argparse.Namespace:
    parser = Parser(prog="c3po", description=__doc__, allow_abbrev=False)
    parser.add_argument("--version", action="version", version=f"c3po {c3po.__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        # Only the chosen command pays for its imports.
        if argv and argv[0] == name:
            module = importlib.import_module(f".{name}", __package__)
            module.add_arguments(command)
            command.add_argument("--json", action="store_true", help="print the result as JSON")
            command.set_defaults(run=module.run)
    return parser.parse_args(argv)


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    print(f"c3po: warning: {message}", file=sys.stderr)


def main(argv: Sequence[str] | None = None) -> int:
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", c3po.QuantizationWarning)
            warnings.showwarning = _show_warning
            args = _parse(sys.argv[1:] if argv is None else argv)
            return int(args.run(args))
    except Difference as difference:
        print(f"c3po: FAIL: {difference}", file=sys.stderr)
        return 1
    except (c3po.InputError, ToolError) as error:
        print(f"c3po: error: {error}", file=sys.stderr)
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        cause = error.strerror or error
        print(f"c3po: error: {place}{cause}; check the path and its permissions", file=sys.stderr)
    except MemoryError:
        print("c3po: error: out of memory; use smaller sizes or fewer cases", file=sys.stderr)
    except KeyboardInterrupt:
        print("c3po: interrupted", file=sys.stderr)
        return 130
    finally:
        signal.signal(signal.SIGTERM, previous)
    return 2

"""python -m c3po_dev.signoff [--quick] [PART ...]"""

import argparse
import re
import subprocess
import sys
import time
from collections.abc import Callable

from c3po_flow import verilog
from c3po_flow.tools import ToolError

from ..checks import Finding, by_design
from . import coverage, formal, mutation, reruns


def _tests(*selection: str) -> Callable[[bool], Finding]:
    def run(_quick: bool) -> Finding:
        command = [sys.executable, "-m", "pytest", "-q", "-n", "auto", *selection]
        done = subprocess.run(command, cwd=verilog.ROOT, capture_output=True, text=True)
        passed = re.search(r"(\d+) passed", done.stdout)
        failures = re.findall(r"^(?:FAILED|ERROR) .*", done.stdout, re.M) or ["pytest failed"]
        return Finding(f"{passed[1] if passed else 0} tests", failures if done.returncode else [])

    return run


PARTS: dict[str, Callable[[bool], Finding]] = {
    "coverage": coverage.run,
    **{name: run for checks in by_design().values() for name, run in checks.parts.items()},
    "formal": formal.run,
    "four-state": reruns.four_state,
    "power-up": reruns.power_up,
    "breadth": reruns.breadth,
    "properties": _tests(
        *(f"tests/golden/test_{n}.py" for n in ("formats", "kernel", "text", "round_trips"))
    ),
    "faults": _tests("tests/flow/test_faults.py", "tests/flow/test_environment.py"),
    "heavy": _tests("-m", "signoff", "--dist", "worksteal"),
    "mutation": mutation.run,  # last, as the longest by far
}
# CI runs the first two among its tests, and lighter tests of each kind that the third has.
AMONG_THE_TESTS = ("properties", "faults", "heavy")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="a sample of each part, for CI")
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    args = parser.parse_args()
    if unknown := set(args.parts) - set(PARTS):
        parser.error(f"there is no part {unknown.pop()!r}; choose from {', '.join(PARTS)}")
    failed = False
    usual = [part for part in PARTS if not (args.quick and part in AMONG_THE_TESTS)]
    for name in args.parts or usual:
        start = time.monotonic()
        try:
            finding = PARTS[name](args.quick)
        except ToolError as error:
            finding = Finding("could not run", [str(error)])
        failed |= bool(finding.problems)
        verdict, seconds = "FAIL" if finding.problems else "ok", time.monotonic() - start
        lines = [f"{name:<11} {verdict:<4} {finding.summary} ({seconds:.0f} s)"]
        print(
            "\n".join(lines + [f"{'':<17}{text}" for text in finding.notes + finding.problems]),
            flush=True,
        )
    print("FAIL" if failed else "PASS" + " (of a sample)" * bool(args.quick or args.parts))
    return int(failed)


if __name__ == "__main__":  # and not in a process that it has started
    raise SystemExit(main())

"""`c3po sim`."""

import argparse
import shlex
import sys
from pathlib import Path

from c3po import stimulus
from c3po.config import Config
from c3po.errors import require_choice
from c3po.modulation import CONSTELLATIONS, modulation_name

from ..regression import Report, run_regression
from . import options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_design(parser)
    options.add_iterations(parser)
    options.add_seed(parser)
    parser.add_argument(
        "--mod", type=options.checked(modulation_name), help="one modulation (default: all five)"
    )
    parser.add_argument(
        "--cases",
        type=options.whole(0, 10_000),
        default=5,
        help="random channels, besides the directed cases (default %(default)s)",
    )
    parser.add_argument("--only", metavar="CASE", help="run just this case")
    parser.add_argument("--waves", action="store_true", help="write a VCD file")
    parser.add_argument("--junit", type=Path, metavar="FILE", help="write a JUnit report")
    options.add_simulator(parser)


def _cases(args: argparse.Namespace, config: Config) -> list[stimulus.Case]:
    mods = [args.mod] if args.mod else list(CONSTELLATIONS)
    cases = stimulus.random_cases(config, args.seed, mods, args.cases, args.iterations)
    cases += stimulus.directed_cases(config, args.seed)
    if args.only is not None:
        require_choice("--only", args.only, [case.name for case in cases])
    return [case for case in cases if args.only in (None, case.name)]


def _reproduce(args: argparse.Namespace, config: Config, case: str) -> str:
    """The command for one case with waveforms: every option that is not at its default."""
    reference = argparse.ArgumentParser()
    add_arguments(reference)
    chosen = vars(args) | {"B": config.B, "U": config.U, "only": case, "junit": None}
    script = Path(sys.argv[0]).name == "c3po"
    words = [sys.argv[0]] if script else [sys.executable, "-m", "c3po_flow"]
    words.append("sim")
    for name, default in vars(reference.parse_args([])).items():
        if name != "waves" and chosen[name] != default:
            flag = "-" + name if len(name) == 1 else "--" + name.replace("_", "-")
            words += [flag, str(chosen[name])]
    return shlex.join([*words, "--waves"])


def _summary(config: Config, report: Report, reproduce: str | None) -> str:
    passed = sum(outcome.passed for outcome in report.outcomes)
    lines = [
        f"{config.algo} {config.B}x{config.U} under {report.simulator}",
        f"  cases passed          {passed} of {len(report.outcomes)} ({report.jobs} jobs)",
        f"  cycles compared       {report.cycles}",
        f"  cycles per iteration  {report.cycles_per_iteration or 'not measured'}"
        f" (expected {config.cycles_per_iteration})",
    ]
    extras = {"waveforms": report.waves, "log": report.log, "reproduce": reproduce}
    lines += [f"  {name:<20}  {value}" for name, value in extras.items() if value]
    return "\n".join([*lines, "PASS" if report.passed else f"FAIL: {report.failure}"])


def run(args: argparse.Namespace) -> int:
    if args.junit:
        # A report from an earlier run must not outlive a run that fails to start.
        args.junit.unlink(missing_ok=True)
    config = options.config(args)
    report = run_regression(
        config,
        _cases(args, config),
        options.simulator(args),
        seed=args.seed,
        rtl_dir=args.rtl_dir,
        waves=args.waves,
        junit=args.junit,
        timeout=args.timeout,
    )
    failed = [outcome.name for outcome in report.outcomes if not outcome.passed]
    reproduce = _reproduce(args, config, failed[0]) if failed else None
    result = {
        "passed": report.passed,
        "B": config.B,
        "U": config.U,
        "cases": len(report.outcomes),
        "cycles_compared": report.cycles,
        "cycles_per_iteration": report.cycles_per_iteration,
        "failure": report.failure,
        "reproduce": reproduce,
        "waves": report.waves and str(report.waves),
    }
    options.report(args, result, _summary(config, report, reproduce))
    return 0 if report.passed else 1

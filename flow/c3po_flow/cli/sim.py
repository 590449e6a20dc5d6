"""`c3po sim`."""

import argparse
import shlex
import sys
from pathlib import Path

from c3po.designs.hardware import Hardware
from c3po.designs.tunable import Tunable
from c3po.errors import require_choice
from c3po_tb.bench import bench_for
from c3po_tb.jobs import Case

from ..sim.regression import Report, run_regression
from . import case_options, options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    case_options.add_arguments(parser)
    parser.add_argument(
        "--only", metavar="CASE", help="run just this case; a wrong name lists them"
    )
    parser.add_argument(
        "--soak",
        type=options.whole(1, 10**6),
        default=1,
        metavar="N",
        help="make the soak N times as long",
    )
    parser.add_argument("--waves", action="store_true", help="write a VCD file")
    parser.add_argument(
        "--junit", type=options.output_file(".xml"), metavar="FILE", help="write a JUnit report"
    )
    options.add_force(parser)
    options.add_simulator(parser)


def _spare(
    args: argparse.Namespace, design: Hardware, channels: list[Case], case: str
) -> list[str]:
    """The options that do nothing if just this case runs."""
    names = ["soak"] * (case not in bench_for(design).SOAKED)
    if channels and case not in [channel.name for channel in channels]:
        names += case_options.for_channels(args, design)
        names += ["cases"] * (args.channels is None)  # it may be what makes a large file fit
    return names


def _reproduce(args: argparse.Namespace, design: Hardware, case: str, spare: list[str]) -> str:
    changes = dict.fromkeys(spare) | {
        "B": design.B,
        "U": design.U,
        "only": case,
        "junit": None,
        "waves": True,
    }
    script = Path(sys.argv[0]).name == "c3po"
    program = [sys.argv[0]] if script else [sys.executable, "-m", "c3po_flow"]
    return shlex.join([*program, "sim", *case_options.spelled_out(args, add_arguments, **changes)])


def _schedule(args: argparse.Namespace, design: Hardware) -> str | None:
    if not isinstance(design.model, Tunable):
        return None
    return f"{args.schedule or design.model.UNTUNED}, {design.model.schedule_length}"


def _summary(
    args: argparse.Namespace, design: Hardware, report: Report, reproduce: str | None
) -> str:
    passed = sum(outcome.passed for outcome in report.outcomes)
    lines = [
        f"{design} under {report.simulator}" + ", at its ports only" * args.ports_only,
        f"  cases passed          {passed} of {len(report.outcomes)} ({report.jobs} jobs)",
        f"  cycles compared       {report.cycles}",
        f"  cycles per iteration  {report.cycles_per_iteration or 'not measured'}"
        f" (expected {design.cycles_per_iteration})",
    ]
    whose = "the waveforms" if report.waves else "the waveforms that this command writes"
    extras = {
        "schedule": _schedule(args, design),
        f"cycles per {design.JOB}": report.cycles_per_vector,
        "latency": report.latency,
        "waveforms": report.waves,
        "log": report.log,
        "reproduce": reproduce,
        "look at": report.mismatch and f"{report.failure_time_ns:.12g} ns in {whose}",
        "last on the ports": f"\n{'':<24}".join(report.last_events),
    }
    lines += [f"  {name:<20}  {value}" for name, value in extras.items() if value]
    return "\n".join([*lines, "PASS" if report.passed else f"FAIL: {report.failure}"])


def run(args: argparse.Namespace) -> int:
    options.require_outputs(args, args.junit)
    if args.junit:
        # A report from an earlier run must not outlive a run that fails to start.
        args.junit.unlink(missing_ok=True)
    design, channels = case_options.choose(args)
    bench = bench_for(design)
    cases = [*channels, *bench.directed_cases(args.seed), *bench.scripted_cases()]
    if args.only is not None:
        require_choice("--only", args.only, [case.name for case in cases])
        spare = _spare(args, design, channels, args.only)
        options.warn_of_spare(args, spare, f"the case {args.only} does not depend on it")
    report = run_regression(
        design,
        [case for case in cases if args.only in (None, case.name)],
        options.simulator(args),
        seed=args.seed,
        soak=args.soak,
        ports_only=args.ports_only,
        rtl_dir=args.rtl_dir,
        waves=args.waves,
        junit=args.junit,
        timeout=args.timeout,
    )
    failed = [outcome.name for outcome in report.outcomes if not outcome.passed]
    reproduce = None
    if failed:
        reproduce = _reproduce(args, design, failed[0], _spare(args, design, channels, failed[0]))
    streaming = {f"cycles_per_{design.JOB}": report.cycles_per_vector, "latency": report.latency}
    result = {
        "passed": report.passed,
        "B": design.B,
        "U": design.U,
        "cases": len(report.outcomes),
        "cycles_compared": report.cycles,
        "cycles_per_iteration": report.cycles_per_iteration,
        **(streaming if design.cycles_per_vector else {}),
        "schedule": _schedule(args, design),
        "ports_only": args.ports_only,
        "failure": report.failure,
        "failure_time_ns": report.failure_time_ns,
        "last_events": report.last_events,
        "reproduce": reproduce,
        "waves": report.waves and str(report.waves),
    }
    options.report(args, result, _summary(args, design, report, reproduce))
    return 0 if report.passed else 1

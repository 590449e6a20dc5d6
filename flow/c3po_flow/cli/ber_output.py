"""Error rates as text, JSON and CSV."""

import csv
import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

import c3po
from c3po.atomic import replacing
from c3po.link.statistics import Curve, ErrorRates, Interval

FORMAT_VERSION = 1
SUFFIXES = (".json", ".csv")


def as_json(rates: ErrorRates) -> dict[str, Any]:
    header = {"format": "c3po-ber", "format_version": FORMAT_VERSION, "c3po": c3po.__version__}
    return header | asdict(rates)


def save(rates: ErrorRates, target: Path) -> None:
    with replacing(target) as draft, draft.open("w", newline="", encoding="utf-8") as file:
        if target.suffix.lower() == ".json":
            json.dump(as_json(rates), file, indent=1, allow_nan=False)
            return
        # The settings are columns, so that any CSV reader takes the file and files can be joined.
        settings = {"format_version": FORMAT_VERSION, **rates.settings}
        writer = csv.writer(file)
        writer.writerow(["precoder", "power_db", "ber", "ser", "evm", *settings])
        for curve in rates.curves:
            for row in zip(curve.power_db, curve.ber, curve.ser, curve.evm, strict=True):
                writer.writerow([curve.precoder, *row, *map(_inert, settings.values())])


def _inert(value: object) -> object:
    """A spreadsheet would run text that starts like a formula."""
    value = json.dumps(value) if isinstance(value, dict) else value
    return f"'{value}" if isinstance(value, str) and value.lstrip()[:1] in tuple("=+-@") else value


def table(rows: list[list[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
    return "\n".join(lines)


def with_interval(value: float | None, interval: Interval | None, digits: int = 2) -> str:
    if value is None:
        return "-"
    return f"{value:.{digits}f}" + (f" +-{interval[1] - value:.{digits}f}" if interval else "")


def summary(rates: ErrorRates) -> str:
    rows = [
        ["precoder", "1% BER", "0.1% BER", "loss at 1%", "loss at 0.1%", "saturations", "wraps"]
    ]
    rows += [_summary_row(curve) for curve in rates.curves]
    title = "{B}x{U} {mod}, {trials} trials, {iterations} iterations".format(**rates.settings)
    if schedule := rates.settings["schedule"]:
        title += f" ({len(schedule['tau'])} in the schedule)"
    note = "Transmit power in dB, with 95% intervals; '-' is not crossed within the powers run."
    return f"{title}\n{table(rows)}\n{note}"


def _summary_row(curve: Curve) -> list[str]:
    losses = [
        with_interval(curve.loss_at_1pct_db, curve.loss_at_1pct_ci_db, 3),
        with_interval(curve.loss_at_0p1pct_db, curve.loss_at_0p1pct_ci_db),
    ]
    return [
        curve.precoder,
        with_interval(curve.power_at_1pct_db, curve.power_at_1pct_ci_db),
        with_interval(curve.power_at_0p1pct_db, curve.power_at_0p1pct_ci_db),
        *(losses if curve.loss_against else ["", ""]),
        *(" ".join(f"{k}:{n}" for k, n in c.items()) for c in (curve.saturations, curve.wraps)),
    ]


def ber_table(rates: ErrorRates) -> str:
    rows = [["BER at dB", *(curve.precoder for curve in rates.curves)]]
    for i, power in enumerate(rates.curves[0].power_db):
        rows.append([f"{power:g}", *(f"{curve.ber[i]:.2e}" for curve in rates.curves)])
    return table(rows)

"""What the three import commands share."""

from argparse import ArgumentParser
from collections.abc import Iterable, Mapping
from dataclasses import fields, replace
from datetime import datetime
from pathlib import Path
from typing import Any

from drives.errors import InputError
from drives.figures import localize
from inventory.common.commands import LineshaftCommand
from inventory.condition.helpers import Team
from inventory.condition.turns import finish_stale
from inventory.imports.batches import import_file
from inventory.imports.models import Kind
from inventory.imports.plan import COUNTED_FORMS, METER_DROPS, Plan
from inventory.logs.reading import ReadOptions
from inventory.logs.reading.text import key
from inventory.plant.models.services import remember_many

_MOST_SKIPPED = 20


class ImportCommand(LineshaftCommand):
    kind: str

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE")
        parser.add_argument("--timezone", metavar="ZONE", help="of times that name none; else the plant's")
        parser.add_argument("--date-order", choices=["dmy", "mdy", "ymd"])
        parser.add_argument("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark: . or ,")
        parser.add_argument("--encoding", help="such as cp1252")
        parser.add_argument("--sheet", help="of a workbook, or a file in a zip")
        if self.kind != Kind.REGISTER:
            forms = "[TIME=]" + "|".join(METER_DROPS)
            why = "why an hour meter falls or leaps: at one time, or wherever it does"
            parser.add_argument("--meter-drop", action="append", metavar=forms, help=why)

    def plan(self, options: Mapping[str, Any]) -> Plan:
        return with_flags(Plan(), options)

    def handle(self, *args: Any, **options: Any) -> None:
        path = Path(options["file"])
        remember_many()
        with Team() as team:
            report, batch = import_file(self.kind, path, self.plan(options), team=team)
            finish_stale(team)  # many drives are otherwise left to a worker, and none may be running
        for warning in report.warnings:
            self.warn(warning)
        for row, column, text in report.skipped[:_MOST_SKIPPED]:
            self.stderr.write(f"  skipped row {row}, {column}: {text!r}", style_func=str)
        if (more := report.skipped_count - _MOST_SKIPPED) > 0:
            self.stderr.write(f"  and {more:,} more; the import's page lists further ones", style_func=str)
        for line in report.understood:
            self.stderr.write(localize(line), style_func=str)
        for number, title, problem in report.problems:
            self.stderr.write(localize(f"Skipped row {number}, column “{title}”: {problem}"), style_func=str)
        self.report = report
        for line in report.results:
            self.stdout.write(localize(line))
        done = f"Imported {batch} as batch {batch.pk}." if batch else "Nothing is new, so nothing was stored."
        self.stdout.write(done)


def with_flags(plan: Plan, options: Mapping[str, Any]) -> Plan:
    def given(names: Iterable[str]) -> dict[str, Any]:
        return {name: options[name] for name in names if options.get(name)}

    named = [pair.partition("=")[0].rpartition(":")[2] for pair in options.get("map") or ()]
    if "hourmeter" in map(key, [*named, options.get("channel") or ""]):
        plan = replace(plan, hours="meter")
    return replace(
        plan,
        options=replace(plan.options, **given(field.name for field in fields(ReadOptions))),
        meter_drops=dict(map(_meter_drop, options.get("meter_drop") or ())),
        **given(("max_gap", "running_above", "on_change", *COUNTED_FORMS, "confirmed")),
    )


def _meter_drop(written: str) -> tuple[str, str]:
    when, _, answer = written.rpartition("=")
    try:
        return when and f"{datetime.fromisoformat(when.strip()):%Y-%m-%d %H:%M}", answer.strip()
    except ValueError:
        raise InputError(f"--meter-drop: “{when}” is not a time. Write it like 2026-03-01 06:00.") from None

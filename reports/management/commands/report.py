from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from inventory.plant.commands import LineshaftCommand
from inventory.plant.models import Drive
from reports.content.freezing import DOCUMENTS, as_text, freeze
from reports.rendering import render


class Command(LineshaftCommand):
    help = "Writes a PDF report."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("kind", choices=list(DOCUMENTS))
        parser.add_argument("subject", metavar="TAG")
        parser.add_argument("-o", "--output", required=True, type=Path, metavar="FILE")
        parser.add_argument("--units", choices=["si", "us"], default="si")

    def handle(self, *, kind: str, subject: str, output: Path, units: Any, **options: Any) -> None:
        rendered = render(as_text(freeze(kind, Drive.objects.tagged(subject), units)))
        if rendered.missing_font:
            self.warn(rendered.missing_font)
        output.write_bytes(rendered.pdf)

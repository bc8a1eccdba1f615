from argparse import ArgumentParser
from typing import Any

from django.core.management.base import CommandError

from inventory.common.commands import LineshaftCommand
from inventory.condition.models import Condition, Flag
from inventory.condition.refresh import full_run_ids, refresh
from inventory.condition.signals import gather_samples


class Command(LineshaftCommand):
    help = "Merges live samples, brings stored condition and flags up to date, and queues alerts."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--full", action="store_true", help="read every month of every log again")

    def handle(self, *args: Any, full: bool, **options: Any) -> None:
        gather_samples.send(None)
        drive_ids = full_run_ids()
        refresh(drive_ids, reuse=not full)
        now, soon = (Flag.objects.open().filter(level=level).count() for level in ("now", "soon"))
        self.stdout.write(f"Drives assessed: {len(drive_ids)}. Open flags: {now} now, {soon} soon.")
        if failed := Condition.objects.exclude(error="").values_list("drive__tag", "error"):
            raise CommandError("\n".join(f"{tag} could not be assessed: {error}" for tag, error in failed))

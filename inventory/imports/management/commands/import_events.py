from argparse import ArgumentParser

from inventory.imports.commands import ImportCommand, add_meter_drop
from inventory.imports.models import Kind


class Command(ImportCommand):
    help = "Adds readings and work done, from a file with the columns tag, time, event, value and note."
    kind = Kind.EVENTS

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        add_meter_drop(parser)

from inventory.imports.commands import ImportCommand
from inventory.imports.models import Kind


class Command(ImportCommand):
    help = "Adds or updates drives by tag, from a file with a row for each."
    kind = Kind.REGISTER

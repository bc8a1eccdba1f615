"""The mechanics of belt, chain and rope drives. Needs neither Django nor a database."""

from drives.analysis import Analysis
from drives.errors import InputError, SpecError
from drives.kinds import analyze

__all__ = ["Analysis", "InputError", "SpecError", "analyze"]

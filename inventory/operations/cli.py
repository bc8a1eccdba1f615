"""The `lineshaft` command, which is also `python manage.py`."""

import atexit
import gc
import os
import sys
from contextlib import AbstractContextManager, nullcontext, suppress
from pathlib import Path
from typing import TYPE_CHECKING

from inventory.common.garbage import keep_what_is_loaded

if TYPE_CHECKING:
    from django.core.management import BaseCommand

_TEXT_FILES = (".csv", ".tsv", ".txt", ".gz")
_WORTH_A_HEAD_START = 4_000_000  # bytes


def run() -> None:
    """As the whole program. After a success it skips taking every module apart, a twentieth of a short run."""
    succeeded = False

    @atexit.register  # first, so that it is called last
    def leave() -> None:
        if succeeded:
            with suppress(AttributeError, OSError, ValueError):  # a closed stream is left to Python
                sys.stdout.flush()
                sys.stderr.flush()
                os._exit(0)

    main()
    succeeded = True


def main() -> None:
    gc.disable()  # until the command is loaded
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # no matrix here is large, and its idle threads spin
    with _head_start(sys.argv[1:]):
        _execute()


def _head_start(arguments: list[str]) -> AbstractContextManager[None]:
    """Django takes as long to load as a large log does to read, so the two go on together."""
    for path in map(Path, arguments[1:] if arguments[:1] == ["import_log"] else ()):
        with suppress(OSError):
            if path.suffix.lower() in _TEXT_FILES and path.stat().st_size > _WORTH_A_HEAD_START:
                from inventory.logs.reading.head_start import head_start

                return head_start(path)
    return nullcontext()


def _execute() -> None:
    from django.core.management import ManagementUtility
    from django.db import DatabaseError

    class Utility(ManagementUtility):
        def fetch_command(self, subcommand: str) -> "BaseCommand":
            command = super().fetch_command(subcommand)
            keep_what_is_loaded()
            return command

    try:
        Utility(sys.argv).execute()
    except DatabaseError as error:  # from one of Django's own commands, such as migrate
        if "--traceback" in sys.argv:
            raise
        from inventory.common.database_trouble import explain

        sys.exit(explain(error))

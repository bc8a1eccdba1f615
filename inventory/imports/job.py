"""What the log, events and register importers are given, and what they hand back."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple, TypedDict

from drives.errors import InputError
from inventory.accounts.models import User
from inventory.common.wording import counted
from inventory.condition.helpers import Team
from inventory.imports.plan import Plan
from inventory.logs.reading import Question
from inventory.plant.models import Drive, DriveQuerySet

_MOST_IN_A_MESSAGE = 200


@dataclass(frozen=True)
class ImportJob:
    path: Path
    name: str
    plan: Plan
    user: User | None = None  # who is held to their areas
    is_preview: bool = False
    progress: Callable[[float], None] = lambda share: None
    team: Team | None = None  # only a command has one

    @property
    def drives(self) -> DriveQuerySet:
        return Drive.objects.visible_to(self.user) if self.user else Drive.objects.all()


class RowProblem(NamedTuple):
    row: int | None  # as a spreadsheet shows it; None for a whole column
    column: str
    message: str


class CellToMend(TypedDict):
    field: str
    title: str
    text: str
    problem: str  # empty for the sound cells beside a bad one
    choices: list[str]


class RowToMend(TypedDict):
    number: int
    tag: str
    cells: list[CellToMend]


@dataclass
class ImportReport:
    """What an import did, or would do. Its texts may hold figure marks."""

    changed: bool = False
    rows: int = 0
    results: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)  # what must be confirmed
    skipped_count: int = 0
    skipped: list[list[int | str]] = field(
        default_factory=list
    )  # the first few hundred, as row, column and text
    details: list[dict[str, Any]] = field(default_factory=list)  # for the page: by drive, or by event
    unlisted: int = 0  # left out of the details
    understood: list[str] = field(default_factory=list)  # columns that were guessed, defaults, part names
    problems: list[RowProblem] = field(default_factory=list)  # of the first rows that were skipped by choice
    bad_header: list[str] = field(default_factory=list)
    bad_rows: list[list[str]] = field(default_factory=list)  # all those skipped, as written and with reasons
    to_mend: list[RowToMend] = field(default_factory=list)


class StoredImport(NamedTuple):
    report: ImportReport
    drive_ids: Iterable[int]  # every drive that the file names
    undo_notes: Mapping[str, object]


# Reading and checking come first and take no lock. They yield this, which is called inside the transaction.
# It raises `Outdated` if what the check rested on has changed since.
Store = Callable[[], StoredImport]


class RowErrors(InputError):
    """Everything that is wrong with a register or a list of events."""

    def __init__(
        self,
        name: str,
        problems: Iterable[RowProblem],
        question: Question | None = None,
        to_mend: Iterable[RowToMend] = (),
        understood: Iterable[str] = (),
    ) -> None:
        self.to_mend = list(to_mend)
        self.problems = sorted(problems, key=lambda problem: problem.row or 0)
        self.question = question  # one that would settle some of them
        lines = [
            f"{name}, {f'row {row}, ' if row else ''}column “{column}”: {message}"
            for row, column, message in self.problems[:_MOST_IN_A_MESSAGE]
        ]
        if more := len(self.problems) - len(lines):
            lines.append(f"… and {more:,} more")
        lines += understood  # a wrong guess may be the cause
        super().__init__(
            "\n".join([f"{counted(len(self.problems), 'error')}; nothing was imported.", *lines])
        )

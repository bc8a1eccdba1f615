"""What can be wrong with an entry, before anything is stored."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any

from drives.errors import SpecError
from drives.spec import read_inputs
from inventory.plant import installations
from inventory.plant.draft import Draft
from inventory.plant.inputs import DriveInputs
from inventory.plant.rough_dates import Installed
from inventory.plant.written_spec import merged_spec

LONGEST = {"tag": 60, "name": 200, "area": 100, "line_shaft": 100, "feeds": 100, "notes": 10_000}


def validate(
    draft: Draft,
    own: Mapping[str, Any],
    given: Mapping[str, Any],
    stored: Mapping[str, Any],
    installed: Installed | None,
    effective: datetime | None,
    *,
    is_rated: bool,
) -> tuple[DriveInputs, dict[str, str], list[str] | None]:
    """A stored spec that `is_rated` and stays as it is need not be rated again, and then has no list of warnings."""
    problems: dict[str, str] = {}
    inputs, spec, warnings = None, dict[str, str](), None
    try:
        inputs = read_inputs(DriveInputs, own)
        problems |= _contradictions(inputs)
    except SpecError as error:
        problems |= error.problems
    try:
        spec = merged_spec(given, stored, draft.plant)
        warnings = None if is_rated and spec == stored else rate(draft, spec)
    except SpecError as error:
        problems |= error.problems
    for name, time in (("installed", installed and installed.time), ("effective", effective)):
        try:
            if time:
                installations.check_time(time, name)
        except SpecError as error:
            problems |= error.problems
    if problems or inputs is None:
        raise SpecError(problems)
    return inputs, spec, warnings


def rate(draft: Draft, spec: Mapping[str, str]) -> list[str]:
    """Returns the warnings. Raises `SpecError`."""
    return draft.ratings.of(draft.plant.complete(spec)).warnings


def _contradictions(inputs: DriveInputs) -> dict[str, str]:
    problems = {
        name: f"is longer than {most} characters"
        for name, most in LONGEST.items()
        if len(getattr(inputs, name)) > most
    }
    if inputs.line_shaft and not inputs.role:
        problems["role"] = "is required on a line shaft: input or takeoff"
    if inputs.role and not inputs.line_shaft:
        problems["line_shaft"] = f"is required when the role is {inputs.role}"
    if inputs.feeds and inputs.role != "takeoff":
        problems["feeds"] = "applies only to a take-off; a shaft's own input has the role input"
    if inputs.idle_current is not None and inputs.idle_current >= (inputs.rated_current or 0):
        problems["idle_current"] = "needs a rated current that is greater"
    return problems

"""What bad input raises."""

from collections.abc import Mapping


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and is fit to show to whoever gave it."""


class SpecError(InputError):
    """A drive that cannot exist, or cannot be rated. `problems` holds a message for each field at fault."""

    def __init__(self, problems: Mapping[str, str]) -> None:
        super().__init__(dict(problems))
        self.problems = dict(problems)

    def __str__(self) -> str:
        from drives.figures import localize

        return "; ".join(f"{field}: {localize(message)}" for field, message in self.problems.items())

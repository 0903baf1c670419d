"""How faults in the user's input are reported."""

from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple


class Problem(NamedTuple):
    """One fault: where it is, what is wrong, and what to do about it."""

    path: Path | str
    line: int | None
    message: str

    def __str__(self) -> str:
        where = self.path if self.line is None else f"{self.path}:{self.line}"
        return f"{where}: {self.message}"


class InputError(Exception):
    """A fault in the input. The message is complete and meant for the user."""

    @classmethod
    def at(cls, path: Path | str, line: int | None, message: str) -> "InputError":
        return cls(str(Problem(path, line, message)))

    @classmethod
    def listing(cls, problems: Iterable[Problem]) -> "InputError":
        return cls("\n".join(map(str, problems)))

"""What the readers of all tables share: symbol names, classes, and the gathering of faults."""

from collections.abc import Callable, Iterable
from typing import TypeVar

from ...errors import Problem
from ..pronounce.grammar import Term
from ..pronounce.symbols import BUILT_IN
from .tsv import Row

Parsed = TypeVar("Parsed")
NOTHING, NONE = "0", "none"
VARIABLES = tuple("123456789")


class RowError(Exception):
    """A fault in the row that is being read."""


def parse_rows(rows: Iterable[Row], parse: Callable[[Row], Parsed], problems: list[Problem]) -> list[Parsed]:
    """Parse each row, and note those that are faulty, so that one run reports them all."""
    parsed = []
    for row in rows:
        try:
            parsed.append(parse(row))
        except RowError as error:
            problems.append(row.problem(str(error)))
    return parsed


def whole_number(text: str, column: str) -> int:
    try:
        number = float(text.replace(",", ".").replace("\u2212", "-"))
    except ValueError:
        number = 0.5
    if not number.is_integer() or abs(number) > 999:
        raise RowError(f"the {column} is {text!r}. Write a whole number of at most three digits.")
    return int(number)


def one_of(text: str, column: str, allowed: Iterable[str]) -> str:
    if text.lower() not in (allowed := list(allowed)):
        raise RowError(f"the {column} is {text!r}. Write one of: {', '.join(allowed)}.")
    return text.lower()


class Inventory:
    """The symbols and classes that the tables may name."""

    def __init__(self, symbols: list[str], classes: dict[str, list[str]]) -> None:
        self.symbols, self.classes = symbols, classes

    def symbol(self, name: str) -> str:
        if name not in self.symbols and name not in BUILT_IN:
            raise RowError(f"unknown phone {name!r}. The phones are in phones.tsv.")
        return name

    def members(self, text: str) -> list[str]:
        """The symbols of a phone, a class or {several of them}."""
        found: list[str] = []
        for name in text.removeprefix("{").removesuffix("}").split():
            if name not in self.classes and name not in self.symbols and name not in BUILT_IN:
                raise RowError(f"unknown phone or class {name!r}. See phones.tsv and classes.tsv.")
            found += self.classes.get(name, [name])
        if not found:
            raise RowError(f"{text!r} has no members.")
        return list(dict.fromkeys(found))

    def terms(self, text: str) -> list[Term]:
        return [self._term(item) for item in items(text)]

    def _term(self, item: str) -> Term:
        if item in ("^", "$", "<"):
            return Term(item, item, [])
        if item in VARIABLES:
            return Term("variable", item, self.classes["C"])
        if item[-1] in "?*":
            return Term(item[-1], item[:-1], self.members(item[:-1]))
        return Term("one", item, self.members(item))


def items(text: str) -> list[str]:
    """Split at spaces, but not inside braces."""
    found: list[str] = []
    for part in text.split():
        if found and found[-1].count("{") > found[-1].count("}"):
            found[-1] += f" {part}"
        else:
            found.append(part)
    if found and found[-1].count("{") != found[-1].count("}"):
        raise RowError(f"the braces of {found[-1]!r} do not match.")
    return found

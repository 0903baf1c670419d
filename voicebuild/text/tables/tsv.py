"""Reads the commented tables of lexicon/, also as a spreadsheet or Notepad saves them."""

import csv
import re
from collections.abc import Sequence
from pathlib import Path

from ...errors import InputError, Problem
from ...textfile import read_text

LIMIT_BYTES = 32_000_000
_QUOTED = re.compile(r'"((?:[^"]|"")*)"')
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200c\u200d\u200e\u200f\u2060\ufeff\u00ad")) | {
    0xA0: " ",
    0x202F: " ",
}


class Row:
    """One line of a table. A field is `row.name`, `row["name"]` or `row[0]`; a missing one is empty."""

    __slots__ = ("columns", "fields", "line", "path")

    def __init__(self, path: Path, line: int, columns: tuple[str, ...], fields: tuple[str, ...]) -> None:
        self.path, self.line, self.columns, self.fields = path, line, columns, fields

    def __getitem__(self, column: int | str) -> str:
        return self.fields[column if isinstance(column, int) else self.columns.index(column)]

    def __getattr__(self, column: str) -> str:
        if column in Row.__slots__ or column not in self.columns:
            raise AttributeError(column)
        return self[column]

    def __repr__(self) -> str:
        return f"Row({self.path}:{self.line}, {self.fields})"

    def problem(self, message: str) -> Problem:
        return Problem(self.path, self.line, message)

    def error(self, message: str) -> InputError:
        return InputError.at(self.path, self.line, message)


def read_table(path: Path, columns: Sequence[str]) -> list[Row]:
    """The rows of a tab-separated table, without comments, blank lines and the row of column names.

    A field that starts with `#` begins a comment; write `\\#` for the character itself.
    """
    return parse_table(read_text(path, limit_bytes=LIMIT_BYTES), path, columns)


def parse_table(text: str, path: Path, columns: Sequence[str]) -> list[Row]:
    names = tuple(columns)
    lines = without_invisibles(text).split("\n")
    separator = _separator(lines, names)
    rows: list[Row] = []
    heading: list[str] | None = None
    for number, line in enumerate(lines, 1):
        if line.startswith("#") or (number == 1 and line.lower().startswith("sep=")):
            continue
        if not (fields := _split(line, separator, path, number)):
            continue
        if _is_heading(fields, names):
            if heading is None and all(_is_title(row) for row in rows):
                rows.clear()
            heading = [field.lower() for field in fields]
            continue
        if heading and heading != list(names[: len(heading)]) and len(fields) <= len(heading):
            by_name = dict(zip(heading, fields, strict=False))
            fields = [by_name.get(name, "") for name in names]
        if len(fields) > len(names):
            message = f"this row has {len(fields)} fields, but the table's columns are: {', '.join(names)}."
            raise InputError.at(path, number, f"{message} Start a comment with #.")
        rows.append(Row(path, number, names, (*fields, *[""] * (len(names) - len(fields)))))
    return rows


def without_invisibles(text: str) -> str:
    return text.translate(_INVISIBLE) if any(chr(code) in text for code in _INVISIBLE) else text


def _is_heading(fields: list[str], names: tuple[str, ...]) -> bool:
    """The names of the columns, in any order. A column of the user's own among them is not read."""
    if not fields[0].isascii():
        return False
    lowered = [field.lower() for field in fields]
    return names[0] in lowered and 2 * len(set(lowered) & set(names)) > len(fields)


def _is_title(row: Row) -> bool:
    return row.fields[0].isascii() and not any(row.fields[1:])


def _separator(lines: list[str], names: tuple[str, ...]) -> str:
    """A tab, unless a spreadsheet has saved the whole table with another separator."""
    if lines[0].lower().startswith("sep=") and len(lines[0]) > 4:
        return lines[0][4]
    data = [line for line in lines if line.strip() and not line.lstrip(' "').startswith("#")]
    if len(names) > 1 and data and not any("\t" in line for line in data):
        for mark in ";,|":
            if all(mark in line for line in data) or any(_is_heading_with(mark, x, names) for x in data[:3]):
                return mark
    return "\t"


def _is_heading_with(mark: str, line: str, names: tuple[str, ...]) -> bool:
    return mark in line and _is_heading([field.strip(' "') for field in line.split(mark)], names)


def _split(line: str, separator: str, path: Path, number: int) -> list[str]:
    if separator != "\t":
        try:
            fields = [field.strip() for field in next(csv.reader([line], delimiter=separator), [])]
        except csv.Error as error:
            raise InputError.at(path, number, f"this row cannot be read ({error}).") from None
    else:
        fields = [field.strip() for field in line.split("\t")]
        if '"' in line:
            fields = [_unquote(field) for field in fields]
    if "#" in line:
        end = next((index for index, field in enumerate(fields) if field.startswith("#")), len(fields))
        fields = [field.replace("\\#", "#") for field in fields[:end]]
    while fields and not fields[-1]:
        fields.pop()
    return fields


def _unquote(field: str) -> str:
    quoted = _QUOTED.fullmatch(field)
    return quoted[1].replace('""', '"').strip() if quoted else field

"""The ratings file: safe to open in a spreadsheet, and still readable after one has saved it."""

import csv
import io
import re
from pathlib import Path
from typing import NamedTuple

from ...textfile import read_text
from ..folder import Folder
from ..messages import StudioError

SCORES = {"opinion": (1, 5), "words": (0, 1), "pairs": (0, 1)}  # the range of each kind of test
_MOST_TITLE_LINES = 10


class Rating(NamedTuple):
    sitting: str
    listener: str
    test: str  # a key of SCORES
    trial: int
    voice: str
    build: str  # tells a voice from a later build of the same name
    engine: str
    item: str
    answer: str
    score: int


class _Sheet(NamedTuple):
    titles: list[list[str]]  # whatever the user has put above the header
    header: list[str]
    rows: list[tuple[int, list[str]]]  # with their line numbers

    @property
    def columns(self) -> list[str]:
        return [name.strip().lower() for name in self.header]


def read_ratings(path: Path) -> list[Rating]:
    return _ratings_of(_read_sheet(path), path)


def add_rating(folder: Folder, path: Path, rating: Rating) -> None:
    """Call with the folder locked. Columns that the user has added or moved stay."""
    sheet = _read_sheet(folder.inside(path))
    fields = {name: _as_text(str(value)) for name, value in rating._asdict().items()}
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerows([*sheet.titles, sheet.header])
    writer.writerows([_harmless(cell) for cell in cells] for _, cells in sheet.rows)
    numbers = {"trial": str(rating.trial), "score": str(rating.score)}
    writer.writerow({**fields, **numbers}.get(name, "") for name in sheet.columns)
    # Without the byte-order mark, Excel reads fidel in the local code page.
    folder.write(path, text.getvalue().encode("utf-8-sig"))


def _as_text(value: str) -> str:
    """An apostrophe keeps a spreadsheet from taking text for a formula, a number or a date."""
    value = " ".join("".join(char if char.isprintable() else " " for char in value).split())
    # Where the list separator is a semicolon, a spreadsheet begins a new cell at each one.
    value = value.replace(";", ",")
    return f"'{value}" if value and not value[0].isalpha() else value


def _harmless(cell: str) -> str:
    """Some spreadsheets drop the apostrophe when they save."""
    return f"'{cell}" if re.match(r"\s*(?!-[0-9.,]+$)[=+@-]", cell) else cell


def _read_sheet(path: Path) -> _Sheet:
    text = read_text(path) if path.exists() else ""
    if not text.strip():
        return _Sheet([], list(Rating._fields), [])
    for delimiter in ",;\t":
        rows = _rows(text, delimiter)
        for place, (_, cells) in enumerate(rows[:_MOST_TITLE_LINES]):
            titles = [title for _, title in rows[:place] if not title[0].lower().startswith("sep=")]
            sheet = _Sheet(titles, cells, rows[place + 1 :])
            if set(Rating._fields) <= set(sheet.columns):
                return sheet
    raise StudioError("ratings.header", at=(path, 1), columns=", ".join(Rating._fields))


def _rows(text: str, delimiter: str) -> list[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    rows = []
    try:
        for cells in reader:
            if any(cell.strip() for cell in cells):
                # A spreadsheet that expected semicolons holds each line in one cell, and quotes it.
                whole_line = len(cells) == 1 and delimiter in cells[0]
                rows.append((reader.line_num, next(csv.reader(cells)) if whole_line else cells))
    except csv.Error:
        return []
    return rows


def _ratings_of(sheet: _Sheet, path: Path) -> list[Rating]:
    ratings, columns = [], sheet.columns
    for line, cells in sheet.rows:
        named = dict(zip(columns, cells, strict=False))
        row = {name: " ".join(named.get(name, "").split()).removeprefix("'") for name in Rating._fields}
        if not (row["test"] or row["engine"] or row["item"]):
            continue  # the user's own note or total
        test = row["test"].lower()
        if test not in SCORES:
            raise StudioError(
                "ratings.test", at=(path, line), found=repr(row["test"]), tests=", ".join(SCORES)
            )
        if any(re.fullmatch(r"\?+( \?+)*", row[name]) for name in ("item", "voice")):
            raise StudioError("ratings.question_marks", at=(path, line))
        numbers = {}
        for name, (low, high) in (("trial", (1, 9999)), ("score", SCORES[test])):
            whole = re.fullmatch(r"([0-9]{1,4})([.,]0*)?", row[name])
            if not whole or not low <= int(whole[1]) <= high:
                found = repr(row[name])
                raise StudioError(
                    "ratings.number", at=(path, line), column=name, found=found, low=low, high=high
                )
            numbers[name] = int(whole[1])
        values = {**row, "test": test, **numbers}
        ratings.append(Rating._make(values[name] for name in Rating._fields))
    return ratings

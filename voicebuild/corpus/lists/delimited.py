"""Recognises the form of a list in plain text, and splits its lines into cells."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from ...errors import InputError, Problem
from ..spans import USE_SPLIT
from .columns import PUNCTUATION, ROWS_TO_JUDGE_BY, SPACE, Record, is_row, table_rows
from .festvox import EXAMPLE, festvox_rows, is_festvox
from .rows import Line, Row

_LONGEST_LINE = 20_000
_MOST_LINES_IN_A_CELL = 20
_DELIMITERS = ("|", "\t", *PUNCTUATION, SPACE)
_COMMENT = re.compile(r"\s*(?:#(?!N/A|[A-Z/0]+[!?])|;;|; |```)")  # #REF! is a spreadsheet's faulty cell
_OPEN_CELL = re.compile(r'(^|[,;|\t]) *"(?:[^"]|"")*$')
_CELL_END = re.compile(r'(?:[^"]|"")*" *(?:[,;|\t]|$)')


def delimited_rows(text: str, path: Path) -> Iterator[Row | Problem]:
    lines = []
    for number, line in _whole_rows(text.split("\n")):
        if len(line) > _LONGEST_LINE:
            message = f"this line has {len(line):,} characters. Put each prompt on a line of its own."
            yield Problem(path, number, f"{message} {USE_SPLIT}")
        elif line.strip().strip('|,;"\t ') and not _COMMENT.match(line):
            lines.append(Line(number, line))
    if not lines:
        return
    sample = [line.text for line in lines[:ROWS_TO_JUDGE_BY]]
    votes = {"(": sum(map(is_festvox, sample))}
    votes |= {mark: sum(is_row(_cells(line, mark), mark) for line in sample) for mark in _DELIMITERS}
    # A sentence with a comma in it must not outvote a form that fits nearly as well.
    form = next(form for form, count in votes.items() if count >= 0.6 * max(votes.values()))
    if votes[form] < max(1, len(sample) // 4):
        message = f"this is not a prompt list. Give each line an id and a text, as {EXAMPLE} or id|text."
        raise InputError.at(path, lines[0].number, f"{message} {USE_SPLIT}")
    if form == "(":
        yield from festvox_rows(lines, path)
    else:
        yield from table_rows([Record(number, _cells(line, form)) for number, line in lines], form, path)


def _whole_rows(lines: Sequence[str]) -> Iterator[Line]:
    """Joins the lines of a quoted cell that spans several."""
    index = 0
    while index < len(lines):
        number, row = index + 1, lines[index]
        index += 1
        while rest := _rest_of_cell(row, lines[index : index + _MOST_LINES_IN_A_CELL]):
            row, index = " ".join([row, *rest]), index + len(rest)
        yield Line(number, row)


def _rest_of_cell(row: str, following: Sequence[str]) -> Sequence[str]:
    """Nothing where the quote is a stray one, as it is if another prompt begins before it closes."""
    if len(row) > _LONGEST_LINE or row.count('"') % 2 == 0 or row.lstrip().startswith(("( ", "#")):
        return []
    if not (opening := _OPEN_CELL.search(row)):
        return []
    for count, line in enumerate(following, 1):
        if opening[1] and _begins_alike(row, line, opening[1]):
            break
        if _CELL_END.match(line):
            return following[:count]
        if '"' in line.replace('""', ""):
            break
    return []


def _begins_alike(row: str, line: str, delimiter: str) -> bool:
    ours, (theirs, found, _) = row.partition(delimiter)[0].strip(), line.partition(delimiter)
    if not found or '"' in theirs:
        return False
    is_name = bool(re.search(r"\d", theirs)) and len(theirs.split()) <= len(ours.split())
    return delimiter in "|\t" or (is_name and theirs.strip().isdigit() == ours.isdigit())


def _cells(line: str, delimiter: str) -> list[str]:
    """Unlike the csv module, this takes a stray quote as text: LJSpeech files are full of them."""
    if delimiter == SPACE:
        return line.split(maxsplit=1)
    mark = re.escape(delimiter)
    cells = re.findall(rf'(?:^|{mark})(?: *"((?:[^"]|"")*)" *(?={mark}|$)|([^{mark}]*))', " " + line)
    return [quoted.replace('""', '"') or bare for quoted, bare in cells]

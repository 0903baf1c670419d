"""Finds which columns of a table hold what, from its headings or else from its cells."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from ...errors import InputError, Problem
from ..ids import id_fault, id_of, is_recording_name
from ..spans import Span, parse_span
from . import headings
from .headings import columns_headed
from .rows import FIDEL, Row

SPACE = " "
PUNCTUATION = (",", ";")  # delimiters that sentences hold too, unquoted
ROWS_TO_JUDGE_BY = 200
_MOST_TITLE_ROWS = 10


class Record(NamedTuple):
    line: int
    cells: list[str]


class Columns(NamedTuple):
    name: int
    text: int
    width: int
    names_files: bool = False
    speaker: int | None = None
    id: int | None = None  # these four only where rows are parts of recordings
    start: int | None = None
    end: int | None = None
    duration: int | None = None


def is_row(cells: Sequence[str], delimiter: str) -> bool:
    filled = [cell.strip() for cell in cells if cell.strip()]
    if len(filled) < 2:
        return False
    name = filled[0]
    if delimiter in "|\t":
        # FLEURS has bars in one of its columns.
        return delimiter == "\t" or not re.search(r"\t|[,;].*[,;]", name)
    # Commas and spaces occur in plain sentences too, so the first cell must look like a file's name.
    if delimiter != SPACE and " " not in name and name.isascii():
        return True
    stem = re.split(r"[/\\]", name)[-1]
    numbered = bool(re.search(r"\d", stem)) and len(name.split()) <= 2 and not id_fault(id_of(stem))
    return numbered or is_recording_name(name) or (delimiter != SPACE and is_recording_name(filled[-1]))


def table_rows(records: Sequence[Record], delimiter: str, path: Path) -> Iterator[Row | Problem]:
    first, columns = find_headings(records) or _without_headings(records, delimiter, path)
    heading = records[first - 1].cells if first else None
    between = {"\t": "a tab", SPACE: "a space"}.get(delimiter, repr(delimiter))
    for line, cells in records[first:]:
        if cells == heading:
            continue
        while len(cells) > columns.width and not cells[-1].strip():
            cells = cells[:-1]
        spill = max(0, len(cells) - columns.width)
        if len(cells) <= max(1, columns.name):
            yield Problem(path, line, f"this line needs an id and a text, with {between} between them.")
        elif spill and delimiter not in PUNCTUATION:
            message = f"this line has {len(cells)} columns, not {columns.width}. Remove {between} from it."
            yield Problem(path, line, message)
        else:
            after = columns.text + spill + 1
            cells = [*cells[: columns.text], delimiter.join(cells[columns.text : after]), *cells[after:]]
            if delimiter == "|" and columns.text == 2 and not _cell(cells, 2) and FIDEL.search(cells[1]):
                cells[2] = cells[1]  # LJSpeech's normalised column may be left empty
            yield row_of(Record(line, cells), columns, path)


def row_of(record: Record, columns: Columns, path: Path) -> Row | Problem:
    line, cells = record
    name, span = _cell(cells, columns.name), None
    if start := _cell(cells, columns.start):
        try:
            span = parse_span(start, _cell(cells, columns.end), _cell(cells, columns.duration))
        except ValueError as error:
            return Problem(path, line, str(error))
    file = name if columns.names_files or span else ""
    name = _cell(cells, columns.id) or name
    span = None if span == Span(0, None) else span
    return Row(path, line, name, _cell(cells, columns.text), file, _cell(cells, columns.speaker), span)


def _cell(cells: Sequence[str], index: int | None) -> str:
    return cells[index].strip() if index is not None and index < len(cells) else ""


def _column(rows: Sequence[Sequence[str]], index: int) -> list[str]:
    return [cell for row in rows if (cell := _cell(row, index))]


def _holds_files(column: Sequence[str]) -> bool:
    return sum(map(is_recording_name, column)) > len(column) / 2


def find_headings(records: Sequence[Record]) -> tuple[int, Columns] | None:
    """Where the prompts begin, after any title and the headings, and what those say."""
    for index, (_, cells) in enumerate(records[:_MOST_TITLE_ROWS]):
        if columns := _headed(cells, [record.cells for record in records[index + 1 :]]):
            return index + 1, columns
    return None


def _headed(cells: Sequence[str], body: Sequence[Sequence[str]]) -> Columns | None:
    if any(is_recording_name(cell.strip()) for cell in cells):
        return None

    def first(known: Sequence[str]) -> int | None:
        return next(iter(columns_headed(cells, known)), None)

    sample, speaker = body[:ROWS_TO_JUDGE_BY], first(headings.SPEAKER)
    texts = columns_headed(cells, headings.TEXT)
    files = [index for index in columns_headed(cells, headings.FILE) if not body or _column(sample, index)]
    ids = columns_headed(cells, headings.ID)
    if not (texts and (files or ids)):
        # One known heading may be a prompt of one word, or part of a title.
        is_heading = sum(map(bool, map(str.strip, cells))) > 2 and not re.search(r"\d", "".join(cells))
        if not (is_heading and (texts or files or speaker is not None)):
            return None
    seen = [index for index in range(len(cells)) if _holds_files(_column(sample, index))]
    files = [index for index in files if index in seen] or seen or files
    names = files or ids
    if not (names and texts):
        serials = columns_headed(cells, headings.SERIAL)
        rest = [index for index in range(len(cells)) if index not in (speaker, *serials, *names, *texts)]
        columns = {index: _column(sample, index) for index in rest}
        written = [index for index in rest if any(map(FIDEL.search, columns[index]))]
        numbered = [index for index in rest if _is_numbering(columns[index])]
        texts = texts or sorted(written, key=lambda index: -len("".join(columns[index])))
        names = names or [*numbered, *serials]
        if names and speaker is not None and not rest:
            texts = texts or [len(cells)]  # none, rather than the speakers' names
    # Beside a translation or an empty column, the text is the one in fidel.
    texts = [index for index in texts if any(map(FIDEL.search, _column(sample, index)))] or texts
    if not (names and texts) or names[0] == texts[0]:
        return None
    found = Columns(names[0], texts[0], len(cells), bool(files), speaker)
    listed = _column(body, found.name)
    is_shared = len(set(listed)) < len(listed)
    id = ids[0] if ids and is_shared and len(set(_column(body, ids[0]))) == len(listed) else None
    if (offset := first(headings.OFFSET)) is not None:
        return found._replace(id=id, start=offset, duration=first(headings.DURATION))
    # Beside one file to a row, a start and an end only say where that file was cut from.
    if is_shared and first(headings.START) is not None and first(headings.END) is not None:
        return found._replace(id=id, start=first(headings.START), end=first(headings.END))
    return found


def _is_numbering(column: Sequence[str]) -> bool:
    looks_like_id = (re.search(r"\d", cell) and not re.fullmatch(r"\d+[.,]\d+", cell) for cell in column)
    return bool(column) and all(looks_like_id) and len(set(column)) > 0.9 * len(column)


def _without_headings(records: Sequence[Record], delimiter: str, path: Path) -> tuple[int, Columns]:
    sample = [cells for _, cells in records[:ROWS_TO_JUDGE_BY] if is_row(cells, delimiter)]
    columns = _guess_columns(sample[1:] if len(sample) > 2 else sample, delimiter) if sample else None
    if columns is None:
        cause = "more than one column could be the text" if sample else "no row has both an id and a text"
        message = f"{cause}. Add a first line that names the columns: id, text, ..."
        raise InputError.at(path, records[0].line, message)
    names = [cells[columns.name].strip() for cells in sample if cells[columns.name :]]
    numbered = sum(bool(re.search(r"\d", name)) for name in names)

    def is_title(cells: Sequence[str]) -> bool:
        name = _cell(cells, columns.name)
        if numbered > len(sample) / 2 and not re.search(r"\d", name) and not is_recording_name(name):
            # Headings are all in one script; a prompt with an unusual id is not.
            return not is_row(cells, delimiter) or name.isascii() == "".join(cells[1:]).isascii()
        shape = re.sub(r"\d+", "0", names[-1])
        return not is_row(cells, delimiter) and not re.sub(r"\d+", "0", name).startswith(shape)

    return next((index for index, (_, cells) in enumerate(records) if not is_title(cells)), 0), columns


def _guess_columns(rows: Sequence[Sequence[str]], delimiter: str) -> Columns | None:
    if delimiter in PUNCTUATION:
        # Commas in the text make rows wider, never narrower.
        width = min(max(index for index, cell in enumerate(row) if cell.strip()) + 1 for row in rows)
    else:
        width = sorted(map(len, rows))[len(rows) // 2]
    columns = [_column(rows, index) for index in range(width)]
    filled = [index for index, column in enumerate(columns) if column]
    if len(filled) < 2:
        return None
    files = [index for index in filled if _holds_files(columns[index])]
    if files == [1] and width >= 6 and columns[4] and all("|" in cell for cell in columns[4]):
        return Columns(1, 2, width)  # FLEURS: the text as written, then in lower case, then letter by letter
    plain = [index for index in filled if all(map(str.isascii, columns[index]))]
    text_first = all(FIDEL.search(cell) and not re.search(r"\d$", cell) for cell in columns[filled[0]])
    name = (files or (plain if text_first else []) or filled)[0]
    others = [index for index in filled if index != name]

    def letters(index: int) -> tuple[int, int]:
        return sum(sign.isalpha() for cell in columns[index] for sign in cell), index

    if delimiter == "|" and len(others) == 2:  # Piper's and VITS's lists of several speakers
        speaker, text = sorted(others, key=letters)
        is_short = all(len(cell.split()) <= 2 for cell in columns[speaker])
        if is_short and len(set(columns[speaker])) <= len(set(columns[text])) / 2:
            return Columns(name, text, width, speaker=speaker)
    in_fidel = [index for index in others if any(map(FIDEL.search, columns[index]))]
    if len(in_fidel) > 1 and delimiter in PUNCTUATION:
        return None
    if delimiter == "|" and in_fidel:
        return Columns(name, in_fidel[-1], width)
    return Columns(name, max(in_fidel or others, key=letters), width)

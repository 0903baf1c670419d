"""Recognises the form of a prompt list, and splits its lines into a name and a text."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from ..errors import InputError, Problem
from .ids import id_fault, id_of, is_recording_name


class Line(NamedTuple):
    number: int
    text: str


class Fields(NamedTuple):
    line: int
    name: str
    text: str


_EXAMPLE = '( amh_0001 "text" )'
_LONGEST_LINE = 20_000
_LINES_TO_JUDGE_BY = 200
_QUOTES = '"“”„‟«»＂'
_FESTVOX = re.compile(
    rf"""\(\s*(?:"([^"]*)"\s+(?=[{_QUOTES}])|([^{_QUOTES}]*))[{_QUOTES}](.*)[{_QUOTES}]\s*\)\s*(?:;.*)?"""
)
_BETWEEN_PROMPTS = re.compile(r'(?<=" \))\s*(?=\( ?[!-~]+ ")|(?<="\))\s*(?=\( ?[!-~]+ ")')
_FIDEL = re.compile("[\u1200-\u135a]")
_SPACE = " "
_PUNCTUATION = (",", ";")  # delimiters that sentences hold too, unquoted
_DELIMITERS = ("|", "\t", *_PUNCTUATION, _SPACE)
# Most telling first.
_ID_HEADINGS = (
    "filename", "audiofilepath", "audiopath", "audiofile", "wavfilename", "filepath", "path", "file", "wav",
    "audio", "recording", "fileid", "uttid", "utteranceid", "id", "name", "key",
)  # fmt: skip
_TEXT_HEADINGS = (
    "normalizedtranscription", "normalizedtext", "normalisedtext", "normalized", "text", "sentence",
    "transcript", "transcription", "prompt", "utterance",
)  # fmt: skip


def split_prompts(text: str, path: Path) -> Iterator[Fields | Problem]:
    lines = []
    for number, line in enumerate(text.split("\n"), 1):
        if len(line) > _LONGEST_LINE:
            message = f"this line has {len(line):,} characters. Put each prompt on a line of its own."
            yield Problem(path, number, message)
        elif line.strip().strip('|,;"\t ') and not line.lstrip().startswith(("#", ";;", "; ", "```")):
            lines.append(Line(number, line))
    if not lines:
        return
    sample = [line.text for line in lines[:_LINES_TO_JUDGE_BY]]
    votes = {"(": sum(_unwrapped(line).startswith("(") for line in sample)}
    votes |= {mark: sum(_is_row(_cells(line, mark), mark) for line in sample) for mark in _DELIMITERS}
    # A sentence with a comma in it must not outvote a form that fits nearly as well.
    form = next(form for form, count in votes.items() if count >= 0.6 * max(votes.values()))
    if votes[form] < max(1, len(sample) // 4):
        message = f"this is not a prompt list. Give each line an id and a text, as {_EXAMPLE} or id|text."
        raise InputError.at(path, lines[0].number, message)
    yield from _festvox(lines, path) if form == "(" else _table(lines, form, path)


def _unwrapped(line: str) -> str:
    """A spreadsheet quotes a whole line that has quotes in it, and pads it with empty cells."""
    line = line.strip().rstrip(",\t ")
    if line.startswith('"(') and line.rstrip(";").endswith(')"'):
        return line.rstrip(";")[1:-1].replace('""', '"')
    return line


def _festvox(lines: Sequence[Line], path: Path) -> Iterator[Fields | Problem]:
    in_title = True
    for number, line in lines:
        line = " ".join(_unwrapped(line).split())
        in_title = in_title and not line.startswith("(") and not re.search(r'"\s*\)$|^\S*\d\S*\s+"', line)
        if in_title or line.startswith(";"):
            continue
        for part in _BETWEEN_PROMPTS.split(line):
            if match := _FESTVOX.fullmatch(part):
                yield Fields(number, match[1] or match[2] or "", re.sub(r'\\(["\\])', r"\1", match[3]))
            else:
                yield Problem(path, number, f"{_festvox_fault(part)}. Write the prompt as {_EXAMPLE}.")


def _festvox_fault(line: str) -> str:
    quotes = sum(map(line.count, _QUOTES))
    if not line.startswith("("):
        return "this line does not begin with an opening bracket"
    if quotes < 2:
        return "a quotation mark is missing" if quotes else "the text is not in quotation marks"
    if not line.endswith(")"):
        return "this line does not end with a closing bracket"
    return "there is text after the last quotation mark"


def _cells(line: str, delimiter: str) -> list[str]:
    """Unlike the csv module, this takes a stray quote as text: LJSpeech files are full of them."""
    if delimiter == _SPACE:
        return line.split(maxsplit=1)
    mark = re.escape(delimiter)
    cells = re.findall(rf'(?:^|{mark})(?: *"((?:[^"]|"")*)" *(?={mark}|$)|([^{mark}]*))', " " + line)
    return [quoted.replace('""', '"') or bare for quoted, bare in cells]


def _is_row(cells: Sequence[str], delimiter: str) -> bool:
    filled = [cell.strip() for cell in cells if cell.strip()]
    if len(filled) < 2:
        return False
    if delimiter in "|\t":
        return True
    # Commas and spaces occur in plain sentences too, so the first cell must look like a file's name.
    name = filled[0]
    if delimiter != _SPACE and " " not in name and name.isascii():
        return True
    numbered = bool(re.search(r"\d", name)) and len(name.split()) <= 2 and not id_fault(id_of(name))
    return numbered or is_recording_name(name)


class _Columns(NamedTuple):
    name: int
    text: int
    width: int


def _table(lines: Sequence[Line], delimiter: str, path: Path) -> Iterator[Fields | Problem]:
    rows = [(number, _cells(line, delimiter)) for number, line in lines]
    first, columns = _body(rows, delimiter, path)
    heading = rows[first - 1][1] if first else None
    between = {"\t": "a tab", _SPACE: "a space"}.get(delimiter, repr(delimiter))
    for number, cells in rows[first:]:
        if cells == heading:
            continue
        while len(cells) > columns.width and not cells[-1].strip():
            cells = cells[:-1]
        spill = max(0, len(cells) - columns.width)
        if len(cells) <= max(1, columns.name):
            yield Problem(path, number, f"this line needs an id and a text, with {between} between them.")
        elif spill and delimiter not in _PUNCTUATION:
            message = f"this line has {len(cells)} columns, not {columns.width}. Remove {between} from it."
            yield Problem(path, number, message)
        else:
            text = delimiter.join(cells[columns.text : columns.text + spill + 1])
            if not text.strip() and delimiter == "|" and columns.text == 2 and _FIDEL.search(cells[1]):
                text = cells[1]  # LJSpeech's normalised column may be left empty
            yield Fields(number, cells[columns.name + spill * (columns.name > columns.text)], text)


def _body(rows: Sequence[tuple[int, list[str]]], delimiter: str, path: Path) -> tuple[int, _Columns]:
    """Where the prompts begin, after any title and headings, and which columns hold them."""
    for index, (_, cells) in enumerate(rows[:10]):
        headings = [re.sub(r"[\W_]", "", cell.lower()) for cell in cells]
        name = next((headings.index(known) for known in _ID_HEADINGS if known in headings), None)
        text = next((headings.index(known) for known in _TEXT_HEADINGS if known in headings), None)
        if name is not None and text is not None:
            return index + 1, _Columns(name, text, len(cells))
    sample = [cells for _, cells in rows[:_LINES_TO_JUDGE_BY] if _is_row(cells, delimiter)]
    columns = _guess_columns(sample[1:] if len(sample) > 2 else sample, delimiter)
    if columns is None:
        message = "more than one column could be the text. Add a first line that names them: id, text, ..."
        raise InputError.at(path, rows[0][0], message)
    names = [cells[columns.name].strip() for cells in sample if cells[columns.name :]]
    numbered = sum(bool(re.search(r"\d", name)) for name in names)

    def is_title(cells: Sequence[str]) -> bool:
        name = cells[columns.name].strip() if cells[columns.name :] else ""
        if numbered > len(sample) / 2 and not re.search(r"\d", name):
            # Headings are all in one script; a prompt with an unusual id is not.
            return not _is_row(cells, delimiter) or name.isascii() == "".join(cells[1:]).isascii()
        shape = re.sub(r"\d+", "0", names[-1])
        return not _is_row(cells, delimiter) and not re.sub(r"\d+", "0", name).startswith(shape)

    return next((index for index, (_, cells) in enumerate(rows) if not is_title(cells)), 0), columns


def _guess_columns(rows: Sequence[Sequence[str]], delimiter: str) -> _Columns | None:
    if delimiter in _PUNCTUATION:
        # Commas in the text make rows wider, never narrower.
        width = min(max(index for index, cell in enumerate(row) if cell.strip()) + 1 for row in rows)
    else:
        width = sorted(map(len, rows))[len(rows) // 2]
    columns = [[row[index].strip() for row in rows if row[index:]] for index in range(width)]
    filled = [index for index, column in enumerate(columns) if any(column)]
    files = [index for index in filled if all(map(is_recording_name, columns[index]))]
    plain = [index for index in filled if all(map(str.isascii, columns[index]))]
    text_first = all(_FIDEL.search(cell) and not re.search(r"\d$", cell) for cell in columns[filled[0]])
    name = (files or (plain if text_first else []) or filled)[0]
    others = [index for index in filled if index != name]
    in_fidel = [index for index in others if any(map(_FIDEL.search, columns[index]))]
    if len(in_fidel) > 1 and delimiter in _PUNCTUATION:
        return None

    def letters(index: int) -> tuple[int, int]:
        return sum(sign.isalpha() for cell in columns[index] for sign in cell), index

    if delimiter == "|" and in_fidel:
        return _Columns(name, in_fidel[-1], width)
    return _Columns(name, max(in_fidel or others, key=letters), width)

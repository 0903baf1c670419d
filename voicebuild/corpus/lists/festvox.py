"""Festvox's prompt lists: ( id "text" )."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from ...errors import Problem
from .rows import Line, Row

EXAMPLE = '( amh_0001 "text" )'
_QUOTES = '"“”„‟«»＂'
_FESTVOX = re.compile(
    rf"""\(\s*(?:"([^"]*)"\s+(?=[{_QUOTES}])|([^{_QUOTES}]*))[{_QUOTES}](.*)[{_QUOTES}]\s*\)\s*(?:;.*)?"""
)
_BETWEEN_PROMPTS = re.compile(r'(?<=" \))\s*(?=\( ?[!-~]+ ")|(?<="\))\s*(?=\( ?[!-~]+ ")')


def is_festvox(line: str) -> bool:
    return _unwrapped(line).startswith("(")


def _unwrapped(line: str) -> str:
    """A spreadsheet quotes a whole line that has quotes in it, and pads it with empty cells."""
    line = line.strip().rstrip(",\t ")
    if line.startswith('"(') and line.rstrip(";").endswith(')"'):
        return line.rstrip(";")[1:-1].replace('""', '"')
    return line


def festvox_rows(lines: Sequence[Line], path: Path) -> Iterator[Row | Problem]:
    in_title = True
    for number, line in lines:
        line = " ".join(_unwrapped(line).split())
        in_title = in_title and not line.startswith("(") and not re.search(r'"\s*\)$|^\S*\d\S*\s+"', line)
        if in_title or line.startswith(";"):
            continue
        for part in _BETWEEN_PROMPTS.split(line):
            if match := _FESTVOX.fullmatch(part):
                name = (match[1] or match[2] or "").strip()
                yield Row(path, number, name, re.sub(r'\\(["\\])', r"\1", match[3]))
            else:
                yield Problem(path, number, f"{_festvox_fault(part)}. Write the prompt as {EXAMPLE}.")


def _festvox_fault(line: str) -> str:
    quotes = sum(map(line.count, _QUOTES))
    if not line.startswith("("):
        return "this line does not begin with an opening bracket"
    if quotes < 2:
        return "a quotation mark is missing" if quotes else "the text is not in quotation marks"
    if not line.endswith(")"):
        return "this line does not end with a closing bracket"
    return "there is text after the last quotation mark"

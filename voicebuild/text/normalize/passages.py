"""Cuts running text into passages, which are read independently.

A passage is what Festival makes one utterance of, so the decision may use only what its `eou_tree`
sees: the passage so far, and the next token with the white space before it.
"""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from .rules import LONG_PASSAGE_BYTES, MOST_PASSAGE_BYTES, Rules

_STEP = re.compile(r"([ \t\r]*)([^ \t\r\n]+|\n)")  # white space, then a token or a newline
_LEANS_ON_NEIGHBOUR = re.compile(r"[0-9./]")
_ENDS_IN_PLAIN_WORD = re.compile(r"[^A-Z0-9./]{2,}\.")


class Passage(NamedTuple):
    text: str  # as it is written, from its first token to its last
    start: int  # characters before it in the running text
    unfinished: bool  # it ends for its length, perhaps in mid-sentence


def passages(lines: Iterable[str], rules: Rules) -> Iterator[Passage]:
    """Each passage as soon as its end is certain. A line may lack its newline, or hold several."""
    stops, line_stops = tuple(rules.terms["stop"]), tuple(rules.terms["line_stop"])
    parts: list[str] = []
    space = last = ""
    start = position = size = newlines = 0
    for line in lines:
        for found in _STEP.finditer(line if line.endswith("\n") else line + "\n"):
            before, token = found.groups()
            space += before
            position += len(before)
            newlines = newlines + 1 if token == "\n" else 0
            if parts:
                if newlines:
                    ended = (
                        newlines > 1
                        or last.endswith(stops + line_stops)
                        or _ENDS_IN_PLAIN_WORD.fullmatch(last) is not None
                    )
                else:
                    # A lone letter would be taken for a whole text, and Latin for I-X.
                    ended = last.endswith(stops) and len(token) > 1 and token[0] in rules.letters
                    ended |= size >= LONG_PASSAGE_BYTES and not _LEANS_ON_NEIGHBOUR.search(last + token)
                if ended or size >= MOST_PASSAGE_BYTES:
                    yield Passage("".join(parts), start, size >= LONG_PASSAGE_BYTES)
                    parts, size = [], 0
            if newlines:
                space = space + token if parts else ""
            else:
                if not parts:
                    start, space = position, ""
                parts += space, token
                space, last = "", token
                size += len(token.encode("utf-8", "replace"))
            position += len(token)
    if parts:
        yield Passage("".join(parts), start, size >= LONG_PASSAGE_BYTES)

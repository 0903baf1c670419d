"""Cuts running text into passages, which are read independently.

A passage is what Festival makes one utterance of, so the decision may use only what its `eou_tree`
sees: the passage so far, and the next token with the white space before it.
"""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from .rules import LONG_PASSAGE_BYTES, MOST_PASSAGE_BYTES, Rules

_TOKEN_OR_NEWLINE = re.compile(r"[^ \t\r\n]+|\n")
_LEANS_ON_NEIGHBOUR = re.compile(r"[0-9./]")
_ENDS_IN_PLAIN_WORD = re.compile(r"[^A-Z0-9./]{2,}\.")


class Passage(NamedTuple):
    text: str  # its tokens, joined by single spaces
    unfinished: bool  # it ends for its length, perhaps in mid-sentence


def passages(lines: Iterable[str], rules: Rules) -> Iterator[Passage]:
    """Each passage as soon as its end is certain. A line may lack its newline, or hold several."""
    stops, line_stops = tuple(rules.terms["stop"]), tuple(rules.terms["line_stop"])
    tokens: list[str] = []
    size = newlines = 0
    for line in lines:
        for found in _TOKEN_OR_NEWLINE.finditer(line if line.endswith("\n") else line + "\n"):
            token = found[0]
            newlines = newlines + 1 if token == "\n" else 0
            if tokens:
                last = tokens[-1]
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
                    yield Passage(" ".join(tokens), size >= LONG_PASSAGE_BYTES)
                    tokens, size = [], 0
            if not newlines:
                tokens.append(token)
                size += len(token.encode("utf-8", "replace"))
    if tokens:
        yield Passage(" ".join(tokens), size >= LONG_PASSAGE_BYTES)

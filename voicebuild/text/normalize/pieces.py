"""Cuts a passage into pieces: words, runs of digits, blanks and single signs."""

import re
from typing import NamedTuple

from .rules import BLANKS, MARKS, MOST_LETTERS, SOFT_HYPHEN, Rules

_BROKEN_AT_LINE_END = re.compile(f"{SOFT_HYPHEN}(?=[\r\n])")


class Piece(NamedTuple):
    kind: str  # one of rules.KINDS
    text: str
    offset: int  # where it starts in the passage as written


def blank_text(run: str) -> str:
    """One character for a run of blanks: a newline, a tab for any wide gap, a space, or U+200B."""
    if "\n" in run:
        return "\n"
    if "\t" in run or run.count(" ") > 1:
        return "\t"
    return " " if run.strip("\u200b") else "\u200b"


class Scanner:
    def __init__(self, rules: Rules) -> None:
        self._folds, self._names, self._letters = rules.folds, rules.names, rules.letters
        marked_letter = f"[{re.escape(rules.letters)}](?:[{MARKS}]|'(?!')){{0,2}}"
        # In camelCase and HTMLParser a capital starts a word.
        latin_letter = "[a-z]|'(?=[a-z])|(?<![a-z])[A-Z](?![a-z][a-z])"
        self._piece = re.compile(
            f"(?P<word>(?:{marked_letter}){{1,{MOST_LETTERS}}})|(?P<blank>[{BLANKS}]+)|(?P<digits>[0-9]+)"
            f"|(?P<latin>[A-Za-z](?:{latin_letter}){{0,{MOST_LETTERS - 1}}})|(?P<sign>.)",
            re.DOTALL,
        )

    def fold(self, text: str) -> str:
        return "".join([self._folds.get(character, character) for character in text])

    def kind(self, text: str) -> str:
        """Of the piece that starts as this text does."""
        first = text[0]
        if first in self._letters:
            return "word"
        if first in BLANKS:
            return "blank"
        if first.isascii() and first.isalnum():
            return "digits" if first.isdigit() else "latin"
        return "sign" if first in self._names else "foreign"

    def pieces(self, text: str) -> list[Piece]:
        """The pieces of a passage, between two edges."""
        folds = [self._folds.get(character, character) for character in _BROKEN_AT_LINE_END.sub("-", text)]
        offsets = [offset for offset, folded in enumerate(folds) for _ in folded]
        pieces = [Piece("edge", "", 0)]
        quoted = False
        for found in self._piece.finditer("".join(folds).rstrip(BLANKS)):
            kind, written, offset = found.lastgroup or "", found[0], offsets[found.start()]
            if kind == "blank":
                if found.start():
                    pieces.append(Piece(kind, blank_text(written), offset))
                continue
            if kind == "sign":
                kind = self.kind(written)
                quoted &= written != "'"
            elif pieces[-1].text in ("'", "‘"):
                quoted = True
            if quoted and kind == "word" and written[-1] == "'":
                # It closes the quotation, and marks no geminate.
                pieces += [Piece(kind, written[:-1], offset), Piece("sign", "'", offsets[found.end() - 1])]
                quoted = False
            else:
                pieces.append(Piece(kind, written, offset))
        pieces.append(Piece("edge", "", len(text)))
        return pieces

"""Cuts a passage into pieces: words, runs of digits, blanks and single signs."""

import re
from typing import NamedTuple

from .rules import MARKS, MOST_LETTERS, Rules


class Piece(NamedTuple):
    kind: str  # one of rules.KINDS
    text: str


EDGE = Piece("edge", "")
BLANK = Piece("blank", " ")


class Scanner:
    def __init__(self, rules: Rules) -> None:
        self._folds = {ord(character): becomes for character, becomes in rules.folds.items()}
        self._names = rules.names
        marked_letter = f"[{re.escape(rules.letters)}](?:[{MARKS}]|'(?!')){{0,2}}"
        latin_letter = "[a-z]|'(?=[a-z])|(?<![a-z])[A-Z]"  # a capital after a small letter starts a word
        self._piece = re.compile(
            f"(?P<word>(?:{marked_letter}){{1,{MOST_LETTERS}}})|(?P<blank> +)|(?P<digits>[0-9]+)"
            f"|(?P<latin>[A-Za-z](?:{latin_letter}){{0,{MOST_LETTERS - 1}}})|(?P<sign>.)",
            re.DOTALL,
        )

    def fold(self, text: str) -> str:
        return text.translate(self._folds)

    def pieces(self, text: str) -> list[Piece]:
        """The pieces of a passage, between two edges."""
        pieces = [EDGE]
        quoted = False
        for found in self._piece.finditer(self.fold(text).strip(" ")):
            kind, written = found.lastgroup or "", found[0]
            if kind == "blank":
                pieces.append(BLANK)
                continue
            if kind == "sign":
                kind = kind if written in self._names else "foreign"
                quoted &= written != "'"
            elif pieces[-1].text in ("'", "‘"):
                quoted = True
            if quoted and kind == "word" and written[-1] == "'":
                # It closes the quotation, and marks no geminate.
                pieces += [Piece(kind, written[:-1]), Piece("sign", "'")]
                quoted = False
            else:
                pieces.append(Piece(kind, written))
        pieces.append(EDGE)
        return pieces

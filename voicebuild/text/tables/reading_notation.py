"""Parses the notation of readings.tsv: patterns, shapes and readings."""

import re
from collections.abc import Collection, Mapping, Sequence

from ..normalize.rules import BLANKS, BREAKS, KINDS, Alternative, Element, Part, Reading
from .tsv import Row

BUILT_IN_TESTS = ("abbreviation", "suffix", "rising", "listed", "derived")
STATES = {"in_ix": "in_ix", "ix_mode": "ix_mode", "no_fidel": "in_ix"}  # the last is the first's older name
BUILT_IN_READERS = ("spell", "once", "name", "word", "latin", "value", "roman")
TERM_TESTS = ("term", "term_start", "term_end")
MOST_RANGE = 1024
MOST_GROUPS = 8  # Festival's regular expressions have nine, and one holds the whole shape

ParsedRow = tuple[Row, list[Element], Reading]

_RANGE = re.compile(r"U\+([0-9A-F]{4,5})(?:\.\.U\+([0-9A-F]{4,5}))?")
_ELEMENT = re.compile(r"(?P<before>[&!~]?)(?P<test>.+?)(?P<after>[?*]?)")
_SHAPE = re.compile(r"(?:\(|\||(?:[0-9A-Za-z'.)]|\[\^?[0-9A-Za-z'-]+\])[?*+]?)+")
_REPEATED_GROUP = re.compile(r"\(([^()]*)\)[*+]")
_PART = re.compile(r"([+~]?)(?:\$(\d{1,3})(?::(\w+))?|([^+~$]+))")


def characters_of(row: Row, field: str) -> list[str]:
    """Characters as they are, as U+0022, or as a range U+0300..U+036F."""
    characters: list[str] = []
    for item in field.split():
        codes = _RANGE.fullmatch(item)
        if codes is None:
            characters += item
            continue
        first, last = int(codes[1], 16), int(codes[2] or codes[1], 16)
        if not 0 <= last - first < MOST_RANGE or (first <= 0xDFFF and last >= 0xD800):
            raise row.error(f"{item} is not a range of 1 to {MOST_RANGE} characters.")
        characters += map(chr, range(first, last + 1))
    return characters


def checked_shape(row: Row, shape: str) -> str:
    """A regular expression, if it keeps to what Python and Festival read alike."""
    try:
        # Festival gives up on a repeated group that can be empty.
        repeats_nothing = any(re.fullmatch(group, "") for group in _REPEATED_GROUP.findall(shape))
        if _SHAPE.fullmatch(shape) and re.compile(shape).groups <= MOST_GROUPS and not repeats_nothing:
            return shape
    except re.error:
        pass
    raise row.error(f"{shape} is not a shape. Use ASCII letters and digits, ' . [ ] ? * + | and ( ).")


def parse_pattern(row: Row, rules: Collection[str], terms: Collection[str]) -> list[Element]:
    if not row.pattern:
        raise row.error("this rule has no pattern.")
    return [_element(row, written, rules, terms) for written in row.pattern.split()]


def _element(row: Row, written: str, rules: Collection[str], terms: Collection[str]) -> Element:
    parts = _ELEMENT.fullmatch(written)
    assert parts is not None
    if parts["before"] and parts["after"]:
        raise row.error(f"{written} cannot both look ahead and repeat.")
    often, test = parts["before"] or parts["after"], "<space>" if parts["test"] == "_" else parts["test"]
    if len(test) > 2 and test[0] + test[-1] == "{}":
        return often, "shape", checked_shape(row, test[1:-1])
    if len(test) < 3 or test[0] + test[-1] != "<>":
        return often, "text", "".join(characters_of(row, test))
    name = test[1:-1]
    if name in BUILT_IN_TESTS:
        return often, name, ""
    if name in STATES:
        return often, "state", STATES[name]
    if (bare := name.strip(".")) in terms and name in (f"{bare}...", f"...{bare}"):
        return often, "term_end" if name.endswith(bare) else "term_start", bare
    for kind, names in (("kind", KINDS), ("rule", rules), ("term", terms)):
        if name in names:
            return often, kind, name
    raise row.error(f"{test} is not a rule of this table, a set of terms.tsv or a kind of piece.")


def parse_reading(row: Row, elements: int, styles: Collection[str]) -> Reading:
    groups = []
    for group in row.reading.split():
        found = list(_PART.finditer(group))
        if "".join(part[0] for part in found) != group:
            raise row.error(f"{group} is not a word, a break, $N or $N:READER, or several joined by + or ~.")
        groups.append([_part(row, part, elements, styles) for part in found])
    return groups


def _part(row: Row, found: re.Match[str], elements: int, styles: Collection[str]) -> Part:
    joint, number, reader, word = found.groups("")
    if word.startswith("<") and word not in BREAKS:
        raise row.error(f"{word} is not a break. The breaks are {', '.join(BREAKS)}.")
    if number and not 1 <= int(number) <= elements:
        raise row.error(f"there is no ${number}: the pattern has {elements} elements.")
    if reader and reader not in (*BUILT_IN_READERS, *styles):
        raise row.error(
            f"{reader} is not a reader. The readers are {', '.join((*BUILT_IN_READERS, *styles))}."
        )
    return joint or "+", int(number) - 1 if number else word, reader


class Grammar:
    """Gives each row the kinds of piece that it can start at, so that most rows are never tried."""

    def __init__(
        self, rows: Mapping[str, Sequence[ParsedRow]], terms: Mapping[str, Collection[str]], letters: str
    ) -> None:
        self._rows, self._letters = rows, letters
        self._term_starts = {name: set().union(*map(self._text_starts, terms[name])) for name in terms}
        self._starts: dict[str, set[str]] = {}
        for name in rows:
            self._visit(name, ())

    def compiled(self) -> dict[str, list[Alternative]]:
        return {
            name: [(self._ordered(elements), elements, reading) for _, elements, reading in rows]
            for name, rows in self._rows.items()
        }

    def _ordered(self, elements: Sequence[Element]) -> list[str]:
        starts = self._row_starts(elements)
        return [kind for kind in KINDS if kind in starts]

    def _visit(self, name: str, callers: tuple[str, ...]) -> None:
        if name in self._starts:
            return
        for row, elements, _ in self._rows[name]:
            for _, test, argument in elements:
                if test == "rule":
                    if argument in (*callers, name):
                        raise row.error(f"<{argument}> leads back to itself. Use * to repeat something.")
                    self._visit(argument, (*callers, name))
        self._starts[name] = set().union(*(self._row_starts(elements) for _, elements, _ in self._rows[name]))

    def _row_starts(self, elements: Sequence[Element]) -> set[str]:
        starts: set[str] = set()
        for often, test, argument in elements:
            if often not in ("!", "~") and test not in ("state", "rising"):
                starts |= self._element_starts(test, argument)
                if often in ("", "&"):
                    return starts
        return set(KINDS)

    def _element_starts(self, test: str, argument: str) -> set[str]:
        if test == "rule":
            return self._starts[argument]
        if test == "kind":
            return {argument}
        if test == "shape":
            digits_only = not re.search(r"[A-Za-z.^]", argument)
            return {"digits"} if digits_only else {"digits", "latin"}
        if test in ("listed", "derived"):
            return {"latin"}
        if test == "term":
            return self._term_starts[argument]
        return self._text_starts(argument) if test == "text" else {"word"}

    def _text_starts(self, text: str) -> set[str]:
        if text[0] in self._letters:
            return {"word"}
        if text[0] in BLANKS:
            return {"blank"}
        if text[0].isascii() and text[0].isalnum():
            return {"digits" if text[0].isdigit() else "latin"}
        return {"sign", "foreign"}

"""Parses the notation of readings.tsv: patterns, shapes and readings."""

import re
from collections.abc import Collection, Mapping, Sequence

from ..normalize.rules import BLANKS, BREAKS, ENGLISH_TESTS, KINDS, Alternative, Element, Part, Reading
from .tsv import Row

BUILT_IN_TESTS = ("abbreviation", "suffix", "rising", *ENGLISH_TESTS)
STATES = {"in_ix": "in_ix", "ix_mode": "ix_mode", "no_fidel": "in_ix"}  # the last is the first's older name
BUILT_IN_READERS = ("spell", "once", "name", "word", "latin", "value", "roman")
TERM_TESTS = ("term", "term_start", "term_end")
MOST_RANGE = 1024
MOST_WORD_STARTS = 8
MOST_SIGN_STARTS = 40
MOST_GROUPS = 8  # Festival's regular expressions have nine, and one holds the whole shape

ParsedRow = tuple[Row, list[Element], Reading]

_RANGE = re.compile(r"U\+(?P<first>[0-9A-F]{4,5})(?:\.\.U\+(?P<last>[0-9A-F]{4,5}))?")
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
        first, last = int(codes["first"], 16), int(codes["last"] or codes["first"], 16)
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
    return joint or "+", int(number) - 1 if number else " " if word == "_" else word, reader


class Grammar:
    """Gives each row the pieces or kinds that it can start at, so that most rows are never tried."""

    def __init__(
        self, rows: Mapping[str, Sequence[ParsedRow]], terms: Mapping[str, Collection[str]], letters: str
    ) -> None:
        self._rows, self._terms, self._letters = rows, terms, letters
        self._starts: dict[str, set[str]] = {}
        self._alternatives: dict[str, list[Alternative]] = {}
        for name in rows:
            self._visit(name, ())

    def compiled(self) -> dict[str, list[Alternative]]:
        return {name: self._alternatives[name] for name in self._rows}

    def _visit(self, name: str, callers: tuple[str, ...]) -> None:
        if name in self._starts:
            return
        alternatives: list[Alternative] = []
        for row, elements, reading in self._rows[name]:
            for _, test, argument in elements:
                if test == "rule":
                    if argument in (*callers, name):
                        raise row.error(f"<{argument}> leads back to itself. Use * to repeat something.")
                    self._visit(argument, (*callers, name))
            alternatives.append((sorted(self._few(self._row_starts(elements))), elements, reading))
        self._alternatives[name] = alternatives
        self._starts[name] = {start for starts, _, _ in alternatives for start in starts}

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
            kinds = {"digits": "[0-9.^]", "latin": "[A-Za-z.^]"}
            return {kind for kind, fitting in kinds.items() if re.search(fitting, argument)}
        if test in ENGLISH_TESTS:
            return {"latin"}
        if test in ("term", "text"):
            texts = self._terms[argument] if test == "term" else [argument]
            return {"latin" if text in KINDS else text for text in texts}
        return {"word"}

    def _few(self, starts: set[str]) -> set[str]:
        """Signs stay as they are, since they part the rows best. Many words give way to their kind."""
        by_kind: dict[str, set[str]] = {}
        for start in starts.difference(KINDS):
            by_kind.setdefault(self._kind(start), set()).add(start)
        few = starts.intersection(KINDS)
        for kind, texts in by_kind.items():
            if kind == "sign":
                few |= texts if len(texts) <= MOST_SIGN_STARTS else {"sign", "foreign"}
            elif kind not in few:
                few |= texts if len(texts) <= MOST_WORD_STARTS else {kind}
        return few

    def _kind(self, text: str) -> str:
        first = text[0]
        if first.isascii() and first.isalnum():
            return "digits" if first.isdigit() else "latin"
        return "word" if first in self._letters else "blank" if first in BLANKS else "sign"

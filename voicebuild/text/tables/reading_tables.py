"""Turns the tables of lexicon/ into Rules, doing all the work that the two interpreters can be spared."""

import re
import unicodedata
from collections.abc import Callable, Iterator
from pathlib import Path

from ...errors import InputError
from ..normalize.rules import (
    FIDEL_ROW,
    FORBID_VOWEL,
    FORCE_VOWEL,
    MARKS,
    SIXTH_ORDER,
    Alternative,
    NumberPart,
    Rules,
    Words,
)
from .reading_notation import Grammar, ParsedRow, characters_of, checked_shape, parse_pattern, parse_reading
from .tsv import Row, read_table

COLUMNS = {
    "abbreviations.tsv": ("written", "spoken", "after_prefix"),
    "character_names.tsv": ("characters", "name"),
    "characters.tsv": ("kind", "characters", "becomes"),
    "joins.tsv": ("end", "start", "together", "example", "spoken"),
    "latin_sounds.tsv": ("letters", "sound", "before", "after", "example", "spoken"),
    "numbers.tsv": ("style", "digits", "reading", "example", "spoken"),
    "readings.tsv": ("rule", "pattern", "reading", "example", "spoken"),
    "terms.tsv": ("set", "written", "spoken"),
}
# The sets that the interpreters look at themselves, without a rule naming them.
NEEDED_SETS = ("prefix", "ending", "clitic", "echo", "stop", "line_stop", "latin_word", "message")
ANYTHING = "*"

_DIGITS_PART = re.compile(r"<([A-Za-z]+)(?::(\w+))?>")

Tables = dict[str, list[Row]]


def read_tables(find: Callable[[str], Path]) -> Tables:
    return {name: read_table(find(name), columns) for name, columns in COLUMNS.items()}


def compile_tables(find: Callable[[str], Path]) -> Rules:
    tables = read_tables(find)
    letters, folds = _characters(tables["characters.tsv"])
    if not letters:
        raise InputError.at(find("characters.tsv"), None, "no row has the kind `letter`.")
    terms = _terms(tables["terms.tsv"])
    if "unknown" not in terms["message"]:
        raise InputError.at(find("terms.tsv"), None, "the set `message` needs an entry for `unknown`.")
    if not any(row.rule == "text" for row in tables["readings.tsv"]):
        raise InputError.at(find("readings.tsv"), None, "there is no rule `text`, at which reading starts.")
    terms["letter"] = {letter: [letter] for letter in letters}
    terms["latin_word"] |= {word.capitalize(): said for word, said in terms["latin_word"].items()}
    numbers = _numbers(tables["numbers.tsv"])
    return Rules(
        letters=letters,
        folds=folds,
        names=_names(tables["character_names.tsv"], letters),
        numbers=numbers,
        grammar=_grammar(tables["readings.tsv"], terms, list(numbers), letters),
        terms=terms,
        abbreviations=_abbreviations(tables["abbreviations.tsv"]),
        suffixes=_suffixes(terms),
        joins=[(row.end.strip(ANYTHING), row.start, row.together.strip("-")) for row in tables["joins.tsv"]],
        latin=_latin(tables["latin_sounds.tsv"]),
    )


def folds_of(row: Row) -> dict[str, str]:
    characters = characters_of(row, row.characters)
    if row.kind == "plain":
        bare = {c: unicodedata.normalize("NFKD", c).encode("ascii", "ignore").decode() for c in characters}
        return {character: plain for character, plain in bare.items() if plain}
    becomes = {"ignore": "", "space": " ", "same": "".join(characters_of(row, row.becomes))}
    if row.kind not in becomes:
        raise row.error(f"{row.kind} is not a kind. The kinds are letter, ignore, space, plain and same.")
    return dict.fromkeys(characters, becomes[row.kind])


def _characters(rows: list[Row]) -> tuple[str, dict[str, str]]:
    letters: list[str] = []
    folds: dict[str, str] = {}
    for row in rows:
        if row.kind == "letter":
            for letter in characters_of(row, row.characters):
                if not unicodedata.name(letter, "").startswith("ETHIOPIC SYLLABLE"):
                    raise row.error(f"U+{ord(letter):04X} is not an Ethiopic letter.")
                letters.append(letter)
        else:
            folds = folds_of(row) | folds
    return "".join(dict.fromkeys(letters)), dict(sorted(folds.items()))


def _names(rows: list[Row], letters: str) -> dict[str, Words]:
    names: dict[str, Words] = {}
    for row in rows:
        for character in characters_of(row, row.characters):
            names.setdefault(character, [_exact(word) for word in _spoken(row, row.name)])
    for letter in letters:
        # A letter is its own name, and one of the sixth order is then said with its vowel.
        if ord(letter) % FIDEL_ROW == SIXTH_ORDER:
            names.setdefault(letter, [letter + FORCE_VOWEL])
    return names


def _spoken(row: Row, field: str) -> Words:
    if not field:
        raise row.error("this row does not say what is spoken.")
    return field.split()


def _exact(word: str) -> str:
    """The word with a mark, so that no geminate is guessed into it, whatever is attached to it.

    A letter with a vowel of its own takes no ix, so forbidding one there changes nothing else.
    """
    if not any(mark in word for mark in MARKS + "'"):
        for index, letter in enumerate(word, 1):
            if ord(letter) % FIDEL_ROW != SIXTH_ORDER:
                return word[:index] + FORBID_VOWEL + word[index:]
    return word


def term_forms(row: Row, prefixes: list[str]) -> Iterator[tuple[str, Words]]:
    """Each written form of a row with its words. `~` before a form allows a prefix."""
    for written in row.written.split():
        if written.startswith("~") and len(written) > 1:
            first, *rest = row.spoken.split() or [written[1:]]
            yield from ((prefix + written[1:], [prefix + first, *rest]) for prefix in ["", *prefixes])
        else:
            form = "".join(characters_of(row, written))
            yield form, row.spoken.split() or [form]


def short_prefixes(rows: list[Row]) -> list[str]:
    return [form for row in rows if row.set == "short_prefix" for form in row.written.split()]


def _terms(rows: list[Row]) -> dict[str, dict[str, Words]]:
    terms: dict[str, dict[str, Words]] = {name: {} for name in NEEDED_SETS}
    prefixes = short_prefixes(rows)
    for row in rows:
        if row.set in ("prefix", "ending", "clitic") and len(row.spoken.split()) > 1:
            raise row.error("an affix is part of one word, so it cannot hold a space.")
        for written, words in term_forms(row, prefixes):
            terms.setdefault(row.set, {}).setdefault(written, words)
    return terms


def _suffixes(terms: dict[str, dict[str, Words]]) -> dict[str, str]:
    endings, clitics = {"": [""], **terms["ending"]}, {"": [""], **terms["clitic"]}
    return {
        ending + clitic: said_ending + said_clitic
        for ending, (said_ending,) in endings.items()
        for clitic, (said_clitic,) in clitics.items()
        if ending + clitic
    }


def abbreviation_key(written: str) -> str:
    """Inside an abbreviation, a dot and a slash are the same."""
    return written[:-1].replace(".", "/") + written[-1]


def _abbreviations(rows: list[Row]) -> dict[str, tuple[Words, Words]]:
    entries: dict[str, tuple[Words, Words]] = {}
    for row in rows:
        words = _spoken(row, row.spoken)
        for written in row.written.split():
            if not re.match("[^./]+[./]", written):
                raise row.error(
                    f"{written} has no / or dot after a letter. Respell a whole word in the word list."
                )
            entries.setdefault(abbreviation_key(written), (words, row.after_prefix.split() or words))
    return entries


def number_shapes(row: Row, earlier_styles: list[str]) -> Iterator[tuple[str, list[NumberPart]]]:
    """A row's shapes, one for each length that its capital letter can stand for."""
    if not re.fullmatch("[A-Z]?[0-9a-z]*", row.digits) or not row.digits:
        raise row.error("write the digits as digits and small letters, with at most a capital before them.")
    for extra in range(3 if row.digits[0].isupper() else 1):
        digits = row.digits[0] * extra + row.digits
        parts: list[NumberPart] = []
        for word in _spoken(row, row.reading):
            found = _DIGITS_PART.fullmatch(word)
            if found is None:
                parts.append(_exact(word))
                continue
            some = found[1][0] * extra * found[1][0].isupper() + found[1]
            style = found[2] or row.style
            if some not in digits:
                raise row.error(f"{word} is not a part of {row.digits}.")
            if style not in earlier_styles and (style != row.style or some == digits):
                raise row.error(f"{word} must be fewer digits, or name a style whose rows stand above.")
            parts.append((digits.index(some), len(some), style))
        yield re.sub("[A-Za-z]", ".", digits), parts


def _numbers(rows: list[Row]) -> dict[str, list[tuple[str, list[NumberPart]]]]:
    styles: dict[str, list[tuple[str, list[NumberPart]]]] = {}
    for row in rows:
        shapes = styles.setdefault(row.style, [])
        shapes += number_shapes(row, list(styles)[: list(styles).index(row.style)])
    return styles


def _grammar(
    rows: list[Row], terms: dict[str, dict[str, Words]], styles: list[str], letters: str
) -> dict[str, list[Alternative]]:
    parsed: dict[str, list[ParsedRow]] = {row.rule: [] for row in rows}
    for row in rows:
        elements = parse_pattern(row, parsed, terms)
        parsed[row.rule].append((row, elements, parse_reading(row, len(elements), styles)))
    return Grammar(parsed, terms, letters).compiled()


def _latin(rows: list[Row]) -> dict[str, list[tuple[str, str, str, str]]]:
    rules: dict[str, list[tuple[str, str, str, str]]] = {}
    for row in rows:
        letters = "".join(characters_of(row, row.letters))
        if not re.fullmatch("[a-z']+", letters):
            raise row.error("the letters must be small Latin ones.")
        before, after = _context(row, row.before), _context(row, row.after)
        rules.setdefault(letters[0], []).append((before, letters, after, row.sound.strip("-" + MARKS)))
    return rules


def _context(row: Row, written: str) -> str:
    """A shape for all that stands on one side. `-` is nothing at all, V a vowel and C a consonant."""
    if written in ("", ANYTHING):
        return ""
    if written == "-":
        return "[0]?"  # no word holds a digit, and Festival has no empty expression
    return checked_shape(row, written.replace("V", "[aeiouy]").replace("C", "[^aeiouy]"))

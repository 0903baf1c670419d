"""Turns the tables of lexicon/ into Rules, doing all the work that the two interpreters can be spared."""

import re
import unicodedata
from collections.abc import Callable, Collection, Iterator
from pathlib import Path

from ...errors import InputError
from ...resources import LEXICON
from ..normalize import Normalizer
from ..normalize.rules import (
    FIDEL_ROW,
    FORBID_VOWEL,
    FORCE_VOWEL,
    MARKS,
    SIXTH_ORDER,
    WORD_EDGE,
    Alternative,
    EnglishSound,
    NumberPart,
    Rules,
    Words,
)
from .reading_english import kit_dictionary
from .reading_notation import Grammar, ParsedRow, characters_of, checked_shape, parse_pattern, parse_reading
from .reading_upgrade import is_old_copy, upgraded
from .tsv import Row, read_table

COLUMNS = {
    "abbreviations.tsv": ("written", "spoken", "after_prefix"),
    "character_names.tsv": ("characters", "name"),
    "characters.tsv": ("kind", "characters", "becomes"),
    "emoji.tsv": ("characters", "name"),
    "english_sounds.tsv": ("phones", "sound", "spelled", "passes", "example", "spoken"),
    "joins.tsv": ("end", "start", "together", "example", "spoken"),
    "keys.tsv": ("keys", "name"),
    "latin_sounds.tsv": ("letters", "sound", "before", "after", "example", "spoken"),
    "numbers.tsv": ("style", "digits", "reading", "example", "spoken"),
    "readings.tsv": ("rule", "pattern", "reading", "example", "spoken"),
    "spelling.tsv": ("characters", "name"),
    "terms.tsv": ("set", "written", "spoken"),
}
# The sets that the interpreters look at themselves, without a rule naming them.
NEEDED_SETS = (
    *("prefix", "ending", "clitic", "echo", "stop", "line_stop", "latin_word", "message", "dotless"),
    *("english_prefix", "english_ending", "english_part", "english_inflection"),
    *("lone_number", "some_signs", "most_signs", "all_signs"),
)
ANYTHING = "*"

_DIGITS_PART = re.compile(r"<(?P<letters>[A-Za-z]+)(?::(?P<style>\w+))?>")
_PHONE = re.compile(f"[A-Z]{{1,2}}[012]?|{WORD_EDGE}")
_BEFORE_SET = re.compile(r"(?P<head>.+/)<(?P<set>\w+)>")

Tables = dict[str, list[Row]]


def read_tables(find: Callable[[str], Path]) -> Tables:
    return {name: _rows(name, find(name)) for name in COLUMNS}


def _rows(table: str, path: Path) -> list[Row]:
    own = read_table(path, COLUMNS[table])
    if path == LEXICON / table:
        return own
    kit = read_table(LEXICON / table, COLUMNS[table])
    if is_old_copy(table, own, kit):
        return upgraded(table, own, kit)
    if table == "terms.tsv":
        # The rules name many sets, and would not load without one of them.
        sets = {row.set for row in own}
        return own + [row for row in kit if row.set not in sets]
    return own


def load_normalizer(find: Callable[[str], Path]) -> Normalizer:
    """`find` gives the path of each name in Normalizer.TABLES."""
    return Normalizer(compile_tables(find), kit_dictionary())


def compile_tables(find: Callable[[str], Path]) -> Rules:
    tables = read_tables(find)
    named = tables["character_names.tsv"] + tables["emoji.tsv"]
    letters, folds = _characters(tables["characters.tsv"], _names(named, ""))
    if not letters:
        raise InputError.at(find("characters.tsv"), None, "no row has the kind `letter`.")
    terms = _terms(tables["terms.tsv"])
    if "unknown" not in terms["message"]:
        raise InputError.at(find("terms.tsv"), None, "the set `message` needs an entry for `unknown`.")
    if not any(row.rule == "text" for row in tables["readings.tsv"]):
        raise InputError.at(find("readings.tsv"), None, "there is no rule `text`, at which reading starts.")
    terms["letter"] = {letter: [letter] for letter in letters}
    terms["latin_word"] |= {word.capitalize(): said for word, said in terms["latin_word"].items()}
    terms["emoji"] = {emoji: [emoji] for emoji in _names(tables["emoji.tsv"], "")}
    terms["key"] = _keys(tables["keys.tsv"])
    names = _names(named, letters)
    numbers = _numbers(tables["numbers.tsv"])
    return Rules(
        letters=letters,
        folds=folds,
        names=names,
        numbers=numbers,
        grammar=_grammar(tables["readings.tsv"], terms, list(numbers), letters),
        terms=terms,
        abbreviations=_abbreviations(tables["abbreviations.tsv"], terms),
        suffixes=_suffixes(terms),
        joins=[(row.end.strip(ANYTHING), row.start, row.together.strip("-")) for row in tables["joins.tsv"]],
        latin=_latin(tables["latin_sounds.tsv"]),
        spelling=_spelling(tables["spelling.tsv"], names),
        english=_english(tables["english_sounds.tsv"]),
    )


def folds_of(row: Row) -> dict[str, str]:
    characters = characters_of(row, row.characters)
    if row.kind == "plain":
        bare = {c: unicodedata.normalize("NFKD", c).encode("ascii", "ignore").decode() for c in characters}
        return {character: plain for character, plain in bare.items() if plain}
    other = "".join(characters_of(row, row.becomes))
    if row.kind == "each":
        if len(other) != len(characters):
            raise row.error(f"there are {len(characters)} characters, but {len(other)} for them to become.")
        return dict(zip(characters, other, strict=True))
    becomes = {"ignore": "", "space": " ", "same": other, "unnamed": other}
    if row.kind not in becomes:
        raise row.error(f"{row.kind} is not a kind. The kinds are letter, plain, each, {', '.join(becomes)}.")
    return dict.fromkeys(characters, becomes[row.kind])


def _characters(rows: list[Row], named: Collection[str]) -> tuple[str, dict[str, str]]:
    letters: list[str] = []
    folds: dict[str, str] = {}
    for row in rows:
        if row.kind == "letter":
            for letter in characters_of(row, row.characters):
                if not unicodedata.name(letter, "").startswith("ETHIOPIC SYLLABLE"):
                    raise row.error(f"U+{ord(letter):04X} is not an Ethiopic letter.")
                letters.append(letter)
        else:
            kept = named if row.kind == "unnamed" else ()
            for character, becomes in folds_of(row).items():
                if character not in kept:
                    folds.setdefault(character, becomes)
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


def _spelling(rows: list[Row], names: dict[str, Words]) -> dict[str, Words]:
    """A * in a name stands for the character's plain name."""
    spelling: dict[str, Words] = {}
    for row in rows:
        for character in characters_of(row, row.characters):
            plain = names.get(character, [character])
            parts = [plain if word == ANYTHING else [_exact(word)] for word in _spoken(row, row.name)]
            spelling.setdefault(character, [word for part in parts for word in part])
    return spelling


def _keys(rows: list[Row]) -> dict[str, Words]:
    keys: dict[str, Words] = {}
    for row in rows:
        for key in row.keys.split():
            for form in (key.lower(), key.capitalize(), key.upper()):
                keys.setdefault(form, [_exact(word) for word in _spoken(row, row.name)])
    return keys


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
    spoken = row.spoken.split()
    for written in row.written.split():
        if written.startswith("~") and len(written) > 1:
            first, *rest = spoken or [written[1:]]
            yield from ((prefix + written[1:], [prefix + first, *rest]) for prefix in ["", *prefixes])
        else:
            form = "".join(characters_of(row, written))
            yield form, spoken or [form]


def short_prefixes(rows: list[Row]) -> list[str]:
    return [form for row in rows if row.set == "short_prefix" for form in row.written.split()]


def _terms(rows: list[Row]) -> dict[str, dict[str, Words]]:
    terms: dict[str, dict[str, Words]] = {name: {} for name in NEEDED_SETS}
    prefixes = short_prefixes(rows)
    for row in rows:
        if row.set in ("prefix", "ending", "clitic") and len(row.spoken.split()) > 1:
            raise row.error("an affix is part of one word, so it cannot hold a space.")
        entries = terms.setdefault(row.set, {})
        for written, words in term_forms(row, prefixes):
            entries.setdefault(written, words)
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


def _abbreviations(rows: list[Row], terms: dict[str, dict[str, Words]]) -> dict[str, tuple[Words, Words]]:
    entries: dict[str, tuple[Words, Words]] = {}
    for row in rows:
        words = _spoken(row, row.spoken)
        for written in row.written.split():
            if not re.match("[^./]+[./]", written):
                raise row.error(
                    f"{written} has no / or dot after a letter. Respell a whole word in the word list."
                )
            rests: dict[str, Words] = {"": []}
            if before_set := _BEFORE_SET.fullmatch(written):
                written, name = before_set.groups()
                if name not in terms:
                    raise row.error(f"<{name}> is not a set of terms.tsv.")
                rests = terms[name]
            for rest, said in rests.items():
                readings = words + said, (row.after_prefix.split() or words) + said
                entries.setdefault(abbreviation_key(written + rest), readings)
    return entries


def sets_in_abbreviations(rows: list[Row]) -> set[str]:
    forms = (_BEFORE_SET.fullmatch(written) for row in rows for written in row.written.split())
    return {form["set"] for form in forms if form}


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
            letters, style = found["letters"], found["style"] or row.style
            some = letters[0] * extra * letters[0].isupper() + letters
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
        rules.setdefault(letters[0], []).append((before, letters, after, _sound(row)))
    return rules


def _english(rows: list[Row]) -> dict[str, list[EnglishSound]]:
    rules: dict[str, list[EnglishSound]] = {}
    for row in rows:
        phones = row.phones.split()
        if not phones or not all(map(_PHONE.fullmatch, phones)):
            raise row.error(f"write ARPAbet phones in capitals, and {WORD_EDGE} for the edge of the word.")
        passes = row.passes.strip("-").replace("V", "aeiouy")
        if not re.fullmatch("[a-z]*", passes):
            raise row.error("under `passes`, write small Latin letters, V or -.")
        sound = (phones, _context(row, row.spelled), _sound(row), passes)
        rules.setdefault(phones[0].rstrip("012"), []).append(sound)
    return rules


def _sound(row: Row) -> str:
    """Marked, since an English word has no geminate to guess."""
    return _exact(row.sound.strip("-" + MARKS))


def _context(row: Row, written: str) -> str:
    """A shape for all that stands on one side. `-` is nothing at all, V a vowel and C a consonant."""
    if written in ("", ANYTHING):
        return ""
    if written == "-":
        return "[0]?"  # no word holds a digit, and Festival has no empty expression
    return checked_shape(row, written.replace("V", "[aeiouy]").replace("C", "[^aeiouy]"))

"""Reads the tables of phones, classes, letters, settings and rewrite rules."""

import re

from ...errors import Problem
from ...phoneset import CONSONANT_PLACES, HEIGHTS, MANNERS, SILENCE, VOICINGS, VOWEL_PLACES, Phone
from ..pronounce.grammar import Rule
from ..pronounce.spelling import MARK_BITS
from ..pronounce.symbols import BUILT_IN, HEAVY, LIGHT, NO_VOWEL, STRESSED
from .notation import NONE, NOTHING, VARIABLES, Inventory, RowError, one_of, parse_rows, whole_number
from .sources import SETTINGS, Tables
from .tsv import Row

_MOST_REPEATS = 2  # in one rule; each more multiplies the time that a long word takes


def read_phones(rows: list[Row], problems: list[Problem]) -> tuple[list[Phone], list[str]]:
    """The phones, and the names of the consonants that cannot be long."""
    lines: dict[str, int] = {}
    always_short = []

    def parse(row: Row) -> Phone:
        if not re.fullmatch("[a-z]{1,8}", row.phone) or row.phone in (SILENCE, "nil", NONE):
            raise RowError(f"{row.phone!r} cannot name a phone. Use a few small Latin letters.")
        _claim(lines, row.phone, row, "phone")
        manner = one_of(row.manner, "manner", MANNERS)
        is_vowel = manner == "vowel"
        if one_of(row.long, "column `long`", ("yes", "no")) == "no" and not is_vowel:
            always_short.append(row.phone)
        return Phone(
            row.phone,
            manner,
            one_of(row.place, "place", VOWEL_PLACES if is_vowel else CONSONANT_PLACES),
            one_of(row.voicing, "voicing", VOICINGS),
            one_of(row.height, "height", HEIGHTS) if is_vowel else "-",
            one_of(row.rounded, "column `rounded`", ("yes", "no")) == "yes",
            whole_number(row.sonority, "sonority"),
        )

    return parse_rows(rows, parse, problems), always_short


def read_classes(rows: list[Row], phones: list[Phone], problems: list[Problem]) -> Inventory:
    names = [phone.name for phone in phones]
    diphthongs = [name for row in rows if row[0] == "diphthong" for name in row.members.split()]
    diphthongs = [name for name in dict.fromkeys(diphthongs) if re.fullmatch("[A-Z][a-z]{1,8}", name)]
    classes = {manner: [phone.name for phone in phones if phone.manner == manner] for manner in MANNERS}
    classes["C"] = [phone.name for phone in phones if not phone.is_vowel]
    classes["V"] = classes["vowel"] + diphthongs
    inventory = Inventory(names + diphthongs, classes)

    def parse(row: Row) -> None:
        if row[0] in classes or row[0] in inventory.symbols or row[0] in BUILT_IN:
            raise RowError(f"duplicate name: {row[0]!r} is already a phone or a class.")
        if not re.fullmatch("[A-Za-z]{1,30}", row[0]) or row[0] == "nil":
            raise RowError(f"{row[0]!r} cannot name a class. Use Latin letters.")
        classes[row[0]] = inventory.members(row.members)

    parse_rows(rows, parse, problems)
    return inventory


def read_letters(rows: list[Row], inventory: Inventory, problems: list[Problem]) -> dict[str, list[str]]:
    letters: dict[str, list[str]] = {}
    lines: dict[str, int] = {}

    def parse(row: Row) -> None:
        written, vowels = "".join(row.letters.split()), row.vowels.split()
        if len(written) != len(vowels):
            raise RowError(
                f"there are {len(written)} letters but {len(vowels)} vowels. Give each letter one."
            )
        if inventory.symbol(row.consonant) not in inventory.classes["C"]:
            raise RowError(f"{row.consonant!r} is not a consonant.")
        for letter, vowel in zip(written, vowels, strict=True):
            if vowel != NONE and inventory.symbol(vowel) not in inventory.classes["V"]:
                raise RowError(f"{vowel!r} is not a vowel.")
            if ord(letter) < 0x400 or letter in MARK_BITS:
                raise RowError(f"{letter!r} cannot be a letter: it is Latin, or a mark.")
            _claim(lines, letter, row, "letter")
            letters[letter] = [row.consonant] if vowel == NONE else [row.consonant, vowel]

    parse_rows(rows, parse, problems)
    return letters


def read_settings(tables: Tables, problems: list[Problem]) -> dict[str, Row]:
    """The kit's settings, and over them the user's."""
    settings = {row.setting: row for row in tables.kit_rows(SETTINGS)}
    lines: dict[str, int] = {}

    def parse(row: Row) -> None:
        name = row.setting.lower()
        if not name.startswith("syllables "):
            one_of(name, "setting", settings)
        _claim(lines, name, row, "setting")
        settings[name] = row

    parse_rows(tables.rows(SETTINGS), parse, problems)
    return settings


def parse_rule(row: Row, inventory: Inventory, stage: str) -> Rule:
    old, arrow, new = (part.strip() for part in row.change.replace("\u2192", ">").partition(">"))
    before, gap, after = (row.context or "_").partition("_")
    if not (old and arrow and new):
        raise RowError(f"the change is {row.change!r}. Write OLD > NEW, with 0 for nothing.")
    if not gap or "_" in after:
        raise RowError(f"the context is {row.context!r}. Write LEFT _ RIGHT, with one underscore.")
    if not row.rule or not row.set:
        raise RowError("the rule needs a name and a rule set (or `all`).")
    left, right = inventory.terms(before), inventory.terms(after)
    target = [] if old == NOTHING else inventory.terms(old)
    terms = left + target + right
    variables = {term.text for term in terms if term.kind == "variable"}
    output = [] if new == NOTHING else new.split()
    for name in output:
        if name in VARIABLES and name not in variables:
            raise RowError(f"the change gives {name}, which stands nowhere in the rule.")
        if name not in VARIABLES:
            inventory.symbol(name)
    if not any(term.kind in ("one", "variable") for term in left + target):
        raise RowError("the rule must read at least one symbol, in its left context or in what it changes.")
    if sum(term.kind == "*" for term in terms) > _MOST_REPEATS:
        raise RowError(f"a rule may have * at most {_MOST_REPEATS} times.")
    weights = {HEAVY, LIGHT, STRESSED}
    if stage == "stress" and not (len(output) == 1 == len(target) and target[0].kind == "one"):
        raise RowError("a stress rule must turn one syllable into S.")
    if any((name in weights) != (stage == "stress") for name in output):
        raise RowError("H, L and S are the only symbols of stress.tsv, and belong in no other table.")
    if NO_VOWEL in output and stage in ("syllables", "rounding"):
        raise RowError(f"{NO_VOWEL} forbids an inserted vowel, and means nothing after epenthesis.tsv.")
    text = f"{old} > {new} / {' '.join((row.context or '_').split())}"
    return Rule(row.rule, row.line, row.set, left, target, right, output, text)


def _claim(lines: dict[str, int], name: str, row: Row, kind: str) -> None:
    if name in lines:
        raise RowError(f"duplicate {kind}: {name!r} is already on line {lines[name]}. Keep one.")
    lines[name] = row.line

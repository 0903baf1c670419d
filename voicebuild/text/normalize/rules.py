"""The compiled tables: plain lists and dictionaries, which go to JSON and to Scheme as they are."""

from collections.abc import Sequence
from typing import NamedTuple

GEMINATE = "\u135f"
FORCE_VOWEL = "\u135e"
FORBID_VOWEL = "\u135d"
MARKS = FORBID_VOWEL + FORCE_VOWEL + GEMINATE
NO_MARKS = dict.fromkeys(map(ord, MARKS))
FIDEL_ROW = 8  # Unicode gives each consonant a row of eight: seven orders and a labialised form
SIXTH_ORDER = 5
VOWEL_ROW = ord("አ")
BLANKS = " \t\r\n\u200b"
IN_NUMBERS = (".", ",", ":", "፡", "/", "-")  # between digits, no punctuation mode names these
SOFT_HYPHEN = "\u00ad"

# Every step is bounded, so that time is linear in the text and sentences stream.
MOST_LETTERS = 40
MOST_REPEATS = 40
MOST_PARTS = 6
RISING_REACH = 5  # pieces: two numbers, and a dash between blanks
MOST_PHRASE_WORDS = 60
LONG_PASSAGE_BYTES = 1000
MOST_PASSAGE_BYTES = 3000
SPELLING_REACH = 5  # letters, in which an English phone's own are looked for
LEAST_STEM = 3  # letters of a listed English word inside a longer one

# Stand among words in what a rule says; the values are those of utterance.Boundary.
BREAKS = {"<phrase>": 1, "<sentence>": 2, "<question>": 3}
# A `named` piece is a sign that the punctuation mode asks to hear.
KINDS = ("word", "latin", "digits", "blank", "sign", "foreign", "edge", "named")
ENGLISH_TESTS = ("listed", "common", "derived")
WORD_EDGE = "_"  # at both ends of an English word's phones
ROMAN_VALUES = {"i": 1, "v": 5, "x": 10, "l": 50, "c": 100, "d": 500, "m": 1000}

Words = list[str]
Element = tuple[str, str, str]  # how often ("", "?", "*", "&", "!" or "~"), the test, its argument
Part = tuple[str, int | str, str]  # joint ("+" or "~"), an element's index or a word, reader
Reading = Sequence[Sequence[Part]]
Alternative = tuple[Sequence[str], Sequence[Element], Reading]  # first: the kinds or texts it starts at
NumberPart = str | tuple[int, int, str]  # a word, or where some digits start, their count and style
EnglishSound = tuple[list[str], str, str, str]  # phones, shape of the spelling, sound, letters passed


class Rules(NamedTuple):
    letters: str
    folds: dict[str, str]
    names: dict[str, Words]
    numbers: dict[str, list[tuple[str, list[NumberPart]]]]  # style -> (shape, reading)
    grammar: dict[str, list[Alternative]]
    terms: dict[str, dict[str, Words]]
    abbreviations: dict[str, tuple[Words, Words]]  # alone, and after a prefix
    suffixes: dict[str, str]
    joins: list[tuple[str, str, str]]  # end of a word, start of a suffix, both together
    latin: dict[str, list[tuple[str, str, str, str]]]  # first letter -> (before, letters, after, sound)
    # Voices of format 1 lack the rest.
    spelling: dict[str, Words] = {}  # noqa: RUF012
    english: dict[str, list[EnglishSound]] = {}  # by first phone, without its stress  # noqa: RUF012

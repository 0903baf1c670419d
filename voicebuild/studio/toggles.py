"""The switches of a word on the Try page: for each letter, its length and the ix after it."""

from typing import NamedTuple

from ..text import FrontEnd
from ..text.pronounce.grammar import BITS, GEMINATE, WITH_VOWEL, WITHOUT_VOWEL
from ..text.pronounce.spelling import split_marks
from ..utterance import Word

_MOST_LETTERS = 40


class Switch(NamedTuple):
    on: bool
    flipped: str  # the marked word that pressing it gives


class Letter(NamedTuple):
    letter: str
    long: Switch | None
    ix: Switch | None


def letters_of(front_end: FrontEnd, word: Word) -> list[Letter]:
    """Empty for a word in I-X, which is already said as it is written."""
    script = front_end.script
    spelling, marks = split_marks(word.marked)
    if len(spelling) > _MOST_LETTERS or not script.letters.issuperset(spelling):
        return []

    def said(marks: int) -> Word:
        return front_end.as_written(script.apply_marks(spelling, marks)[0])

    def switch(on: bool, *candidates: int) -> Switch | None:
        """By the first of these markings that makes a difference, and leaves a vowel."""
        for other in map(said, candidates):
            if other.phones != word.phones and any(front_end.phoneset[p].is_vowel for p in other.phones):
                return Switch(on, other.marked)
        return None

    letters = []
    for index, letter in enumerate(spelling):
        geminate, forced, forbidden = (bit << BITS * index for bit in (GEMINATE, WITH_VOWEL, WITHOUT_VOWEL))
        long = ix = None
        if script.can_be_long(letter) and (index or marks & geminate):
            long = switch(bool(marks & geminate), marks ^ geminate)
        if script.is_bare(letter):
            free = marks & ~(forced | forbidden)
            has_ix = said(free | forced).phones == word.phones
            ix = switch(has_ix, free, free | (forbidden if has_ix else forced))
        letters.append(Letter(letter, long, ix))
    return letters

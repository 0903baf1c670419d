"""The other ways in which a guessed word may have been said, for the aligner to choose among."""

from collections.abc import Iterator
from itertools import pairwise
from typing import TYPE_CHECKING

from ..utterance import Word
from .analysis import LONGEST_WORD
from .grammar import ALL_GEMINATES, BITS, GEMINATE, WITH_VOWEL, WITHOUT_VOWEL
from .spelling import split_marks

if TYPE_CHECKING:
    from .front_end import FrontEnd


def one_step_changes(front_end: "FrontEnd", word: Word) -> Iterator[Word]:
    script = front_end.script
    spelling, marks = split_marks(word.marked)
    if len(spelling) > LONGEST_WORD or not script.letters.issuperset(spelling):
        return
    vowel = front_end.grammar.settings["vowel"]

    def said(marks: int) -> Word:
        return front_end.as_written(script.apply_marks(spelling, marks)[0])

    changes = []
    # No word begins with a geminate. Elsewhere the rules move the vowels as the new length needs.
    for index, letter in enumerate(spelling[1:], 1):
        if script.can_be_long(letter):
            changes.append(said(marks ^ GEMINATE << BITS * index))

    bare = [index for index, letter in enumerate(spelling[:-1]) if script.is_bare(letter)]
    geminates = marks & ALL_GEMINATES

    def pinned(with_vowel: set[int]) -> Word:
        bits = ((WITH_VOWEL if index in with_vowel else WITHOUT_VOWEL) << BITS * index for index in bare)
        return said(geminates | sum(bits))

    present = _letters_before_vowel(front_end, word, spelling, geminates, vowel) & set(bare)
    for index in bare:
        wanted = pinned(present ^ {index})
        if _can_be_said(front_end, wanted, word):
            shift = BITS * index
            mark = WITHOUT_VOWEL if index in present else WITH_VOWEL
            brief = said(marks & ~((WITH_VOWEL | WITHOUT_VOWEL) << shift) | mark << shift)
            changes.append(brief if brief.phones == wanted.phones else wanted)

    seen = {word.phones}
    for change in changes:
        if change.phones not in seen:
            seen.add(change.phones)
            marked = front_end.settle(change.marked).marked if change.marked == spelling else change.marked
            yield word._replace(syllables=change.syllables, marked=marked)


def _letters_before_vowel(
    front_end: "FrontEnd", word: Word, spelling: str, geminates: int, vowel: str
) -> set[int]:
    """The letters after whose sounds `word` has the inserted vowel."""
    phones, found = word.phones, set()
    forbidden = int("4" * len(spelling), 8)
    for index in range(len(spelling)):
        start = spelling[: index + 1]
        marks = (geminates | forbidden) & ((1 << BITS * len(start)) - 1)
        sounds = front_end.script.apply_marks(start, marks)[1]
        count = sum(phone != vowel for part in front_end.phonology.syllables(sounds) for phone in part.phones)
        others = [position for position, phone in enumerate(phones) if phone != vowel]
        if 0 < count <= len(others) and phones[others[count - 1] + 1 :][:1] == (vowel,):
            found.add(index)
    return found


def _can_be_said(front_end: "FrontEnd", change: Word, word: Word) -> bool:
    """Losing a vowel must not join two letters into what would be a geminate, or leave no vowel."""

    def doubled(phones: tuple[str, ...]) -> int:
        return sum(a == b for a, b in pairwise(phones))

    has_vowel = any(front_end.phoneset[phone].is_vowel for phone in change.phones)
    return has_vowel and doubled(change.phones) == doubled(word.phones)

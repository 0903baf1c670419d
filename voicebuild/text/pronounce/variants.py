"""The other ways in which a guessed word may have been said, for the aligner to choose among."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from ...utterance import Word
from .analysis import LONGEST_WORD
from .grammar import ALL_GEMINATES, BITS, GEMINATE, WITH_VOWEL, WITHOUT_VOWEL
from .pronouncer import Pronouncer
from .spelling import split_marks


def other_readings(pronouncer: Pronouncer, homograph: Word) -> Iterator[Word]:
    seen = {homograph.phones}
    for reading in map(pronouncer.settle, homograph.readings):
        if reading.phones not in seen:
            seen.add(reading.phones)
            yield homograph._replace(syllables=reading.syllables, marked=reading.marked)


def one_step_changes(pronouncer: Pronouncer, word: Word) -> Iterator[Word]:
    script = pronouncer.script
    spelling, marks = split_marks(word.marked)
    if len(spelling) > LONGEST_WORD or not script.letters.issuperset(spelling):
        return
    # No word begins with a geminate. Elsewhere the rules move the vowels as the new length needs.
    places = [index for index, letter in enumerate(spelling) if index and script.can_be_long(letter)]
    changes = _said(pronouncer, [(spelling, marks ^ GEMINATE << BITS * index) for index in places])
    seen = {word.phones}
    for change in changes + _vowel_changes(pronouncer, word, spelling, marks):
        if (phones := change.phones) not in seen:
            seen.add(phones)
            marked = pronouncer.settle(spelling).marked if change.marked == spelling else change.marked
            yield word._replace(syllables=change.syllables, marked=marked)


def _said(pronouncer: Pronouncer, words: Sequence[tuple[str, int]]) -> list[Word]:
    written = [pronouncer.script.apply_marks(spelling, marks) for spelling, marks in words]
    syllables = pronouncer.phonology.syllables([sounds for _, sounds in written])
    return [Word("", parts, marked) for parts, (marked, _) in zip(syllables, written, strict=True)]


def _vowel_changes(pronouncer: Pronouncer, word: Word, spelling: str, marks: int) -> list[Word]:
    """One mark is enough unless the rules would answer it by moving another vowel; then all are pinned."""
    bare = [index for index, letter in enumerate(spelling[:-1]) if pronouncer.script.is_bare(letter)]
    present = _letters_before_vowel(pronouncer, word, spelling, marks & ALL_GEMINATES, bare)
    pins = {index: (WITH_VOWEL if index in present else WITHOUT_VOWEL) << BITS * index for index in bare}
    all_pinned = marks & ALL_GEMINATES | sum(pins.values())
    both = [(WITH_VOWEL | WITHOUT_VOWEL) << BITS * index for index in bare]
    exact = _said(pronouncer, [(spelling, all_pinned ^ bits) for bits in both])
    brief = _said(pronouncer, [(spelling, marks & ~bits | bits & ~all_pinned) for bits in both])
    return [
        short if short.phones == wanted.phones else wanted
        for short, wanted in zip(brief, exact, strict=True)
        if _can_be_said(pronouncer, wanted, word)
    ]


def _letters_before_vowel(
    pronouncer: Pronouncer, word: Word, spelling: str, geminates: int, bare: list[int]
) -> set[int]:
    """Those of the bare letters after which `word` has the inserted vowel."""
    vowel, phones = pronouncer.grammar.settings["vowel"], word.phones
    others = [position for position, phone in enumerate(phones) if phone != vowel]
    starts = [(spelling[: index + 1], geminates & (1 << BITS * (index + 1)) - 1) for index in bare]
    found = set()
    for index, start in zip(bare, _said(pronouncer, starts), strict=True):
        count = sum(phone != vowel for phone in start.phones)
        if 0 < count <= len(others) and phones[others[count - 1] + 1 :][:1] == (vowel,):
            found.add(index)
    return found


def _can_be_said(pronouncer: Pronouncer, change: Word, word: Word) -> bool:
    """Losing a vowel must not make a geminate of two letters, an initial cluster, or too long a coda."""

    def doubled(word: Word) -> int:
        return sum(a == b for a, b in pairwise(word.phones))

    def shapes(word: Word) -> list[str]:
        phoneset = pronouncer.phoneset
        return ["".join("V" if phoneset[p].is_vowel else "C" for p in phones) for phones, _ in word.syllables]

    before, after = shapes(word), shapes(change)
    return (
        doubled(change) == doubled(word)
        and 0 <= after[0].find("V") <= before[0].find("V")
        and not any(shape.endswith("CCC") for shape in after)
    )

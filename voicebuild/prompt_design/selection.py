"""Chooses the sentences that add most to a corpus for the effort of reading them."""

import sys
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ..phoneset import SILENCE, PhoneSet
from ..utterance import Boundary, Syllable, Utterance, Word
from .coverage import diphones_of, geminates_of
from .readable import Sentence
from .set_cover import Integers, Members, Sets, cover_greedily, exchange

# For each kind of sound: its worth in the first sentence that has it, and the percentage of that
# worth which is left for each further sentence.
_WORTH = {
    "phone": (4000, 70),
    "geminate": (3000, 60),
    "diphone": (1000, 15),
    "word diphone": (400, 0),  # counted again, since a pause may break a diphone between words
    "pause diphone": (500, 15),
    "syllable": (500, 30),  # for the commonest syllable; less for the others
    "question": (3000, 90),
}
_ESSENTIAL = ("phone", "geminate", "diphone")
_EFFORT_OF_A_TAKE = 200  # in phones
_TIME_OF_A_TAKE = 40  # in phones: the pauses around it, and moving on to the next
_MOST_RANKED = 1000  # sentences, which is more than one sitting records
_EFFORT_OF_A_LONE_WORD = 25  # a word that the text has only once is often a typo or a foreign name

_Sound = tuple[str, ...]  # its kind, then its phones


class _Candidate(NamedTuple):
    text: str
    sounds: Members
    spellings: tuple[str, ...]
    phones: int
    is_question: bool


class _Inventory:
    """Numbers the sounds, so that a large text is held as small arrays."""

    def __init__(self, phoneset: PhoneSet) -> None:
        self._phoneset = phoneset
        self._in_word: dict[tuple[Syllable, ...], tuple[int, ...]] = {}
        self.numbers: dict[_Sound, int] = {}

    def sounds_of(self, words: Utterance) -> Members:
        found: set[int] = set()
        before = SILENCE
        for word in words:
            found.update(self._sounds_in(word))
            found.update(self._join(before, word.syllables[0].phones[0]))
            before = word.syllables[-1].phones[-1]
            if word.boundary:
                found.update(self._join(before, SILENCE))
                before = SILENCE
        if words[-1].boundary == Boundary.QUESTION:
            found.add(self._number("question"))
        return np.array(sorted(found), np.int32)

    def _join(self, left: str, right: str) -> tuple[int, ...]:
        kind = "pause diphone" if SILENCE in (left, right) else "diphone"
        return (self._number(kind, left, right),) if left != right else ()

    def _sounds_in(self, word: Word) -> tuple[int, ...]:
        if (known := self._in_word.get(word.syllables)) is None:
            sounds: list[_Sound] = [("phone", phone) for phone in word.phones]
            sounds += [("geminate", phone) for phone in geminates_of(word, self._phoneset)]
            sounds += [(kind, *pair) for pair in diphones_of(word) for kind in ("diphone", "word diphone")]
            sounds += [("syllable", *syllable.phones) for syllable in word.syllables]
            known = self._in_word[word.syllables] = tuple({self._number(*sound) for sound in sounds})
        return known

    def _number(self, *sound: str) -> int:
        return self.numbers.setdefault(sound, len(self.numbers))


def select_sentences(
    sentences: Iterable[Sentence], count: int, phoneset: PhoneSet, recorded: Sequence[Utterance] = ()
) -> list[str]:
    """Up to `count` different sentences, the most useful first, that add to those `recorded`."""
    inventory = _Inventory(phoneset)
    candidates = _candidates(sentences, recorded, inventory)
    if not candidates:
        return []
    had = [inventory.sounds_of(words) for words in recorded]
    kinds = [sound[0] for sound in inventory.numbers]
    sets = Sets([candidate.sounds for candidate in candidates], len(kinds))
    worth, kept_percent = _worths(kinds, sets)
    efforts = _efforts(candidates)
    chosen = cover_greedily(sets, count, worth, kept_percent, efforts, had)

    wanted = np.isin(kinds, _ESSENTIAL)
    for sounds in had:
        wanted[sounds] = False
    chosen = exchange(sets, chosen, wanted, {index for index in chosen if candidates[index].is_question})

    # Ordered afresh, so that a speaker who stops early has the best part.
    final = Sets([candidates[index].sounds for index in chosen], len(kinds))
    order = cover_greedily(final, count, worth, kept_percent, efforts[chosen], had)
    return [candidates[chosen[place]].text for place in order]


def most_useful_first(
    sentences: Sequence[Utterance], phoneset: PhoneSet, recorded: Sequence[Utterance]
) -> list[int]:
    """An order in which each sentence adds most, for the time that it takes, to all that is before it."""
    if not sentences:
        return []
    inventory = _Inventory(phoneset)
    offered, had = ([inventory.sounds_of(words) for words in group] for group in (sentences, recorded))
    kinds = [sound[0] for sound in inventory.numbers]
    sets = Sets(offered, len(kinds))
    times = np.array([_TIME_OF_A_TAKE + sum(len(word.phones) for word in words) for words in sentences])
    return cover_greedily(sets, _MOST_RANKED, *_worths(kinds, sets), times, had)


def _worths(kinds: Sequence[str], sets: Sets) -> tuple[Integers, Integers]:
    worth, kept_percent = np.array([_WORTH[kind] for kind in kinds], np.int64).T
    syllables = np.isin(kinds, "syllable")
    share = sets.frequency[syllables] / sets.frequency[syllables].max()
    worth[syllables] = worth[syllables] * np.sqrt(np.sqrt(share))
    return worth, kept_percent


def _candidates(
    sentences: Iterable[Sentence], recorded: Sequence[Utterance], inventory: _Inventory
) -> list[_Candidate]:
    seen = {_as_heard(words) for words in recorded}
    candidates = []
    for text, words in sentences:
        if (heard := _as_heard(words)) not in seen:
            seen.add(heard)
            spellings = tuple(sys.intern(word.text) for word in words)
            phones = heard.count(" ") + 1
            is_question = words[-1].boundary == Boundary.QUESTION
            candidates.append(_Candidate(text, inventory.sounds_of(words), spellings, phones, is_question))
    return candidates


def _as_heard(words: Utterance) -> str:
    """The same for sentences that differ only in punctuation or in letters that sound alike."""
    return " ".join(phone for word in words for syllable in word.syllables for phone in syllable.phones)


def _efforts(candidates: Sequence[_Candidate]) -> Integers:
    uses = Counter(spelling for candidate in candidates for spelling in candidate.spellings)
    lone = np.array([sum(uses[word] == 1 for word in candidate.spellings) for candidate in candidates])
    phones = np.array([candidate.phones for candidate in candidates], np.int64)
    return _EFFORT_OF_A_TAKE + phones + _EFFORT_OF_A_LONE_WORD * lone

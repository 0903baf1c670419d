"""Chooses the sentences that add most to a corpus for the effort of reading them.

Each sound is worth less every time it is heard again, so a sentence's gain can only fall as others
are chosen. That lets the greedy search rescore just the few sentences at the top of a heap.
"""

import heapq
import math
import sys
from array import array
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from ..phoneset import SILENCE, PhoneSet
from ..utterance import Boundary, Utterance, Word
from .coverage import diphones_of, geminates_of
from .readable import Sentence

# For each kind of sound: its worth in the first sentence that has it, and the share of that worth
# which is left for each further sentence.
_WORTH = {
    "phone": (4.0, 0.7),
    "geminate": (3.0, 0.6),
    "diphone": (1.0, 0.15),
    "word diphone": (0.7, 0.0),  # counted again, since a pause may break a diphone between words
    "pause diphone": (0.5, 0.15),
    "syllable": (0.6, 0.3),  # for the commonest syllable; less for the others
    "question": (3.0, 0.9),
}
_EFFORT_OF_A_TAKE = 200  # in phones
_EFFORT_OF_A_LONE_WORD = 25  # a word that the text has only once is often a typo or a foreign name

_Sound = tuple[str, ...]  # its kind, then its phones


class _Candidate(NamedTuple):
    text: str
    sounds: "array[int]"
    spellings: tuple[str, ...]
    phones: int


class _Inventory:
    """Numbers the sounds, so that a large text is held as small arrays."""

    def __init__(self, phoneset: PhoneSet) -> None:
        self._phoneset = phoneset
        self._in_word: dict[tuple[str, ...], tuple[int, ...]] = {}
        self.numbers: dict[_Sound, int] = {}

    def sounds_of(self, words: Utterance) -> "array[int]":
        found = {number for word in words for number in self._sounds_in(word)}
        joins = [(SILENCE, words[0].phones[0]), (words[-1].phones[-1], SILENCE)]
        for word, following in pairwise(words):
            last, first = word.phones[-1], following.phones[0]
            joins += [(last, SILENCE), (SILENCE, first)] if word.boundary else [(last, first)]
        for join in joins:
            if join[0] != join[1]:
                found.add(self._number("pause diphone" if SILENCE in join else "diphone", *join))
        if words[-1].boundary == Boundary.QUESTION:
            found.add(self._number("question"))
        return array("I", sorted(found))

    def _sounds_in(self, word: Word) -> tuple[int, ...]:
        if word.phones not in self._in_word:
            sounds: list[_Sound] = [("phone", phone) for phone in word.phones]
            sounds += [("geminate", phone) for phone in geminates_of(word, self._phoneset)]
            sounds += [(kind, *pair) for pair in diphones_of(word) for kind in ("diphone", "word diphone")]
            sounds += [("syllable", *syllable.phones) for syllable in word.syllables]
            self._in_word[word.phones] = tuple({self._number(*sound) for sound in sounds})
        return self._in_word[word.phones]

    def _number(self, *sound: str) -> int:
        return self.numbers.setdefault(sound, len(self.numbers))


def select_sentences(
    sentences: Iterable[Sentence], count: int, phoneset: PhoneSet, recorded: Sequence[Utterance] = ()
) -> list[str]:
    """Up to `count` different sentences, the most useful first, that add to those `recorded`."""
    inventory = _Inventory(phoneset)
    seen = {_as_heard(words) for words in recorded}
    candidates = []
    for text, words in sentences:
        if (heard := _as_heard(words)) not in seen:
            seen.add(heard)
            spellings = tuple(sys.intern(word.text) for word in words)
            phones = sum(len(word.phones) for word in words)
            candidates.append(_Candidate(text, inventory.sounds_of(words), spellings, phones))
    covered = [inventory.sounds_of(words) for words in recorded]
    worth = _first_worth(list(inventory.numbers), candidates)
    left = [_WORTH[sound[0]][1] for sound in inventory.numbers]
    efforts = _efforts(candidates)

    def hear(sounds: Iterable[int]) -> None:
        for sound in sounds:
            worth[sound] *= left[sound]

    def rank(index: int) -> tuple[float, int]:
        return -math.fsum(map(worth.__getitem__, candidates[index].sounds)) / efforts[index], index

    for sounds in covered:
        hear(sounds)
    heap = sorted(map(rank, range(len(candidates))))
    chosen: list[str] = []
    while heap and len(chosen) < count:
        current = rank(heapq.heappop(heap)[1])
        if heap and current > heap[0]:
            heapq.heappush(heap, current)
        else:
            chosen.append(candidates[current[1]].text)
            hear(candidates[current[1]].sounds)
    return chosen


def _as_heard(words: Utterance) -> str:
    """The same for sentences that differ only in punctuation or in letters that sound alike."""
    return " ".join(phone for word in words for phone in word.phones)


def _first_worth(sounds: Sequence[_Sound], candidates: Sequence[_Candidate]) -> list[float]:
    frequency = Counter(sound for candidate in candidates for sound in candidate.sounds)
    syllables = [number for number, sound in enumerate(sounds) if sound[0] == "syllable"]
    commonest = max([1, *(frequency[number] for number in syllables)])
    worth = [_WORTH[sound[0]][0] for sound in sounds]
    for number in syllables:
        worth[number] *= math.sqrt(math.sqrt(frequency[number] / commonest))
    return worth


def _efforts(candidates: Sequence[_Candidate]) -> list[int]:
    uses = Counter(spelling for candidate in candidates for spelling in candidate.spellings)
    return [
        _EFFORT_OF_A_TAKE
        + candidate.phones
        + _EFFORT_OF_A_LONE_WORD * sum(uses[spelling] == 1 for spelling in candidate.spellings)
        for candidate in candidates
    ]

"""The phonetic and prosodic context of each segment, and the questions that trees ask of it.

festvox_templates/synthesis/context.scm.j2 computes the same features in Festival.
"""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from ..audio import BoolArray, IntArray
from ..phoneset import SILENCE, PhoneSet
from ..utterance import Boundary, Segment, Word

PHONE_FEATURES = ("type", "left", "right", "left2", "right2", "word_ending")
# Each number's feature, with the values that a tree may ask it to be less than.
NUMBER_FEATURES = {
    "long": (1,),
    "stressed": (1,),
    "in_coda": (1,),
    "closed": (1,),
    "phones_before_in_word": (1, 2, 3),
    "phones_after_in_word": (1, 2, 3),
    "syllables_before_in_word": (1, 2, 3, 4),
    "syllables_after_in_word": (1, 2, 3, 4),
    "syllables_before_in_phrase": (1, 2, 3, 5, 8, 12),
    "syllables_after_in_phrase": (1, 2, 3, 5, 8, 12),
    "words_before_in_phrase": (1, 2, 4),
    "words_after_in_phrase": (1, 2, 4),
    "words_before": (1, 2, 3, 5, 8),
    "words_after": (1, 2, 3, 5, 8),
    "boundary": (1, 2, 3),
}
FEATURES = (*PHONE_FEATURES, *NUMBER_FEATURES)
COLUMN = {name: column for column, name in enumerate(FEATURES)}
LARGEST_COUNT = 15


class Question(NamedTuple):
    feature: str
    phones: tuple[str, ...] = ()  # is the feature one of these?
    below: int = 0  # or, for a number: is it less than this?


class Questions(NamedTuple):
    """A list of questions as a table, to answer them all at once."""

    columns: IntArray
    table: BoolArray  # [question, value]

    @classmethod
    def of(cls, questions: Sequence[Question], phoneset: PhoneSet) -> "Questions":
        table = np.zeros((len(questions), max(len(phoneset), LARGEST_COUNT + 1)), bool)
        for row, question in zip(table, questions, strict=True):
            row[: question.below] = True
            row[[phoneset.names.index(phone) for phone in question.phones]] = True
        return cls(np.array([COLUMN[question.feature] for question in questions], np.int16), table)

    def answers(self, contexts: IntArray) -> BoolArray:
        """[segment, question]"""
        answers = np.empty((len(contexts), len(self.columns)), bool)
        starts = np.flatnonzero(np.diff(self.columns, prepend=-1)).tolist()
        for start, end in zip(starts, [*starts[1:], len(self.columns)], strict=True):
            answers[:, start:end] = self.table[start:end].T[contexts[:, self.columns[start]]]
        return answers


def describe(words: Sequence[Word], segments: Sequence[Segment], phoneset: PhoneSet) -> IntArray:
    """One row of FEATURES for each segment. A phrase is what lies between two pauses."""
    number = {name: index for index, name in enumerate(phoneset.names)}
    phones = [0, 0, *(number[segment.phone] for segment in segments), 0, 0]
    boundaries = [word.boundary for word in words]
    if words:
        boundaries[-1] = max(boundaries[-1], Boundary.SENTENCE)
    in_sentence = _places_in_sentence(boundaries)
    rest: list[tuple[int, ...]] = []
    for is_pause, group in groupby(segments, lambda segment: segment.phone == SILENCE):
        phrase = list(group)
        if is_pause:
            # A pause knows only the boundary that it marks.
            boundary = boundaries[segments[len(rest) - 1].word] if rest else Boundary.NONE
            rest += [(0,) * len(NUMBER_FEATURES) + (boundary,)] * len(phrase)
        else:
            rest += _describe_phrase(
                phrase, words, in_sentence, boundaries[phrase[-1].word], phoneset, number
            )
    contexts = np.empty((len(segments), len(FEATURES)), np.int16)
    for column, shift in enumerate((2, 1, 3, 0, 4)):
        contexts[:, column] = phones[shift : shift + len(segments)]
    contexts[:, COLUMN["word_ending"] :] = rest
    counts = contexts[:, len(PHONE_FEATURES) :]
    np.minimum(counts, LARGEST_COUNT, out=counts)
    return contexts


def backed_off(contexts: IntArray, stand_ins: IntArray) -> IntArray:
    """The contexts with each phone that the voice lacks replaced by the one that stands in for it."""
    contexts = contexts.copy()
    contexts[:, : len(PHONE_FEATURES)] = stand_ins[contexts[:, : len(PHONE_FEATURES)]]
    return contexts


def _places_in_sentence(boundaries: Sequence[Boundary]) -> list[tuple[int, int]]:
    places: list[tuple[int, int]] = []
    for index, boundary in enumerate(boundaries):
        if boundary >= Boundary.SENTENCE:
            count = index + 1 - len(places)
            places += [(before, count - 1 - before) for before in range(count)]
    return places


def _describe_phrase(
    phrase: Sequence[Segment],
    words: Sequence[Word],
    in_sentence: Sequence[tuple[int, int]],
    boundary: Boundary,
    phoneset: PhoneSet,
    number: dict[str, int],
) -> list[tuple[int, ...]]:
    spoken = [
        [list(syllable) for _, syllable in groupby(word, lambda segment: segment.syllable)]
        for _, word in groupby(phrase, lambda segment: segment.word)
    ]
    rows: list[tuple[int, ...]] = []
    syllables_before, syllables_after = 0, sum(map(len, spoken)) - 1
    for word_place, word in enumerate(spoken):
        index, ending = word[0][0].word, number[word[-1][-1].phone]
        phones_before, phones_after = 0, sum(map(len, word)) - 1
        of_word = (word_place, len(spoken) - 1 - word_place, *in_sentence[index], boundary)
        for place, syllable in enumerate(word):
            stressed = words[index].syllables[syllable[0].syllable].stressed
            closed = not phoneset[syllable[-1].phone].is_vowel
            of_syllable = (place, len(word) - 1 - place, syllables_before, syllables_after, *of_word)
            past_vowel = False
            for segment in syllable:
                rows.append(
                    (
                        ending,
                        segment.long,
                        stressed,
                        past_vowel,
                        closed,
                        phones_before,
                        phones_after,
                        *of_syllable,
                    )
                )
                past_vowel = past_vowel or phoneset[segment.phone].is_vowel
                phones_before, phones_after = phones_before + 1, phones_after - 1
            syllables_before, syllables_after = syllables_before + 1, syllables_after - 1
    return rows

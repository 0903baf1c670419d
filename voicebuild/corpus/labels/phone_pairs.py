"""Pairs labelled phones with other phones: those of a prompt's words, or of a second label set."""

from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from ...audio import FloatArray, IntArray
from ...errors import InputError
from ...phoneset import SILENCE, PhoneSet
from ...utterance import Alignment, Boundary, Segment, Syllable, Utterance, Word, word_segments
from .formats import SILENCE_NAMES, Labels

OVERRUN_SECONDS = 0.05  # other labellers round the end up to a whole frame
MOST_PHONES = 5000


def pair_up(first: Sequence[str], second: Sequence[str]) -> IntArray:
    """For each of `first`, its partner in `second` under the fewest edits, or -1."""
    if tuple(first) == tuple(second):
        return np.arange(len(first))
    # A change costs less than a removal plus an insertion, but more than either.
    changes = np.int16(3) * (np.array(first, str)[:, None] != np.array(second, str))
    ramp = 2 * np.arange(len(second) + 1)
    costs = np.empty((len(first) + 1, len(second) + 1), np.int32)
    costs[0] = ramp
    for row, change in enumerate(changes):
        reached = costs[row] + 2
        np.minimum(reached[1:], costs[row, :-1] + change, out=reached[1:])
        costs[row + 1] = np.minimum.accumulate(reached - ramp) + ramp
    partners = np.full(len(first), -1)
    row, column = len(first), len(second)
    while row and column:
        if costs[row, column] == costs[row - 1, column - 1] + changes[row - 1, column - 1]:
            row, column = row - 1, column - 1
            partners[row] = column
        elif costs[row, column] == costs[row - 1, column] + 2:
            row -= 1
        else:
            column -= 1
    return partners


class Agreement(NamedTuple):
    """How far one label set's boundaries lie from a reference's."""

    recordings: int
    errors: FloatArray  # seconds late, for each boundary that both sets have
    unmatched: int  # boundaries of the reference whose two phones are not neighbours in the other set

    @property
    def offset(self) -> float:
        return float(np.median(self.errors))

    def within(self, seconds: float, remove_offset: bool = False) -> float:
        return float(np.mean(np.abs(self.errors - self.offset * remove_offset) <= seconds + 1e-6))


def compare_labels(labels: Mapping[str, Labels], reference: Mapping[str, Labels]) -> Agreement:
    errors, unmatched = [np.zeros(0)], 0
    shared = [id for id in reference if id in labels]
    for id in shared:
        theirs, ours = (np.array(_names(side[id], ()), str) for side in (reference, labels))
        partners = pair_up(theirs.tolist(), ours.tolist())
        same = (partners >= 0) & (ours[partners] == theirs)
        both = np.flatnonzero(same[:-1] & same[1:] & (np.diff(partners) == 1))
        errors.append(np.array(labels[id].ends)[partners[both]] - np.array(reference[id].ends)[both])
        unmatched += len(theirs) - 1 - len(both)
    return Agreement(len(shared), np.concatenate(errors), unmatched)


def to_alignment(labels: Labels, words: Utterance, phoneset: PhoneSet, seconds: float) -> Alignment:
    """The labels as they stand, with the words changed to fit them.

    A word with a pause inside it becomes two, and one with no phones left is dropped.
    """
    names = _names(labels, phoneset)
    for index, name in enumerate(names):
        if name not in phoneset:
            raise labels.error(index, f"{name!r} is not a phone. The phones are: {' '.join(phoneset.names)}.")
    ends = _fitted_ends(labels, names, seconds)
    spoken = [index for index in range(len(ends)) if names[index] != SILENCE]
    owners = dict(zip(spoken, _owners(labels, [names[index] for index in spoken], words), strict=True))
    runs = [
        (owner, list(run))
        for owner, run in groupby(range(len(ends)), lambda index: owners[index][0] if index in owners else -1)
    ]
    said: list[Word] = []
    segments: list[Segment] = []
    times: list[float] = []
    for position, (owner, run) in enumerate(runs):
        if owner < 0:
            segments.append(Segment(SILENCE))
            times.append(ends[run[-1]])
            continue
        word = _respoken(words[owner], [names[i] for i in run], [owners[i][1] for i in run], phoneset)
        if any(later == owner for later, _ in runs[position + 1 : position + 3]):
            word = word._replace(boundary=Boundary.NONE)
        segments += word_segments(word, len(said), phoneset)
        said.append(word)
        times += [
            ends[i] for i in run if i == run[-1] or names[i + 1] != names[i] or phoneset[names[i]].is_vowel
        ]
    if segments[-1].phone != SILENCE and seconds - times[-1] > 0.01:
        segments.append(Segment(SILENCE))
        times.append(seconds)
    times[-1] = seconds
    return Alignment(tuple(said), tuple(segments), tuple(times), (True,) * len(times))


def _names(labels: Labels, known: PhoneSet | tuple[()]) -> list[str]:
    if len(labels.phones) > MOST_PHONES:
        raise labels.error(MOST_PHONES, f"one recording may have at most {MOST_PHONES:,} labels.")
    return [SILENCE if name in SILENCE_NAMES and name not in known else name for name in labels.phones]


def _fitted_ends(labels: Labels, names: Sequence[str], seconds: float) -> list[float]:
    """The ends of those labels that begin within the recording."""
    starts = (0.0, *labels.ends[:-1])
    for index, end in enumerate(labels.ends):
        if names[index] != SILENCE and (end > seconds + OVERRUN_SECONDS or starts[index] >= seconds):
            raise labels.error(
                index,
                f"{names[index]} ends at {end:g} s, but the recording lasts {seconds:.2f} s. "
                "If it was recorded again, remove these labels.",
            )
    return [min(end, seconds) for start, end in zip(starts, labels.ends, strict=True) if start < seconds]


def _owners(labels: Labels, phones: Sequence[str], words: Utterance) -> list[tuple[int, int]]:
    """The word and syllable of each labelled phone. An added phone joins the one before it."""
    expected = [
        (phone, (w, s))
        for w, word in enumerate(words)
        for s, syllable in enumerate(word.syllables)
        for phone in syllable.phones
        if phone != SILENCE
    ]
    partners = pair_up(phones, [phone for phone, _ in expected])
    same = sum(p >= 0 and expected[p][0] == phone for phone, p in zip(phones, partners, strict=True))
    if not same or 2 * same < min(len(phones), len(expected)):
        raise InputError.at(
            labels.path,
            None,
            "these labels do not follow the recording's prompt. Correct the prompt, or remove them.",
        )
    # Phones added straight after a pause, or at the start, belong with what follows.
    after_pause = (
        np.diff([i for i, n in enumerate(labels.phones) if n in phones], prepend=-2)[: len(phones)] > 1
    )
    for index in np.flatnonzero(partners < 0):
        following = partners[index:][partners[index:] >= 0]
        partners[index] = following[0] if after_pause[index] and len(following) else partners[index - 1]
    return [expected[partner][1] for partner in partners]


def _respoken(word: Word, phones: list[str], syllables: list[int], phoneset: PhoneSet) -> Word:
    """The word with other phones, in their old syllables if each of those still has one vowel."""
    if tuple(phones) == word.phones:
        return word
    vowels = [index for index, phone in enumerate(phones) if phoneset[phone].is_vowel]
    if [syllables[index] for index in vowels] != sorted(set(syllables)):
        # The last consonant between two vowels begins the second syllable.
        onsets = [vowel - (vowel - 1 not in vowels) for vowel in vowels[1:]]
        numbers = np.searchsorted(onsets, np.arange(len(phones)), "right")
        nuclei = vowels or [0]
    else:
        numbers, nuclei = np.unique(syllables, return_inverse=True)[1], vowels
    stressed = [n for n, index in enumerate(nuclei) if word.syllables[syllables[index]].stressed][:1]
    if not stressed and any(syllable.stressed for syllable in word.syllables):
        stressed = [0]
    rebuilt = tuple(
        Syllable(tuple(p for p, number in zip(phones, numbers, strict=True) if number == n), n in stressed)
        for n in range(len(nuclei))
    )
    return word._replace(syllables=rebuilt, marked="", guessed=False)

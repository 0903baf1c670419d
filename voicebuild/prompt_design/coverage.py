"""Counts the sounds of a prompt list: the corpus figures of Sebsibe H/Mariam and others (2004)."""

from collections import Counter
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

from ..corpus.phone_counts import FEW
from ..phoneset import SILENCE, PhoneSet
from ..utterance import Utterance, Word, spoken_segments

Diphone = tuple[str, str]

POSITIONS = ("alone", "initial", "medial", "final")
_PHONES_A_MINUTE = 27_153 / 40  # the pace of the 2004 corpus, pauses included


class Coverage(NamedTuple):
    sentences: int
    words: Counter[str]
    phones: Counter[str]  # a geminate is its phone twice
    geminates: Counter[str]
    diphones: Counter[Diphone]  # two different phones with no pause between them
    word_diphones: Counter[Diphone]  # those of them that lie inside one word
    pause_diphones: Counter[Diphone]
    syllables: Counter[tuple[str, ...]]
    positions: Counter[str]


def diphones_of(word: Word) -> list[Diphone]:
    """The two halves of a geminate are one sound, so they make no diphone."""
    return [(left, right) for left, right in pairwise(word.phones) if left != right]


def geminates_of(word: Word, phoneset: PhoneSet) -> list[str]:
    return [left for left, right in pairwise(word.phones) if left == right and not phoneset[left].is_vowel]


def count_coverage(utterances: Iterable[Utterance], phoneset: PhoneSet) -> Coverage:
    spoken = list(utterances)
    words = [word for utterance in spoken for word in utterance]
    pairs = [
        (left.phone, right.phone)
        for utterance in spoken
        for left, right in pairwise(spoken_segments(utterance, phoneset))
        if left.phone != right.phone
    ]
    return Coverage(
        sentences=len(spoken),
        words=Counter(word.text for word in words),
        phones=Counter(phone for word in words for phone in word.phones),
        geminates=Counter(phone for word in words for phone in geminates_of(word, phoneset)),
        diphones=Counter(pair for pair in pairs if SILENCE not in pair),
        word_diphones=Counter(pair for word in words for pair in diphones_of(word)),
        pause_diphones=Counter(pair for pair in pairs if SILENCE in pair),
        syllables=Counter(syllable.phones for word in words for syllable in word.syllables),
        positions=Counter(position for word in words for position in _positions(len(word.syllables))),
    )


def _positions(syllables: int) -> list[str]:
    return ["initial", *["medial"] * (syllables - 2), "final"] if syllables > 1 else ["alone"] * syllables


def figures(coverage: Coverage, phoneset: PhoneSet) -> dict[str, int | str]:
    """Each figure by name, in the order in which they are shown."""
    names = [name for name in phoneset.names if name != SILENCE]
    syllables = coverage.syllables.total()
    in_top_hundred = sum(count for _, count in coverage.syllables.most_common(100))
    return {
        "sentences": coverage.sentences,
        "words": coverage.words.total(),
        "distinct words": len(coverage.words),
        "estimated minutes": f"{coverage.phones.total() / _PHONES_A_MINUTE:.1f}",
        "phones": coverage.phones.total(),
        "distinct phones": len(coverage.phones),
        "missing phones": _listed(name for name in names if not coverage.phones[name]),
        "rare phones": _listed(name for name in names if 0 < coverage.phones[name] < FEW),
        "distinct diphones": len(coverage.diphones),
        "share of possible diphones": _percent(len(coverage.diphones), len(names) * (len(names) - 1)),
        "distinct diphones inside words": len(coverage.word_diphones),
        "distinct diphones with geminates": len(coverage.diphones) + len(coverage.geminates),
        "distinct diphones with pauses and geminates": (
            len(coverage.diphones) + len(coverage.pause_diphones) + len(coverage.geminates)
        ),
        "geminates": coverage.geminates.total(),
        "distinct geminates": len(coverage.geminates),
        "consonants never long": _listed(
            name for name in names if not phoneset[name].is_vowel and not coverage.geminates[name]
        ),
        "syllables": syllables,
        "distinct syllables": len(coverage.syllables),
        "share of the top 100 syllables": _percent(in_top_hundred, syllables),
        **{f"syllables {position}": coverage.positions[position] for position in POSITIONS},
    }


def _listed(names: Iterable[str]) -> str:
    return " ".join(names) or "none"


def _percent(part: int, whole: int) -> str:
    return f"{part / max(whole, 1):.1%}"

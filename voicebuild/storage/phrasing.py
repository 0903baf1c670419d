"""Where a long phrase takes a breath that its punctuation does not show.

festvox_templates/synthesis/phrasing.scm.j2 does the same in Festival. Scores are whole numbers, so that
the two cannot round differently.
"""

import re
from collections.abc import Sequence
from itertools import accumulate, groupby
from typing import NamedTuple

from ..audio import IntArray
from ..utterance import Boundary, Utterance, Word
from .structure import integers, require

FILE = "model/phrasing.arrays"
ANY = "*"
FORM = re.compile(r"(?:\w+ )*(?:\w+|\*(?: \w+)*)", re.ASCII)


class Cue(NamedTuple):
    """Words that speak for or against a pause beside them."""

    is_after: bool  # it is about the word after the place
    forms: tuple[str, ...]  # phones between spaces, with at most one ANY
    odds: float  # what a match is thought to add to the log odds of a pause


class Phrasing(NamedTuple):
    """The breaks are those with the highest sum of their scores, less the costs of the phrases."""

    forms: list[list[str]]  # of each cue
    is_after: list[bool]
    scores: IntArray  # of each cue
    plain_score: int  # of a break that no cue speaks of
    length_costs: IntArray  # of a phrase, by its syllables. Only a single word can be longer than these
    shortest_split: int  # syllables that are said in one breath whatever their words

    def phrased(self, words: Sequence[Word]) -> Utterance:
        """The words with `Boundary.PHRASE` at each breath."""
        marked, start = list(words), 0
        for end, word in enumerate(words, 1):
            if word.boundary or end == len(words):
                spoken = [place for place in range(start, end) if words[place].syllables]
                for last in self._breaks([words[place] for place in spoken]):
                    marked[spoken[last]] = words[spoken[last]]._replace(boundary=Boundary.PHRASE)
                start = end
        return tuple(marked)

    def _breaks(self, words: Sequence[Word]) -> list[int]:
        """The words after which to pause."""
        before = [0, *accumulate(len(word.syllables) for word in words)]
        if before[-1] <= self.shortest_split:
            return []
        scores, costs = self.scores.tolist(), self.length_costs.tolist()
        gains = [
            self.plain_score + sum(score for score, holds in zip(scores, row, strict=True) if holds)
            for row in matches(self.forms, self.is_after, words)
        ]
        # The best total with a break after so many words, and where that phrase starts.
        best = [(0, 0)]
        for end, gain in enumerate([*gains, 0], 1):
            options: list[tuple[int, int]] = []
            for start in reversed(range(end)):
                if (length := before[end] - before[start]) >= len(costs) and options:
                    break
                options.append((best[start][0] + gain - costs[min(length, len(costs) - 1)], start))
            best.append(max(options))
        breaks, end = [], len(words)
        while end := best[end][1]:
            breaks.append(end - 1)
        return breaks


def form_pattern(form: str) -> str:
    """A regular expression that means the same to Python and to Festival."""
    return "".join(".*" if phone == ANY else f"<{phone}>" for phone in form.split())


def matches(
    forms: Sequence[Sequence[str]], is_after: Sequence[bool], words: Sequence[Word]
) -> list[list[bool]]:
    """[place between two words, cue]. Length is ignored, since it is often a guess."""
    sounds = ["".join(f"<{phone}>" for phone, _ in groupby(word.phones)) for word in words]
    patterns = [re.compile("|".join(map(form_pattern, alike))) for alike in forms]
    return [
        [
            bool(pattern.fullmatch(sounds[place + after]))
            for pattern, after in zip(patterns, is_after, strict=True)
        ]
        for place in range(len(words) - 1)
    ]


def check_phrasing(phrasing: Phrasing) -> None:
    forms, is_after, scores, plain_score, length_costs, shortest_split = phrasing
    require(isinstance(forms, list) and all(isinstance(alike, list) for alike in forms), "forms")
    require(all(type(form) is str and FORM.fullmatch(form) for alike in forms for form in alike), "forms")
    require(isinstance(is_after, list) and list(map(type, is_after)) == [bool] * len(forms), "is_after")
    integers(scores, "scores", (len(forms),), -(2**20), 2**20)
    integers(length_costs, "length_costs", (None,), 0, 2**20)
    require(len(length_costs), "length_costs")
    require(type(plain_score) is type(shortest_split) is int, "plain_score")

"""Finds, by their sound alone, the recordings of a corpus that are not by its main speaker.

A voiceprint is its speaker's point plus much noise from the words. The noise in two recordings is unrelated,
so distances are worked out only from products of different recordings' prints, in which it averages away.
Many small groups are made, and merged until those left are further apart than one voice, or luck, allows.
"""

import zlib
from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from ..audio import BoolArray, FloatArray, IntArray
from .contents import Corpus
from .quality import OTHER_VOICE, Fault
from .speakers import EVERYONE
from .voiceprints import Voiceprints, voiceprints

# Squared. One voice in two rooms, or through two microphones, stays under it.
LEAST_DISTANCE = 0.45
LEAST_DISTANCE_IN_NOISE = 4.5  # for a voice whose prints vary more with the words, as a synthesiser's do
# Times what luck would add to a distance, which is taken off it.
CAUTION = 1.2
# In standard deviations along the line between two groups. One cloud cut in two gives about 3,
# and a small one more by luck.
LEAST_GAP, LEAST_GAP_AMONG_FEW, FEW_RECORDINGS = 4.0, 5.0, 50
# With less, a few short sentences that share a rare sound pass for a voice.
FEWEST_RECORDINGS, FEWEST_FRAMES = 6, 1500  # 24 s of speech

_MOST_COMPARED = 1500  # recordings that define the groups; all are then sorted into them
_SHARED_TEXT = 0.25  # of the runs of three letters
_TEXT_FEATURES = 2048
_ROUNDS = 4
_TINY = 1e-3


class Sound(NamedTuple):
    levels: FloatArray  # see voiceprints.band_levels
    text: str


def voice_faults(sounds: Mapping[int, Sound], corpus: Corpus) -> dict[int, Fault]:
    """For those in another voice. Where the corpus or the user has said whose they are, that stands."""
    if corpus.folder is None or corpus.speaker == EVERYONE:
        return {}
    if corpus.speaker:
        message = "this sounds like another speaker than the rest. Check that it is by the one named."
    else:
        message = f"this sounds like another speaker than the rest. If it is not, add --speaker {EVERYONE}."
    places, fault = list(sounds), Fault(message, not corpus.speaker, kind=OTHER_VOICE)
    return {places[index]: fault for index in find_other_voices(list(sounds.values()))}


def find_other_voices(sounds: Sequence[Sound]) -> list[int]:
    """The places of those that are not in the voice that has most speech."""
    if len(sounds) < FEWEST_RECORDINGS:
        return []
    prints = voiceprints([sound.levels for sound in sounds])
    if prints.frames.sum() < FEWEST_FRAMES:
        return []
    sample = np.unique(np.linspace(0, len(sounds) - 1, _MOST_COMPARED).round().astype(int))
    pairs = _Pairs(prints, [sound.text for sound in sounds], sample)
    groups = pairs.first_groups()
    for _ in range(_ROUNDS):
        groups = pairs.nearest(groups)[sample]
    for _ in range(_ROUNDS):
        groups = pairs.nearest(pairs.merged(groups))[sample]
    groups = pairs.with_gaps(pairs.merged(groups))
    voices = pairs.nearest(groups)
    main = int(np.bincount(voices, [len(sound.levels) for sound in sounds]).argmax())
    return [int(place) for place in np.flatnonzero((voices != main) | pairs.stands_alone(groups, main))]


class _Pairs:
    """Every recording against each of a sample. `groups` gives a number to each recording of the sample."""

    def __init__(self, prints: Voiceprints, texts: Sequence[str], sample: IntArray) -> None:
        self._sample = sample
        self._weights = np.minimum(1.5, prints.frames / np.median(prints.frames))  # short recordings say less
        # Two recordings of much the same words are alike whoever speaks them; so is one with itself.
        self._trust = np.outer(self._weights, self._weights[sample]) * ~_say_the_same(texts, sample)
        self._products = prints.whole @ prints.whole[sample].T * self._trust
        self._squares = np.sum(prints.first_half * prints.second_half, axis=1)
        self._lengths = np.linalg.norm(prints.whole[sample], axis=1) + _TINY
        noise = ((prints.first_half - prints.second_half) / 2 * np.sqrt(self._weights)[:, None])[sample]
        self._noise = float((noise @ noise.T)[~np.eye(len(sample), dtype=bool)].std())
        self._least_distance = max(LEAST_DISTANCE, LEAST_DISTANCE_IN_NOISE * self._noise)

    def first_groups(self) -> IntArray:
        """Each recording joins the one most like it."""
        groups = np.arange(len(self._sample))
        likeness = self._products[self._sample] / self._lengths / self._weights[self._sample]
        for place, likest in enumerate(likeness.argmax(axis=1)):
            groups[groups == groups[place]] = groups[likest]
        return np.unique(groups, return_inverse=True)[1]

    def nearest(self, groups: IntArray) -> IntArray:
        """For every recording. One that can be compared with nothing stays with the largest."""
        distances = self._distances(groups)
        is_known = np.isfinite(distances).any(axis=1)
        return np.where(is_known, distances.argmin(axis=1), np.bincount(groups).argmax())

    def merged(self, groups: IntArray) -> IntArray:
        groups = np.unique(groups, return_inverse=True)[1]
        members = _members(groups)
        sums = np.array(
            [members.T @ table[self._sample] @ members for table in (self._products, self._trust)]
        )
        while groups.any():
            sizes, means = np.bincount(groups), sums[0] / np.maximum(sums[1], _TINY)
            # The likest m of n recordings are alike by luck, the more so the fewer pairs they make.
            choices = sizes * np.log(np.e * len(groups) / sizes)
            luck = 2 * self._noise * np.sqrt(choices / np.maximum(np.diag(sums[1]), _TINY**3))
            squares = np.diag(means)
            margins = squares[:, None] + squares - 2 * means - CAUTION * np.hypot(luck[:, None], luck)
            np.fill_diagonal(margins, np.inf)
            kept, gone = sorted(divmod(int(margins.argmin()), len(sizes)))
            # The classes of a very small corpus fit its recordings too well, which sets them apart.
            if margins[kept, gone] > self._least_distance * (1 + 2 / len(groups)):
                break
            sums[:, kept] += sums[:, gone]
            sums[:, :, kept] += sums[:, :, gone]
            sums = np.delete(np.delete(sums, gone, axis=1), gone, axis=2)
            groups = _joined(groups, kept, gone)
        return groups

    def with_gaps(self, groups: IntArray) -> IntArray:
        """Merges the groups that shade into each other, as one speaker's lively and calm sentences do."""
        while groups.any():
            distances = self._distances(groups)[self._sample]
            pairs = list(combinations(range(groups.max() + 1), 2))
            gaps = [_gap(distances, groups, pair) for pair in pairs]
            if min(gaps) >= (LEAST_GAP_AMONG_FEW if len(groups) < FEW_RECORDINGS else LEAST_GAP):
                break
            groups = _joined(groups, *pairs[int(np.argmin(gaps))])
        return groups

    def stands_alone(self, groups: IntArray, main: int) -> BoolArray:
        """Which recordings are far from the main voice on the evidence of their own two halves."""
        distances = self._squares + self._distances(groups)[:, main]
        is_known = np.isfinite(distances)
        usual = distances[self._sample][(groups == main) & is_known[self._sample]]
        if not len(usual):
            return np.zeros(len(distances), bool)
        luck = 2 * self._noise / np.minimum(1, self._weights) * np.sqrt(2 * np.log(np.e * len(distances)))
        return np.asarray(is_known & (distances - np.median(usual) - CAUTION * luck > self._least_distance))

    def _distances(self, groups: IntArray) -> FloatArray:
        """Of each recording from each group without it, less the recording's own square."""
        members = _members(groups)
        products, trust = self._products @ members, self._trust @ members
        is_in = np.zeros(products.shape, bool)
        is_in[self._sample, groups] = True
        inner, inner_trust = (
            np.sum(members * table[self._sample], axis=0) - 2 * table * is_in for table in (products, trust)
        )
        distances = inner / np.maximum(inner_trust, _TINY) - 2 * products / np.maximum(trust, _TINY)
        return np.where((inner_trust > _TINY) & (trust > _TINY), distances, np.inf)


def _gap(distances: FloatArray, groups: IntArray, pair: tuple[int, int]) -> float:
    ends = distances[:, pair]
    is_known = np.isfinite(ends).all(axis=1)
    # Where each recording lies on the line between the two, as a distance from its middle.
    sides = [np.diff(ends[is_known & (groups == group)]).ravel() for group in pair]
    sides = [side for side in sides if len(side)]
    if (freedom := sum(len(side) - 1 for side in sides)) < 1:
        return np.inf
    spread = np.sqrt(sum(side.var() * len(side) for side in sides) / freedom)
    return float(2 * np.mean([abs(side.mean()) for side in sides]) / (spread + _TINY))


def _joined(groups: IntArray, kept: int, gone: int) -> IntArray:
    return np.where(groups == gone, kept, groups - (groups > gone))


def _members(groups: IntArray) -> FloatArray:
    return np.eye(groups.max() + 1)[groups]


def _say_the_same(texts: Sequence[str], sample: IntArray) -> BoolArray:
    features = np.zeros((len(texts), _TEXT_FEATURES), np.float32)
    for row, text in zip(features, texts, strict=True):
        for start in range(max(1, len(text) - 2)):
            row[zlib.crc32(text[start : start + 3].encode()) % _TEXT_FEATURES] = 1
    features /= np.linalg.norm(features, axis=1, keepdims=True)
    return np.asarray(features @ features[sample].T > _SHARED_TEXT)

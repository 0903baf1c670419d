"""Learns where the speaker pauses in a sentence, and how much they say in one breath."""

from collections.abc import Iterable, Sequence

import numpy as np

from ..audio import FloatArray
from ..phoneset import SILENCE
from ..storage.phrasing import Cue, Phrasing, matches
from ..utterance import Alignment

LEAST_PAUSE_SECONDS = 0.1  # a shorter silence may be a stop's closure
ODDS_SPREAD = 0.7  # how far a speaker is expected to be from the table's log odds
NEWTON_STEPS = 8

# Prompts are short, and some readers halt at every other word, so the speaker's phrases count only so far.
PHRASE_SYLLABLES = (16, 22)
ONE_BREATH = 1.25  # times the usual length: never split
LONGEST_PHRASE = 3  # times the usual length
LENGTH_WEIGHT = 2.0  # in log odds: the cost of a phrase of twice or half the usual length
PLAIN_ODDS = -2.0
SCALE = 100


def learn_phrasing(alignments: Iterable[Alignment], cues: Sequence[Cue]) -> Phrasing:
    forms, is_after = [list(cue.forms) for cue in cues], [cue.is_after for cue in cues]
    inputs: list[list[float]] = []
    paused: list[bool] = []
    lengths: list[int] = []
    for alignment in alignments:
        words, pauses = alignment.words, _words_before_pauses(alignment)
        said, left = 0, sum(len(word.syllables) for word in words)
        for place, row in enumerate([*matches(forms, is_after, words), []][: len(words)]):
            said, left = said + len(words[place].syllables), left - len(words[place].syllables)
            if left and not words[place].boundary:
                # The lengths are there so that the cues are not credited with their effect.
                inputs.append([*row, 1, np.log1p(said) - 2, np.log1p(left) - 2])
                paused.append(place in pauses)
            if not left or place in pauses:
                lengths.append(said)
                said = 0
    prior = np.array([*(cue.odds for cue in cues), PLAIN_ODDS, 0, 0])
    spread = np.array([*[ODDS_SPREAD] * len(cues), 3, 3, 3])
    odds = _logistic_weights(np.reshape(inputs, (-1, len(prior))), np.array(paused), prior, spread)

    # The length of the phrase that a typical syllable lies in.
    usual = np.clip(np.median(np.repeat(lengths, lengths)) if any(lengths) else 0, *PHRASE_SYLLABLES)
    ratios = np.maximum(np.arange(LONGEST_PHRASE * usual + 1), 1) / usual
    costs = LENGTH_WEIGHT * (np.maximum(ratios, 1 / ratios) - 1) ** 2
    return Phrasing(
        forms,
        is_after,
        np.rint(SCALE * odds[: len(cues)]).astype(np.int32),
        round(SCALE * PLAIN_ODDS),
        np.rint(SCALE * costs).astype(np.int32),
        round(ONE_BREATH * usual),
    )


def _words_before_pauses(alignment: Alignment) -> set[int]:
    spans = zip(alignment.segments, alignment.segments[1:], alignment.ends, alignment.ends[1:], strict=False)
    return {
        before.word
        for before, segment, start, end in spans
        if segment.phone == SILENCE and end - start >= LEAST_PAUSE_SECONDS
    }


def _logistic_weights(
    inputs: FloatArray, outcomes: FloatArray, prior: FloatArray, spread: FloatArray
) -> FloatArray:
    """The most probable weights, by Newton's method, where each is normal about its prior."""
    weights, precision = np.zeros(len(prior)), spread**-2.0
    for _ in range(NEWTON_STEPS):
        chance = 0.5 + 0.5 * np.tanh(inputs @ weights / 2)
        slope = inputs.T @ (outcomes - chance) + precision * (prior - weights)
        weights += np.linalg.solve((inputs.T * chance * (1 - chance)) @ inputs + np.diag(precision), slope)
    return weights

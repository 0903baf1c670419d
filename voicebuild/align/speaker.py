"""Lets the recording decide between the ways in which a guessed word may have been said."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..audio import FloatArray, IntArray
from ..phoneset import PhoneSet
from ..utterance import Utterance, Word
from .decoding import Decoded
from .durations import describe, speaking_rate
from .model import AcousticModel
from .states import SILENT_STATE
from .transcript import STATES, Transcript, transcribe
from .viterbi import best_path

Variants = Callable[[Word], list[Word]]

MOST_CHANGES = 3
# Weights beside the durations' log likelihood. Frames are far from independent, and the odds of a
# geminate in a place partly repeat what the front end's guess already knew.
ACOUSTIC_WEIGHT, ODDS_WEIGHT = 0.06, 0.75
# Log odds in favour of the guess. A vowel that comes or goes with a geminate is hardly a second change.
ADDED_GEMINATE, DROPPED_GEMINATE, VOWEL_ALONE, VOWEL_WITH_GEMINATE = 1.5, 2.2, 3.0, 0.5


class _Reading(NamedTuple):
    """One way of saying a word, fitted to the word's stretch of the recording."""

    word: Word
    phones: list[int]
    geminates: int
    lengths: IntArray
    acoustic: float


def as_spoken(
    model: AcousticModel,
    phoneset: PhoneSet,
    scores: FloatArray,
    transcript: Transcript,
    decoded: Decoded,
    variants: Variants,
) -> Utterance:
    """Each guessed word takes its best change, one at a time, while the evidence outweighs the guess."""
    contexts = transcript.contexts(decoded.paused)
    rate = speaking_rate(model.durations.residuals(describe(transcript, contexts), decoded.lengths))
    words = list(transcript.words)
    spans, neighbours, current = {}, {}, {}
    for index, word in enumerate(words):
        first, end = transcript.edges[index : index + 2]
        if word.guessed and first < end:
            spans[index] = span = slice(decoded.starts[first, 0], decoded.ends[end - 1, -1])
            neighbours[index] = contexts[first, 0], contexts[end - 1, 1]
            current[index] = _Reading(
                word,
                transcript.phones[first:end].tolist(),
                int(transcript.long[first:end].sum()),
                decoded.lengths[first:end],
                -float(decoded.misfit[span].sum()),
            )
    for _ in range(MOST_CHANGES):
        offers = [(index, word) for index, reading in current.items() for word in variants(reading.word)]
        if not offers:
            break
        # All the offers are laid end to end, so that the models see them at once.
        offered = transcribe(tuple(word for _, word in offers), phoneset)
        contexts = offered.contexts(np.zeros(0, np.intp))
        contexts[offered.edges[:-1], 0], contexts[offered.edges[1:] - 1, 1] = np.array(
            [neighbours[index] for index, _ in offers]
        ).T
        chain = model.tying.chain(offered.phones, contexts)
        phones, long, edges = offered.phones.tolist(), offered.long.tolist(), offered.edges.tolist()
        readings = []
        for (index, word), first, end in zip(offers, edges, edges[1:], strict=False):
            reading = current[index]._replace(word=word, geminates=sum(long[first:end]))
            if phones[first:end] != reading.phones:
                lengths, acoustic = _fit(scores[:, spans[index]], chain[first * STATES : end * STATES])
                reading = _Reading(word, phones[first:end], reading.geminates, lengths, acoustic)
            readings.append(reading)
        rows = describe(offered, contexts)
        timing = model.durations.log_likelihoods(rows, np.concatenate([r.lengths for r in readings]), rate)
        odds = offered.long * model.durations.odds_of_length(rows)
        best: dict[int, tuple[float, _Reading]] = {}
        for (index, _), reading, t, o in zip(
            offers,
            readings,
            np.add.reduceat(timing, edges[:-1]),
            np.add.reduceat(odds, edges[:-1]),
            strict=True,
        ):
            score = t + ODDS_WEIGHT * o + ACOUSTIC_WEIGHT * reading.acoustic - _cost(current[index], reading)
            if index not in best or score > best[index][0]:
                best[index] = score, reading
        current = {i: reading for i, (_, reading) in best.items() if reading.word != current[i].word}
        for index, reading in current.items():
            words[index] = reading.word
    return tuple(words)


def _fit(scores: FloatArray, chain: IntArray) -> tuple[IntArray, float]:
    if len(chain) > scores.shape[1]:
        return np.full(len(chain) // STATES, STATES), -np.inf
    path = best_path(scores[chain], np.arange(len(chain)), SILENT_STATE, {})
    return path.ends[STATES - 1 :: STATES] - path.starts[::STATES], path.score


def _cost(old: _Reading, new: _Reading) -> float:
    vowel = new.phones != old.phones
    if new.geminates == old.geminates:
        return VOWEL_ALONE * vowel
    return (
        ADDED_GEMINATE if new.geminates > old.geminates else DROPPED_GEMINATE
    ) + VOWEL_WITH_GEMINATE * vowel

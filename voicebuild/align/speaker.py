"""Lets the recording decide between the ways in which a guessed word may have been said."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..audio import FloatArray, IntArray
from ..phoneset import PhoneSet
from ..utterance import Utterance, Word
from .decoding import NO_PAUSES, Decoded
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
OTHER_READING = 1.0  # of a homograph, whose readings are all real words


class _Reading(NamedTuple):
    """One way of saying a word, fitted to the word's stretch of the recording."""

    word: Word
    span: slice  # of frames
    neighbours: tuple[int, int]  # the phones before and after the word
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
    """Each guessed word takes its best change, one at a time, while the evidence outweighs the guess.

    `variants` gives the word itself first, so it wins a tie.
    """
    contexts = transcript.contexts(decoded.paused)
    rate = speaking_rate(model.durations.residuals(describe(transcript, contexts), decoded.lengths))
    words = list(transcript.words)
    undecided = {}
    for index, (first, end) in enumerate(pairwise(transcript.edges)):
        if words[index].guessed and first < end:
            span = slice(decoded.starts[first, 0], decoded.ends[end - 1, -1])
            undecided[index] = _Reading(
                words[index],
                span,
                (contexts[first, 0], contexts[end - 1, 1]),
                transcript.phones[first:end].tolist(),
                int(transcript.long[first:end].sum()),
                decoded.lengths[first:end],
                -float(decoded.misfit[span].sum()),
            )
    for _ in range(MOST_CHANGES):
        owners = [(index, word) for index, old in undecided.items() for word in variants(old.word)]
        if not owners:
            break
        rated = _rate(model, phoneset, scores, [(undecided[index], word) for index, word in owners], rate)
        best: dict[int, tuple[float, _Reading]] = {}
        for (index, _), (score, reading) in zip(owners, rated, strict=True):
            if index not in best or score > best[index][0]:
                best[index] = score, reading
        undecided = {index: new for index, (_, new) in best.items() if new.word != words[index]}
        for index, new in undecided.items():
            words[index] = new.word
    return tuple(words)


def _rate(
    model: AcousticModel,
    phoneset: PhoneSet,
    scores: FloatArray,
    offers: Sequence[tuple[_Reading, Word]],
    rate: float,
) -> list[tuple[float, _Reading]]:
    """The score of each word in place of a reading. They are laid end to end, to be computed at once."""
    offered = transcribe(tuple(word for _, word in offers), phoneset)
    firsts, lasts = offered.edges[:-1], offered.edges[1:] - 1
    contexts = offered.contexts(NO_PAUSES)
    contexts[firsts, 0], contexts[lasts, 1] = np.array([old.neighbours for old, _ in offers]).T
    chain = model.tying.chain(offered.phones, contexts)
    phones, long = offered.phones.tolist(), offered.long.tolist()
    readings = []
    for (old, word), (first, end) in zip(offers, pairwise(offered.edges.tolist()), strict=True):
        new = old._replace(word=word, phones=phones[first:end], geminates=sum(long[first:end]))
        if new.phones != old.phones:
            lengths, acoustic = _fit(scores[:, old.span], chain[first * STATES : end * STATES])
            new = new._replace(lengths=lengths, acoustic=acoustic)
        readings.append(new)
    rows = describe(offered, contexts)
    by_segment = model.durations.log_likelihoods(rows, np.concatenate([r.lengths for r in readings]), rate)
    by_segment += ODDS_WEIGHT * offered.long * model.durations.odds_of_length(rows)
    return [
        (timing + ACOUSTIC_WEIGHT * new.acoustic - _cost(old, new), new)
        for (old, _), new, timing in zip(offers, readings, np.add.reduceat(by_segment, firsts), strict=True)
    ]


def _fit(scores: FloatArray, chain: IntArray) -> tuple[IntArray, float]:
    if len(chain) > scores.shape[1]:
        return np.full(len(chain) // STATES, STATES), -np.inf
    path = best_path(scores[chain], np.arange(len(chain)), SILENT_STATE, {})
    return path.ends[STATES - 1 :: STATES] - path.starts[::STATES], path.score


def _cost(old: _Reading, new: _Reading) -> float:
    if old.word.readings:
        return OTHER_READING * (new.word.phones != old.word.phones)
    vowel = new.phones != old.phones
    if new.geminates == old.geminates:
        return VOWEL_ALONE * vowel
    geminate = ADDED_GEMINATE if new.geminates > old.geminates else DROPPED_GEMINATE
    return geminate + VOWEL_WITH_GEMINATE * vowel

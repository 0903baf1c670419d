"""Learns segment durations, pauses and F0."""

from collections.abc import Sequence

import numpy as np

from ..audio import BoolArray, FloatArray, IntArray
from ..phoneset import PhoneSet
from ..synth.context import COLUMN, Question
from ..synth.trees import SummedTrees
from ..utterance import Boundary
from .growing import Boosting, boost, with_rule
from .measuring import Measured

DURATION_BOOSTING = Boosting(trees=20, depth=5, least_leaf=10, step=0.3, prior=10)
F0_BOOSTING = Boosting(trees=20, depth=5, least_leaf=20, step=0.25, prior=20)
MOST_ROWS = 24_000  # more than this barely changes the trees

# Listeners hear a geminate from 50 ms of added length if it is voiced, and 70 ms if not. The margin
# covers lengths being whole numbers of pitch periods.
LEAST_GEMINATE_SECONDS = {True: 0.05 + 0.015, False: 0.07 + 0.015}
OPENING_PAUSE_SECONDS = 0.05  # short, for screen readers
PHRASE_PAUSE_SECONDS = (0.15, 0.35)
SENTENCE_PAUSE_SECONDS = (0.4, 0.6)
F0_SPREAD = 0.85  # of the speaker's: the trees alone give the average contour, which is flat
MOST_F0_GAIN = 1.6
QUESTION_RISE = np.log(2) * np.array([3.0, 5.0]) / 12  # over the last syllable, until recordings say more
QUESTION_RISE_WEIGHT = 10  # in segments


def learn_durations(
    units: Measured, answers: BoolArray, questions: Sequence[Question], phoneset: PhoneSet
) -> tuple[SummedTrees, FloatArray]:
    """Trees for single segments, and the length that gemination adds to each phone.

    The trees never ask about gemination, so the two words of a minimal pair differ by just that.
    """
    types, long = units.contexts[:, COLUMN["type"]], units.contexts[:, COLUMN["long"]] > 0
    usable = units.trusted & (types != 0)
    rows = _thinned(usable & ~long if (usable & ~long).any() else usable)
    asked = np.flatnonzero([question.feature not in ("long", "word_ending") for question in questions])
    model = boost(answers[rows], asked, np.log(units.seconds[rows, None]), DURATION_BOOSTING)
    # The mean of logs falls short of the mean, which would hurry the speech.
    model.values[0] += np.log(units.seconds[rows].sum() / np.exp(model.predict(answers[rows])).sum())

    geminates = usable & long
    added = units.seconds[geminates] - np.exp(model.predict(answers[geminates])[:, 0])
    least = np.array([LEAST_GEMINATE_SECONDS[phone.is_voiced] for phone in phoneset])
    sums, counts = (np.bincount(types[geminates], weights, len(phoneset)) for weights in (added, None))
    return model, np.maximum(least, (sums + 5 * least) / (counts + 5)).astype(np.float32)


def learn_pauses(units: Measured) -> FloatArray:
    """By the boundary before the pause. Recordings without punctuation show the speaker's breaks."""
    types, left, right = units.contexts[:, :3].T
    boundary = units.contexts[:, COLUMN["boundary"]]
    inner = (types == 0) & (left != 0) & (right != 0)

    def typical(rows: BoolArray, limits: tuple[float, float]) -> float:
        return float(np.clip(np.median(units.seconds[rows]) if rows.any() else 0, *limits))

    marked = inner & (boundary == Boundary.PHRASE)
    phrase = typical(marked if marked.sum() >= 5 else inner, PHRASE_PAUSE_SECONDS)
    sentence = typical(inner & (boundary >= Boundary.SENTENCE), SENTENCE_PAUSE_SECONDS)
    return np.array([OPENING_PAUSE_SECONDS, phrase, sentence, sentence], np.float32)


def learn_f0(
    units: Measured, answers: BoolArray, questions: Sequence[Question], phoneset: PhoneSet
) -> SummedTrees:
    types = units.contexts[:, COLUMN["type"]]
    voiced = np.array([phone.is_voiced for phone in phoneset])[types] & (
        units.spectra[..., -1].mean(axis=1) > 0.6
    )
    usable = voiced & units.trusted if (voiced & units.trusted).any() else types != 0
    rows = _thinned(usable)
    is_statement = Question("boundary", below=Boundary.QUESTION)
    asked = np.flatnonzero(
        [
            question.feature not in ("long", "left2", "right2") and question != is_statement
            for question in questions
        ]
    )
    answers, natural = answers[rows], units.log_f0[rows]
    model = boost(answers, asked, natural, F0_BOOSTING)
    predicted = model.predict(answers)
    model.values[1:] *= np.clip(
        F0_SPREAD * natural.std() / max(float(predicted.std()), 1e-6), 1, MOST_F0_GAIN
    )

    # Questions are too few for the trees, so they get two rules: for the last syllable, and for the rest.
    statement = questions.index(is_statement)
    last_syllable = questions.index(Question("syllables_after_in_phrase", below=1))
    for is_last, prior in ((False, 0 * QUESTION_RISE), (True, QUESTION_RISE)):
        raised = (natural - predicted)[~answers[:, statement] & (answers[:, last_syllable] == is_last)]
        rise = (raised.sum(axis=0) + QUESTION_RISE_WEIGHT * prior) / (len(raised) + QUESTION_RISE_WEIGHT)
        # Always some rise: a listener cannot see the question mark.
        model = with_rule(model, [(statement, False), (last_syllable, is_last)], np.maximum(rise, prior / 2))
    return model


def _thinned(rows: BoolArray) -> IntArray:
    numbers = np.flatnonzero(rows)
    return numbers[np.linspace(0, len(numbers) - 1, min(len(numbers), MOST_ROWS)).astype(int)]

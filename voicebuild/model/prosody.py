"""Learns segment durations, pauses and F0."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..audio import BoolArray, FloatArray, IntArray
from ..phoneset import PhoneSet
from ..storage.context import COLUMN, Question, Questions, backed_off
from ..storage.parameters import Durations, Prosody
from ..storage.trees import SummedTrees
from ..utterance import Boundary
from .regression import LENGTH_PENALTIES, learn_effects
from .tree_learner import Boosting, boost, with_rule
from .unit_measures import Measured

TREES, DRAFT_TREES = 30, 10  # for each of durations and F0
DURATION_BOOSTING = Boosting(trees=TREES, depth=7, least_leaf=5, step=0.2, prior=10)
F0_BOOSTING = Boosting(trees=TREES, depth=5, least_leaf=20, step=0.2, prior=20)
MOST_EXAMPLES = 24_000  # more than this barely changes the trees

# Listeners hear a geminate from 50 ms of added length if it is voiced, and 70 ms if not. A wider margin
# would take durations further from the speaker's, whose geminates in running speech add less.
LEAST_GEMINATE_SECONDS = {True: 0.05 + 0.004, False: 0.07 + 0.004}
GEMINATE_PRIOR_WEIGHT = 5  # in segments
LEAST_SINGLE_SECONDS = 0.02
VOWEL_SHARE = 0.93  # a few drawled vowels put the mean above the usual length
# The labels of the weakest are too long, since even one that was left out gets the aligner's least length.
# At that length it is heard as a full vowel.
WEAKEST_VOWEL_SHARE = 0.7
OPENING_PAUSE_SECONDS = 0.05  # short, for screen readers
PHRASE_PAUSE_SECONDS = (0.15, 0.35)
SENTENCE_PAUSE_SECONDS = (0.4, 0.6)
F0_SPREAD = 0.9  # of the speaker's: the trees alone give the average contour, which is flat
MOST_F0_GAIN = 1.6
QUESTION_RISE = np.log(2) * np.array([3.0, 5.0]) / 12  # over the last syllable, until recordings say more
QUESTION_RISE_WEIGHT = 10  # in segments


class Examples(NamedTuple):
    units: IntArray
    answers: BoolArray

    def where(self, wanted: BoolArray) -> "Examples":
        """Those of the wanted units, or all if there are none such."""
        rows = np.flatnonzero(wanted[self.units] | ~wanted[self.units].any())
        rows = rows[np.linspace(0, len(rows) - 1, min(len(rows), MOST_EXAMPLES)).astype(int)]
        return Examples(self.units[rows], self.answers[rows])


def learn_prosody(
    units: Measured,
    questions: Sequence[Question],
    table: Questions,
    stand_ins: IntArray,
    phoneset: PhoneSet,
    trees: int = TREES,
) -> Prosody:
    examples, geminate_seconds = _examples(units, table, stand_ins), _learn_geminates(units, phoneset)
    durations = _learn_durations(
        units, examples, questions, phoneset, geminate_seconds, DURATION_BOOSTING.with_trees(trees)
    )
    f0 = _learn_f0(units, examples, questions, phoneset, F0_BOOSTING.with_trees(trees))
    return Prosody(durations, geminate_seconds, _learn_pauses(units), f0)


def _examples(units: Measured, table: Questions, stand_ins: IntArray) -> Examples:
    """Each segment in the context that its text gives, which is all that synthesis will know.

    A word beside a pause that the text does not mark is listed again, as if a comma stood there, so
    that a corpus without punctuation still teaches how phrases end and begin.
    """
    heard, usable = units.contexts.copy(), units.trusted & (units.contexts[:, COLUMN["type"]] != 0)
    beside_pause = np.zeros(len(heard), bool)
    for side in (COLUMN["words_before_in_phrase"], COLUMN["words_after_in_phrase"]):
        beside_pause |= (heard[:, side] == 0) & (units.text_contexts[:, side] > 0)
    heard[:, COLUMN["boundary"]] = np.maximum(heard[:, COLUMN["boundary"]], Boundary.PHRASE)
    rows, again = np.flatnonzero(usable), np.flatnonzero(usable & beside_pause)
    contexts = backed_off(np.vstack([units.text_contexts[rows], heard[again]]), stand_ins)
    return Examples(np.concatenate([rows, again]), table.answers(contexts))


def _learn_geminates(units: Measured, phoneset: PhoneSet) -> FloatArray:
    """The length that gemination adds to each phone: the speaker's, but never too little to hear."""
    types, long = units.contexts[:, COLUMN["type"]], units.contexts[:, COLUMN["long"]] > 0
    added = np.array([LEAST_GEMINATE_SECONDS[phone.is_voiced] for phone in phoneset], np.float32)
    for phone in set(types[long].tolist()):
        lengths = [units.seconds[units.trusted & (types == phone) & kind] for kind in (long, ~long)]
        if count := min(map(len, lengths)):
            beyond = lengths[0].mean() - lengths[1].mean() - added[phone]
            added[phone] += max(0, beyond) * count / (count + GEMINATE_PRIOR_WEIGHT)
    return added


def _learn_durations(
    units: Measured,
    examples: Examples,
    questions: Sequence[Question],
    phoneset: PhoneSet,
    geminate_seconds: FloatArray,
    boosting: Boosting,
) -> Durations:
    """Neither model asks about gemination, so the words of a minimal pair differ by just its length."""
    types, long = units.contexts[:, COLUMN["type"]], units.contexts[:, COLUMN["long"]]
    rows, answers = examples.where(types != 0)
    seconds = np.maximum(units.seconds - long * geminate_seconds[types], LEAST_SINGLE_SECONDS)[rows, None]
    seconds[np.array([phone.is_vowel for phone in phoneset])[types[rows]]] *= VOWEL_SHARE
    seconds[types[rows] == _weakest_vowel(units, phoneset)] *= WEAKEST_VOWEL_SHARE
    asked = np.flatnonzero([question.feature != "long" for question in questions])
    trees, predicted = boost(answers, asked, np.sqrt(seconds), boosting)
    effects = learn_effects(
        types[rows], answers, np.sqrt(seconds), questions, phoneset, LENGTH_PENALTIES, ("type", "long")
    )
    # They err in different ways, so their mean beats both. Its square falls a little short on average.
    half = float(np.sqrt(seconds.sum() / ((predicted + effects.predict(types[rows], answers)) ** 2).sum()))
    return Durations(
        trees._replace(values=half * trees.values),
        effects._replace(weights=half * effects.weights, offsets=half * effects.offsets),
    )


def _weakest_vowel(units: Measured, phoneset: PhoneSet) -> int:
    """The shortest: the one that is put in to break up consonants."""
    types = units.contexts[:, COLUMN["type"]]
    vowels = [number for number, phone in enumerate(phoneset) if phone.is_vowel and number in types]
    return min(vowels, key=lambda vowel: np.median(units.seconds[types == vowel]), default=-1)


def _learn_pauses(units: Measured) -> FloatArray:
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


def _learn_f0(
    units: Measured, examples: Examples, questions: Sequence[Question], phoneset: PhoneSet, boosting: Boosting
) -> SummedTrees:
    voiced = np.array([phone.is_voiced for phone in phoneset])[units.contexts[:, COLUMN["type"]]]
    rows, answers = examples.where(voiced & (units.spectra[..., -1].mean(axis=1) > 0.6))
    is_statement = Question("boundary", below=Boundary.QUESTION)
    ignored = ("long", "left2", "right2")
    asked = np.flatnonzero(
        [question.feature not in ignored and question != is_statement for question in questions]
    )
    natural = units.log_f0[rows]
    model, predicted = boost(answers, asked, natural, boosting)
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

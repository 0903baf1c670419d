"""What a voice has learned about its speaker, and the targets that this gives for an utterance.

This is all that the cepstral engine needs, and its size does not grow with the corpus.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..audio import BoolArray, FloatArray, IntArray
from ..phoneset import PhoneSet
from ..utterance import Segment, Word, spoken_segments
from .context import COLUMN, Questions, backed_off, describe
from .trees import SummedTrees

FILE = "model/parameters.arrays"
PARTS = 4  # equal parts of a segment, each with its own spectrum
SHORTEST_SECONDS = 0.025
F0_PLACES = (0.25, 0.75)  # of a vowel's two F0 targets; a voiced consonant has their mean in its middle


class Effects(NamedTuple):
    """For each phone, what each answer of yes adds to its usual values."""

    questions: IntArray
    weights: FloatArray  # [phone, question, output]
    offsets: FloatArray  # [phone, output]

    def predict(self, types: IntArray, answers: BoolArray) -> FloatArray:
        inputs = answers[:, self.questions].astype(np.float32)
        outputs = self.offsets[types]
        for phone in set(types.tolist()):
            rows = types == phone
            outputs[rows] += inputs[rows] @ self.weights[phone]
        return outputs


class Durations(NamedTuple):
    """The two models add up to the square root of a single segment's seconds."""

    trees: SummedTrees
    effects: Effects

    def predict(self, types: IntArray, answers: BoolArray) -> FloatArray:
        root = (self.trees.predict(answers) + self.effects.predict(types, answers))[:, 0]
        return np.maximum(root, SHORTEST_SECONDS**0.5) ** 2


class Prosody(NamedTuple):
    durations: Durations
    geminate_seconds: FloatArray  # added to a single consonant's, by phone
    pause_seconds: FloatArray  # by the boundary before the pause
    log_f0: SummedTrees  # at F0_PLACES


class Acoustics(NamedTuple):
    effects: Effects  # on the cepstra and then the voicing of each part
    spread: FloatArray  # by channel: the speaker's variation over that of the predictions

    def sharpened(self, spectra: FloatArray, silent: BoolArray) -> FloatArray:
        """Predictions with the speaker's own variation. Averages are blunter, and would sound muffled."""
        mean = spectra[~silent].mean(axis=(0, 1))
        sharp = np.where(silent[:, None, None], spectra, mean + (spectra - mean) * self.spread)
        sharp[..., 0] += log_gain(spectra[..., :-1]) - log_gain(sharp[..., :-1])
        return sharp


def log_gain(cepstra: FloatArray) -> FloatArray:
    """The log of the RMS amplitude along the mel axis."""
    count = cepstra.shape[-1]
    cosines = np.cos(np.arange(count)[:, None] * np.linspace(0, np.pi, 2 * count - 2), dtype=np.float32)
    return 0.5 * np.log(np.exp(2 * cepstra @ cosines).mean(axis=-1))


class Targets(NamedTuple):
    segments: list[Segment]
    contexts: IntArray
    answers: BoolArray
    seconds: FloatArray
    log_f0: FloatArray  # [segment, F0_PLACES]

    @property
    def types(self) -> IntArray:
        return self.contexts[:, COLUMN["type"]]


class Parameters(NamedTuple):
    phones: list[str]  # in the order in which the arrays number them
    stand_ins: IntArray  # by phone: itself, or its nearest neighbour if the recordings lack it
    questions: Questions
    prosody: Prosody
    acoustics: Acoustics

    def targets(self, words: Sequence[Word], phoneset: PhoneSet) -> Targets:
        segments = spoken_segments(words, phoneset)
        written = describe(words, segments, phoneset)
        contexts = backed_off(written, self.stand_ins)
        answers, types = self.questions.answers(contexts), contexts[:, COLUMN["type"]]
        seconds = self.prosody.durations.predict(types, answers)
        seconds += contexts[:, COLUMN["long"]] * self.prosody.geminate_seconds[written[:, COLUMN["type"]]]
        seconds = np.where(types == 0, self.prosody.pause_seconds[contexts[:, COLUMN["boundary"]]], seconds)
        log_f0 = self.prosody.log_f0.predict(answers)
        return Targets(segments, contexts, answers, seconds, log_f0)

    def spectra(self, targets: Targets) -> FloatArray:
        """[segment, part, channel]"""
        predicted = self.acoustics.effects.predict(targets.types, targets.answers)
        return predicted.reshape(len(predicted), PARTS, -1)

    def for_storage(self) -> "Parameters":
        effects = self.acoustics.effects._replace(weights=self.acoustics.effects.weights.astype(np.float16))
        return self._replace(acoustics=self.acoustics._replace(effects=effects))


def contour_through(
    log_f0: FloatArray, types: IntArray, seconds: FloatArray, phoneset: PhoneSet, times: FloatArray
) -> FloatArray:
    """Log F0 at `times`, straight from one voiced segment's target to the next."""
    phones = [phoneset[phoneset.names[number]] for number in types]
    vowel = np.array([phone.is_vowel for phone in phones])[:, None]
    voiced = np.array([phone.is_voiced for phone in phones])
    voiced |= not voiced.any()
    places = (np.cumsum(seconds) - seconds)[:, None] + seconds[:, None] * np.where(vowel, F0_PLACES, 0.5)
    values = np.where(vowel, log_f0, log_f0.mean(axis=1, keepdims=True))
    return np.interp(times, places[voiced].ravel(), values[voiced].ravel())

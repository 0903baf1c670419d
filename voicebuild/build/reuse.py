"""What an earlier build trained and labelled, kept so that a small change costs little."""

from collections.abc import Collection
from pathlib import Path
from typing import Any, NamedTuple

from ..align import AcousticModel
from ..errors import InputError
from ..signal.pitch import SpeakerPitch
from ..synth.arrays import load_arrays, save_arrays
from ..utterance import Alignment, Boundary, Segment, Syllable, Word
from .workspace import replacing

FILE = "trained.arrays"
LEAST_SHARED = 0.8  # of the recordings, between the corpus that the models were trained on and this one


class Trained(NamedTuple):
    setup: str  # a key for the settings and the phone set
    sources: list[str]  # digests of the recordings that were on offer
    trained_on: list[str]  # keys of those that were used, each with its words
    speaker: SpeakerPitch
    aligner: AcousticModel
    labelled: dict[str, Alignment | str]  # by such a key: the labels, or why there are none

    def suits(self, setup: str, sources: Collection[str]) -> bool:
        shared = len(set(self.sources) & set(sources))
        return setup == self.setup and shared >= LEAST_SHARED * max(len(set(self.sources)), len(set(sources)))


def save_trained(cache: Path, trained: Trained) -> None:
    with replacing(cache / FILE) as partial:
        save_arrays(partial, {**trained.aligner.to_arrays(), "": trained._replace(aligner=None)})  # type: ignore[arg-type]


def load_trained(cache: Path) -> Trained | None:
    try:
        arrays = load_arrays(cache / FILE, mapped=False)
        setup, sources, trained_on, speaker, _, labelled = arrays.pop("")
        labels = {
            key: value if isinstance(value, str) else _alignment(*value) for key, value in labelled.items()
        }
        return Trained(
            setup, sources, trained_on, SpeakerPitch(*speaker), AcousticModel.from_arrays(arrays), labels
        )
    except (InputError, KeyError, TypeError, ValueError):  # absent, damaged, or another release's
        return None


def _alignment(words: Any, segments: Any, ends: Any, trusted: Any, doubt: float) -> Alignment:
    def word(text: str, syllables: Any, marked: str, guessed: bool, boundary: int) -> Word:
        parts = tuple(Syllable(tuple(phones), stressed) for phones, stressed in syllables)
        return Word(text, parts, marked, guessed, Boundary(boundary))

    spoken = tuple(word(*fields) for fields in words)
    return Alignment(spoken, tuple(map(Segment._make, segments)), tuple(ends), tuple(trusted), doubt)

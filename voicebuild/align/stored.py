"""The aligner that a voice keeps, with which later recordings of its speaker are labelled."""

import numpy as np

from ..signal.pitch import SpeakerPitch
from ..storage.checksums import damaged
from ..storage.manifest import ALIGNER_FILE
from ..storage.structure import Nonsense, floats, integers, require
from ..storage.voice_folder import VoiceFolder
from .durations import count_effects
from .features import DIMENSIONS
from .model import AcousticModel
from .transcript import STATES

_LARGEST = 1e8  # the weights of a Gaussian grow as its variance shrinks


def read_aligner(voice: VoiceFolder) -> tuple[AcousticModel, SpeakerPitch]:
    arrays = voice.arrays(ALIGNER_FILE)
    try:
        model, speaker = AcousticModel.from_arrays(arrays), SpeakerPitch(*map(float, arrays["speaker"]))
        require(10 <= speaker.floor_hz < speaker.ceiling_hz <= 2000, "speaker")
        require(10 <= speaker.median_hz <= 2000 and abs(speaker.pulse_phase) < 7, "speaker")
        _check(model, len(voice.parameters().phones))
    except Nonsense as field:
        raise damaged(voice.path / ALIGNER_FILE, f"{field} cannot be right") from None
    except (KeyError, TypeError, ValueError, AttributeError):
        raise damaged(voice.path / ALIGNER_FILE) from None
    return model, speaker


def _check(model: AcousticModel, phones: int) -> None:
    (tree, questions), emissions, durations, norms = model
    floats(emissions.projection, "projection", (DIMENSIONS + 1, None), -_LARGEST, _LARGEST)
    width = 2 * emissions.projection.shape[1] + 1
    floats(emissions.speech, "speech", (None, None, width), -_LARGEST, _LARGEST)
    floats(emissions.silence, "silence", (None, width), -_LARGEST, _LARGEST)
    for name in ("speech", "silence"):
        squares = getattr(emissions, name)[..., width // 2 : -1]
        require(squares.size and (squares < 0).all(), name)
    states = emissions.speech.shape[1]
    integers(emissions.closures, "closures", (None,), 0, states)

    integers(questions, "questions", (None, phones), 0, 2)
    integers(tree, "tree", (None, 5), 0, 2**31)
    nodes, children = np.arange(len(tree))[:, None], tree[:, 2:4]
    require(
        len(tree) >= phones * STATES and (tree < (3, len(questions), *[len(tree)] * 2, states)).all(), "tree"
    )
    # A leaf points to itself and any other node onwards, so every walk ends.
    require(((children == nodes).all(axis=1) | (children > nodes).all(axis=1)).all(), "tree")

    integers(durations.vowels, "vowels", (phones,), 0, 2)
    floats(durations.effects, "effects", (count_effects(durations.vowels),))
    floats(durations.spreads, "spreads", (phones, 2), 1e-6)
    floats(durations.long_odds, "long_odds", (phones, 3, 3))
    floats(norms.excuses, "excuses", (phones, 2))
    numbers = (emissions.contrast, norms.misfit, norms.chance, norms.evidence)
    require(all(type(number) is float and 0 < number < _LARGEST for number in numbers), "norms")

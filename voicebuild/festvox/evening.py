"""Evens out the units for Festival, and writes the recordings and pitchmarks that it plays from."""

from pathlib import Path

import numpy as np

from ..audio import Audio, FloatArray
from ..model.voice_model import VoiceModel
from ..storage import evened_audio
from ..storage.arrays import save_record
from ..storage.database import Database
from ..storage.evened_audio import CHANGE_STEP, Evening
from ..storage.parameters import PARTS
from ..storage.wavfile import read_span, write_wav
from .est import track_bytes

MARKS_FOLDER = "festival/marks"
SHARE = 0.75  # of the way from a unit's spectrum to the expected one
# On all cepstra but level and tilt, beyond the speaker's own spread. More is clearer, but less the speaker.
FORMANT_GAIN = 1.35
MOST_CHANGE = 1.0  # in any one cepstrum, about 9 dB


def spectral_changes(model: VoiceModel) -> FloatArray:
    """[unit, part, cepstrum]"""
    silent, units = model.database.units.phones[:, 0] == 0, model.festival
    spread = model.parameters.acoustics.spread.copy()
    spread[2:-1] *= FORMANT_GAIN
    wanted = model.parameters.acoustics._replace(spread=spread).sharpened(units.expected, silent)
    changes = np.clip(SHARE * (wanted - units.spectra)[..., :-1], -MOST_CHANGE, MOST_CHANGE)
    changes[silent] = 0
    return changes


def knot_frames(database: Database) -> FloatArray:
    """[unit, part]: the middle of each part, as a fractional frame."""
    first, _, end = database.units.cuts.T
    centres = first[:, None] - 0.5 + (end - first)[:, None] * (np.arange(PARTS) + 0.5) / PARTS
    return np.maximum.accumulate(centres.ravel()).reshape(centres.shape)


def write_recordings(folder: Path, database: Database, changes: FloatArray, rate: int) -> None:
    frames, recording = database.frames, database.units.recording
    inside = knot_frames(database).clip(frames.first[recording, None], frames.first[recording + 1, None] - 1)
    evening = Evening(
        database.recordings,
        PARTS * np.searchsorted(recording, np.arange(len(frames.first))),
        np.interp(inside.ravel(), np.arange(len(frames.sample)), frames.sample).astype(np.int32),
        np.rint(changes / CHANGE_STEP).astype(np.int8).reshape(-1, changes.shape[2]),
    )
    for name in (Path(evened_audio.FILE).parent, evened_audio.FOLDER, MARKS_FOLDER):
        (folder / name).mkdir(parents=True, exist_ok=True)
    save_record(folder / evened_audio.FILE, evening)
    for number, id in enumerate(database.recordings):
        audio = Audio(read_span(folder / "wav" / f"{id}.wav", rate), rate)
        write_wav(folder / evened_audio.FOLDER / f"{id}.wav", evening.applied(id, audio))
        own = slice(*frames.first[number : number + 2])
        # A little late, since Festival rounds a time down to get its sample.
        track = track_bytes((frames.sample[own] + 0.25) / rate, frames.voiced[own, None].astype(np.float32))
        (folder / MARKS_FOLDER / f"{id}.pm").write_bytes(track)

"""Reads and analyses each recording once, and caches all that later stages need of it."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..align import frames_of
from ..audio import Audio, FloatArray
from ..corpus.prompts import as_problem
from ..corpus.quality import Fault, audio_faults
from ..corpus.recordings import load_audio
from ..errors import InputError
from ..festvox.est import pitchmark_bytes, track_bytes
from ..model.measuring import join_features
from ..parallel import parallel_map
from ..signal.cepstra import pitch_synchronous_cepstra
from ..signal.conditioning import condition
from ..signal.pitch import Pitchmarks, PitchSample, SpeakerPitch, find_pitchmarks, sample_pitch, speaker_pitch
from ..synth.arrays import load_record, save_record
from ..synth.wavfile import write_wav
from .workspace import replacing

PITCH_SAMPLE_SIZE = 8  # recordings
VOICE_FILES = ("wav", "pm", "mcep")  # cached as they go into the voice


class Analysis(NamedTuple):
    seconds: float
    faults: list[Fault]
    aligner_frames: FloatArray
    marks: Pitchmarks
    cepstra: FloatArray


def find_speaker_pitch(paths: Sequence[Path], rate: int, jobs: int) -> SpeakerPitch:
    """From a few sound recordings, spread through the corpus."""

    def first_sound_one(stretch: Sequence[Path]) -> PitchSample:
        for path in stretch:
            audio, _ = _conditioned(path, rate)
            if audio:
                return sample_pitch(audio)
        return PitchSample(np.zeros(0), 0j)

    step = -(-len(paths) // PITCH_SAMPLE_SIZE)
    stretches = [paths[start : start + step] for start in range(0, len(paths), step)]
    return speaker_pitch(parallel_map(first_sound_one, stretches, jobs))


def analyse(path: Path, stem: Path, speaker: SpeakerPitch, rate: int) -> list[Fault] | None:
    """Caches the analysis under `stem`, or returns the faults that rule the recording out."""
    audio, faults = _conditioned(path, rate)
    if audio is None:
        return faults
    marks = find_pitchmarks(audio, speaker)
    cepstra, times = pitch_synchronous_cepstra(audio, marks.samples), marks.samples / rate
    write_wav(stem.with_suffix(".wav"), audio)
    stem.with_suffix(".pm").write_bytes(pitchmark_bytes(times))
    stem.with_suffix(".mcep").write_bytes(track_bytes(times, join_features(marks, cepstra)))
    # Last, because its presence says that the others are whole.
    with replacing(stem.with_suffix(".arrays")) as partial:
        save_record(
            partial,
            Analysis(audio.seconds, faults, frames_of(audio), marks, cepstra),
        )
    return None


def is_analysed(stem: Path) -> bool:
    return all(stem.with_suffix(f".{suffix}").exists() for suffix in ("arrays", *VOICE_FILES))


def load_analysis(stem: Path) -> Analysis:
    return load_record(stem.with_suffix(".arrays"), Analysis, mapped=False)


def _conditioned(path: Path, rate: int) -> tuple[Audio | None, list[Fault]]:
    try:
        audio = load_audio(path)
    except InputError as error:
        return None, [Fault(as_problem(error, path).message, True)]
    faults = audio_faults(audio)
    return None if any(fault.spoils and not fault.bearable for fault in faults) else condition(
        audio, rate
    ), faults

"""Finds the pitchmarks and cepstra of each conditioned recording once."""

from collections.abc import Sequence
from typing import NamedTuple

from ..audio import Audio, FloatArray
from ..festvox.est import pitchmark_bytes, track_bytes
from ..model.unit_measures import join_features
from ..parallel import parallel_map
from ..signal.cepstra import pitch_synchronous_cepstra
from ..signal.clicks import find_clicks
from ..signal.pitch import Pitchmarks, SpeakerPitch, find_pitchmarks, sample_pitch, speaker_pitch
from ..storage.wavfile import read_span
from .cache import mostly_shared
from .job import Job
from .takes import Take

PITCH_SAMPLE_SIZE = 8  # recordings
CLICK_RATIO, CLICK_LEAST = 2.5, 0.012  # faint ones too, since equalising can raise them
TRACKS = ("pm", "mcep")  # cached as they go into the voice


class Analysis(NamedTuple):
    marks: Pitchmarks
    cepstra: FloatArray
    clicks: FloatArray


class Speaker(NamedTuple):
    found_in: list[str]  # the keys of the corpus's takes
    pitch: SpeakerPitch


def analysis_key(job: Job, take: Take, speaker: SpeakerPitch) -> str:
    return job.cache.key(take.key, speaker)


def speaker_key(job: Job) -> str:
    """Made by the caller, since a worker process cannot mark a key as wanted."""
    return job.cache.key("speaker", job.options.hold_out)


def analyse_corpus(job: Job, takes: Sequence[Take], key_of_speaker: str) -> SpeakerPitch:
    keys = [take.key for take in takes]
    speaker = job.cache.load(key_of_speaker, Speaker)
    if not (speaker and mostly_shared(speaker.found_in, keys)):
        spread = takes[:: -(-len(takes) // PITCH_SAMPLE_SIZE)]
        samples = parallel_map(lambda take: sample_pitch(conditioned_audio(job, take)), spread, job.jobs)
        speaker = job.cache.save(key_of_speaker, Speaker(keys, speaker_pitch(samples)))
    pitch = speaker.pitch
    by_key = {analysis_key(job, take, pitch): take for take in takes}
    new = [
        key for key in by_key if not all(job.cache.path(key, kind).exists() for kind in ("arrays", *TRACKS))
    ]
    parallel_map(lambda key: _analyse(job, conditioned_audio(job, by_key[key]), key, pitch), new, job.jobs)
    return pitch


def conditioned_audio(job: Job, take: Take) -> Audio:
    return Audio(read_span(job.cache.path(take.key, "wav"), job.options.sample_rate), job.options.sample_rate)


def _analyse(job: Job, audio: Audio, key: str, speaker: SpeakerPitch) -> None:
    marks = find_pitchmarks(audio, speaker)
    cepstra, times = pitch_synchronous_cepstra(audio, marks.samples), marks.samples / audio.rate
    job.cache.path(key, "pm").write_bytes(pitchmark_bytes(times))
    job.cache.path(key, "mcep").write_bytes(track_bytes(times, join_features(marks, cepstra)))
    clicks = find_clicks(audio, CLICK_RATIO, CLICK_LEAST, round(1000 / speaker.floor_hz))
    # Last, because its presence says that the others are whole.
    job.cache.save(key, Analysis(marks, cepstra, clicks))

"""Reads and analyses each recording once, and caches all that later stages need of it."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..align import frames_of
from ..audio import Audio, FloatArray
from ..corpus.prompts import as_problem
from ..corpus.quality import Fault, audio_faults, judged_together
from ..corpus.recordings import load_audio
from ..corpus.survey import Entry
from ..errors import InputError
from ..festvox.est import pitchmark_bytes, track_bytes
from ..model.measuring import join_features
from ..parallel import parallel_map
from ..signal.cepstra import pitch_synchronous_cepstra
from ..signal.clicks import find_clicks
from ..signal.conditioning import condition
from ..signal.pitch import Pitchmarks, PitchSample, SpeakerPitch, find_pitchmarks, sample_pitch, speaker_pitch
from ..synth.arrays import load_record
from ..synth.wavfile import write_wav
from .job import Job

PITCH_SAMPLE_SIZE = 8  # recordings
CLICK_RATIO, CLICK_LEAST = 2.5, 0.012  # faint ones too, since equalising can raise them
VOICE_FILES = ("wav", "pm", "mcep")  # cached as they go into the voice


class Analysis(NamedTuple):
    seconds: float
    faults: list[Fault]
    aligner_frames: FloatArray
    marks: Pitchmarks
    cepstra: FloatArray
    clicks: FloatArray


class Analysed(NamedTuple):
    entry: Entry
    key: str  # of its files in the cache

    def analysis(self, job: Job) -> Analysis:
        """Mapped, so only what is used is read. Copy what has to be kept."""
        return load_record(job.cache.path(self.key), Analysis)


def find_speaker_pitch(job: Job, entries: Sequence[Entry]) -> SpeakerPitch:
    """From a few sound recordings, spread through the corpus."""

    def first_sound_one(stretch: Sequence[Entry]) -> PitchSample:
        for entry in stretch:
            audio, _ = _conditioned(entry.audio, job.options.sample_rate)
            if audio:
                return sample_pitch(audio)
        return PitchSample(np.zeros(0), 0j)

    step = -(-len(entries) // PITCH_SAMPLE_SIZE)
    stretches = [entries[start : start + step] for start in range(0, len(entries), step)]
    return speaker_pitch(parallel_map(first_sound_one, stretches, job.jobs))


def analyse_corpus(
    job: Job, entries: Sequence[Entry], digests: Sequence[str], speaker: SpeakerPitch
) -> dict[str, Analysed]:
    """The recordings that are not spoiled, by id."""
    keys = [job.cache.key(digest, job.options.sample_rate, speaker) for digest in digests]
    faults, new = {}, {}
    for entry, key in zip(entries, keys, strict=True):
        cached = job.cache.load(key, Analysis, mapped=True)
        if cached and all(job.cache.path(key, kind).exists() for kind in VOICE_FILES):
            faults[key] = [Fault(*fields) for fields in cached.faults]
        else:
            new[key] = entry.audio
    found = parallel_map(lambda key: _analyse(job, new[key], key, speaker), list(new), job.jobs)
    faults.update(zip(new, found, strict=True))
    for entry, judged in zip(entries, judged_together([faults[key] for key in keys]), strict=True):
        job.notices.note_faults(entry, judged)
    analysed = map(Analysed, entries, keys)
    return {one.entry.prompt.id: one for one in analysed if one.entry.prompt.id not in job.notices.left_out}


def _analyse(job: Job, path: Path, key: str, speaker: SpeakerPitch) -> list[Fault]:
    audio, faults = _conditioned(path, job.options.sample_rate)
    if audio:
        marks = find_pitchmarks(audio, speaker)
        cepstra, times = pitch_synchronous_cepstra(audio, marks.samples), marks.samples / audio.rate
        write_wav(job.cache.path(key, "wav"), audio)
        job.cache.path(key, "pm").write_bytes(pitchmark_bytes(times))
        job.cache.path(key, "mcep").write_bytes(track_bytes(times, join_features(marks, cepstra)))
        clicks = find_clicks(audio, CLICK_RATIO, CLICK_LEAST, round(1000 / speaker.floor_hz))
        # Last, because its presence says that the others are whole.
        job.cache.save(key, Analysis(audio.seconds, faults, frames_of(audio), marks, cepstra, clicks))
    return faults


def _conditioned(path: Path, rate: int) -> tuple[Audio | None, list[Fault]]:
    try:
        audio = load_audio(path)
    except InputError as error:
        return None, [Fault(as_problem(error, path).message, True)]
    faults = audio_faults(audio)
    hopeless = any(fault.spoils and not fault.bearable for fault in faults)
    return None if hopeless else condition(audio, rate), faults

"""Reads, checks and conditions each recording once."""

from collections.abc import Sequence
from typing import NamedTuple

from ..align import frames_of
from ..audio import FloatArray
from ..corpus.examination import examine
from ..corpus.quality import Fault, judged_together
from ..corpus.survey import Entry
from ..parallel import parallel_map
from ..signal.cleaning import cleaned
from ..signal.conditioning import condition, with_a_pause
from ..storage.arrays import load_record
from ..storage.wavfile import write_wav
from .corpus_source import sound_digest
from .job import Job
from .profile import Profile


class Conditioned(NamedTuple):
    seconds: float
    faults: list[Fault]
    aligner_frames: FloatArray


class Take(NamedTuple):
    entry: Entry
    key: str  # of its conditioned audio in the cache

    def conditioned(self, job: Job) -> Conditioned:
        """Mapped, so only what is used is read. Copy what has to be kept."""
        return load_record(job.cache.path(self.key), Conditioned)


def read_corpus(job: Job, entries: Sequence[Entry], profile: Profile) -> dict[str, Take]:
    """The recordings that are not spoiled, by id."""
    takes = [
        Take(entry, job.cache.key(sound_digest(entry), profile, job.options.denoise)) for entry in entries
    ]
    faults, new = {}, {}
    for entry, key in takes:
        cached = job.cache.load(key, Conditioned, mapped=True)
        if cached and job.cache.path(key, "wav").exists():
            faults[key] = [Fault(*fields) for fields in cached.faults]
        else:
            new[key] = entry
    found = parallel_map(
        lambda key: _read(job, new[key], key, profile), list(new), job.jobs, job.progress.advance
    )
    faults.update(zip(new, found, strict=True))
    for entry, judged in zip(entries, judged_together([faults[take.key] for take in takes]), strict=True):
        job.notices.note_faults(entry, judged)
    return {take.entry.prompt.id: take for take in takes if take.entry.prompt.id not in job.notices.left_out}


def _read(job: Job, entry: Entry, key: str, profile: Profile) -> list[Fault]:
    faults, audio, _ = examine(entry.audio, entry.prompt.span)
    if audio is not None:
        audio = condition(audio, profile.rate)
        audio = with_a_pause(cleaned(audio, profile.tone) if job.options.denoise else audio)
        write_wav(job.cache.path(key, "wav"), audio)
        # Last, because its presence says that the audio is whole.
        job.cache.save(key, Conditioned(audio.seconds, faults, frames_of(audio)))
    return faults

"""Reads, checks and conditions each recording once."""

from collections.abc import Sequence
from typing import NamedTuple

from ..align import frames_of
from ..audio import FloatArray
from ..corpus.contents import file_stamp
from ..corpus.examination import examine
from ..corpus.quality import Fault, judged_together
from ..corpus.survey import Entry
from ..parallel import parallel_map
from ..signal.conditioning import condition, with_a_pause
from ..storage.arrays import load_record
from ..storage.wavfile import write_wav
from .cache import file_digest
from .job import Job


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


def read_corpus(job: Job, entries: Sequence[Entry]) -> dict[str, Take]:
    """The recordings that are not spoiled, by id."""
    takes = [Take(entry, job.cache.key(_sound_digest(entry), job.options.sample_rate)) for entry in entries]
    faults, new = {}, {}
    for entry, key in takes:
        cached = job.cache.load(key, Conditioned, mapped=True)
        if cached and job.cache.path(key, "wav").exists():
            faults[key] = [Fault(*fields) for fields in cached.faults]
        else:
            new[key] = entry
    found = parallel_map(lambda key: _read(job, new[key], key), list(new), job.jobs, job.progress.advance)
    faults.update(zip(new, found, strict=True))
    for entry, judged in zip(entries, judged_together([faults[take.key] for take in takes]), strict=True):
        job.notices.note_faults(entry, judged)
    return {take.entry.prompt.id: take for take in takes if take.entry.prompt.id not in job.notices.left_out}


def _sound_digest(entry: Entry) -> str:
    if entry.prompt.span is None:
        return file_digest(entry.audio)
    # A chapter is too large to be read again for each of its sentences.
    return f"{entry.audio.absolute()} {file_stamp(entry.audio)} {entry.prompt.span}"


def _read(job: Job, entry: Entry, key: str) -> list[Fault]:
    faults, audio, _ = examine(entry.audio, entry.prompt.span)
    if audio is not None:
        audio = with_a_pause(condition(audio, job.options.sample_rate))
        write_wav(job.cache.path(key, "wav"), audio)
        # Last, because its presence says that the audio is whole.
        job.cache.save(key, Conditioned(audio.seconds, faults, frames_of(audio)))
    return faults

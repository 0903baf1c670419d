"""Conditions each recording once."""

from collections.abc import Sequence
from typing import NamedTuple

from ..align import frames_of
from ..audio import FloatArray
from ..corpus.recordings import load_audio
from ..corpus.survey import Entry
from ..parallel import parallel_map
from ..signal.cleaning import cleaned
from ..signal.conditioning import condition, with_a_pause
from ..storage.arrays import load_record
from ..storage.wavfile import write_wav
from .job import Job
from .profile import Profile
from .screening import SHARE_OF_STAGE, Accepted


class Conditioned(NamedTuple):
    seconds: float
    aligner_frames: FloatArray


class Take(NamedTuple):
    entry: Entry
    key: str  # of its conditioned audio in the cache

    def conditioned(self, job: Job) -> Conditioned:
        """Mapped, so only what is used is read. Copy what has to be kept."""
        return load_record(job.cache.path(self.key), Conditioned)


def condition_corpus(job: Job, accepted: Sequence[Accepted], profile: Profile) -> dict[str, Take]:
    """By id."""
    takes = [Take(entry, job.cache.key(digest, profile, job.options.denoise)) for entry, digest in accepted]
    new = {take.key: take for take in takes if not _is_cached(job, take.key)}

    def advance(share: float) -> None:
        job.progress.advance(SHARE_OF_STAGE + (1 - SHARE_OF_STAGE) * share)

    parallel_map(lambda take: _condition(job, take, profile), list(new.values()), job.jobs, advance)
    return {take.entry.prompt.id: take for take in takes}


def _is_cached(job: Job, key: str) -> bool:
    return bool(job.cache.load(key, Conditioned, mapped=True)) and job.cache.path(key, "wav").exists()


def _condition(job: Job, take: Take, profile: Profile) -> None:
    audio = condition(load_audio(take.entry.audio, take.entry.prompt.span), profile.rate)
    audio = with_a_pause(cleaned(audio, profile.tone) if job.options.denoise else audio)
    write_wav(job.cache.path(take.key, "wav"), audio)
    # Last, because its presence says that the audio is whole.
    job.cache.save(take.key, Conditioned(audio.seconds, frames_of(audio)))

"""Finds the corpus to build from: the user's recordings, or else stand-in ones."""

from collections.abc import Sequence

from ..corpus.stand_in import speak_stand_in
from ..corpus.survey import Entry, Survey
from ..errors import InputError
from ..files import replacing
from ..resources import LEXICON
from ..storage.wavfile import write_wav
from .cache import file_digest
from .job import Job


def gather(job: Job, found: Survey) -> list[Entry]:
    job.notices.prompts = {prompt.id: prompt for prompt in found.corpus.prompts}
    for problem in found.problems:
        job.notices.reject_line(problem)
    for problem in found.warnings:
        job.notices.warn(problem)
    missing, unrecorded = {}, found.unrecorded
    for id, problem in found.left_out.items():
        if id in unrecorded:
            missing[id] = problem.message
        else:
            job.notices.leave_out(id, problem.message)
    job.notices.leave_out_unrecorded(missing)
    entries = found.entries if found.corpus.folder or not found.words else _stand_in_entries(job, found)
    if not entries:
        job.notices.require_enough(0)
    return entries


def held_out_ids(entries: Sequence[Entry], count: int) -> list[str]:
    """Evenly spread through the list."""
    if count > len(entries) // 2:
        raise InputError(
            f"--hold-out {count} is more than half of the {len(entries)} recordings. Choose fewer."
        )
    return [entries[(2 * place + 1) * len(entries) // (2 * count)].prompt.id for place in range(count)]


def _stand_in_entries(job: Job, found: Survey) -> list[Entry]:
    """Kept in the cache, so that they can never be taken for real recordings."""
    job.progress("No recordings were found, so making stand-in ones with eSpeak NG")
    table = file_digest(LEXICON / "stand_in.tsv")
    entries = [
        Entry(job.notices.prompts[id], job.cache.path(job.cache.key(words, table), "stand_in.wav"), words)
        for id, words in found.words.items()
    ]
    unspoken = [entry for entry in entries if not entry.audio.exists()]
    spoken = speak_stand_in([entry.words for entry in unspoken], job.front_end.phoneset) if unspoken else []
    for entry, (audio, _) in zip(unspoken, spoken, strict=True):
        with replacing(entry.audio) as partial:
            write_wav(partial, audio)
    return entries

"""Hears each recording once as it came, and leaves out those that are spoiled or in another voice."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..audio import FloatArray
from ..corpus.contents import Corpus, file_stamp
from ..corpus.examination import examine
from ..corpus.other_voices import Sound, voice_faults
from ..corpus.quality import Fault, judged_together
from ..corpus.survey import Entry
from ..corpus.voiceprints import band_levels
from ..parallel import parallel_map
from .cache import file_digest
from .job import Job

SHARE_OF_STAGE = 0.25  # conditioning is the rest


class Accepted(NamedTuple):
    entry: Entry
    digest: str  # of its sound


class _Heard(NamedTuple):
    faults: list[Fault]
    levels: FloatArray


def screen(job: Job, corpus: Corpus, entries: Sequence[Entry]) -> list[Accepted]:
    offered = [Accepted(entry, _digest(entry)) for entry in entries]
    keys = [job.cache.key("heard", digest) for _, digest in offered]
    heard = {key: found for key in keys if (found := job.cache.load(key, _Heard))}
    new = {key: entry for key, entry in zip(keys, entries, strict=True) if key not in heard}

    def advance(share: float) -> None:
        job.progress.advance(SHARE_OF_STAGE * share)

    heard |= zip(
        new, parallel_map(lambda key: _hear(job, new[key], key), list(new), job.jobs, advance), strict=True
    )
    faults = judged_together([[Fault(*fields) for fields in heard[key].faults] for key in keys])
    sounds = {
        place: Sound(heard[key].levels, entry.prompt.text)
        for place, (key, entry) in enumerate(zip(keys, entries, strict=True))
        if not any(fault.spoils for fault in faults[place])
    }
    for place, fault in voice_faults(sounds, corpus).items():
        faults[place].append(fault)
    job.notices.note_faults(list(zip(entries, faults, strict=True)))
    return [take for take in offered if take.entry.prompt.id not in job.notices.left_out]


def _digest(entry: Entry) -> str:
    if entry.prompt.span is None:
        return file_digest(entry.audio)
    # A chapter is too large to be read again for each of its sentences.
    return f"{entry.audio.absolute()} {file_stamp(entry.audio)} {entry.prompt.span}"


def _hear(job: Job, entry: Entry, key: str) -> _Heard:
    faults, audio, _ = examine(entry.audio, entry.prompt.span)
    if audio is None:
        return _Heard(faults, np.empty(0))  # not kept, since the file may be readable next time
    return job.cache.save(key, _Heard(faults, band_levels(audio)))

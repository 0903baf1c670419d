"""What the recordings have in common, learned from a few of them: the voice's rate and its usual tone."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..corpus.examination import examine
from ..corpus.survey import Entry
from ..signal.bandwidth import VOICE_RATES, bandwidth_hz, voice_rate
from ..signal.cleaning import tone_of
from ..signal.conditioning import condition
from .cache import mostly_shared
from .corpus_source import sound_digest
from .job import Job

SAMPLE_SIZE = 12  # recordings


class Profile(NamedTuple):
    rate: int
    tone: list[float]  # empty where the takes keep their own


class _Remembered(NamedTuple):
    found_in: list[str]  # digests of the corpus's files
    profile: Profile


def corpus_profile(job: Job, entries: Sequence[Entry], rate: int | None) -> Profile:
    """`rate` is None where the recordings decide it. A small change to the corpus changes nothing."""
    digests = [sound_digest(entry) for entry in entries]
    key = job.cache.key("profile", job.options.denoise)
    earlier = job.cache.load(key, _Remembered)
    if earlier and rate in (None, earlier.profile.rate) and mostly_shared(earlier.found_in, digests):
        return earlier.profile
    spread = entries[:: max(1, len(entries) // SAMPLE_SIZE)]
    examined = (examine(entry.audio, entry.prompt.span) for entry in spread)
    sample = [found.audio for found in examined if found.audio]
    if not sample:
        return Profile(rate or VOICE_RATES[0], [])
    rate = rate or voice_rate(float(np.median([bandwidth_hz(audio) for audio in sample])))
    tone = []
    if job.options.denoise:
        tone = np.median([tone_of(condition(audio, rate)) for audio in sample], axis=0).round(3).tolist()
    return job.cache.save(key, _Remembered(digests, Profile(rate, tone))).profile

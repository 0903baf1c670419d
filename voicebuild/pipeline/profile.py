"""What the recordings have in common, learned from a few of them: the voice's rate and its usual tone."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..corpus.recordings import load_audio
from ..signal.bandwidth import bandwidth_hz, voice_rate
from ..signal.cleaning import tone_of
from ..signal.conditioning import condition
from ..storage.manifest import Manifest
from .cache import mostly_shared
from .job import Job
from .options import BuildOptions
from .screening import Accepted

SAMPLE_SIZE = 12  # recordings
STAND_IN_RATE = 16000


class Profile(NamedTuple):
    rate: int
    tone: list[float]  # empty where the takes keep their own


class _Remembered(NamedTuple):
    found_in: list[str]  # digests of the corpus's files
    profile: Profile


def settled_rate(options: BuildOptions, earlier: Manifest | None) -> int | None:
    """None where the recordings are to decide. A voice that may be installed does not change its rate."""
    if options.sample_rate:
        return options.sample_rate
    if options.wav is None:
        return STAND_IN_RATE
    return earlier.sample_rate if earlier and not earlier.stand_in else None


def corpus_profile(job: Job, accepted: Sequence[Accepted], rate: int | None) -> Profile:
    """`rate` is None where the recordings decide it. A small change to the corpus changes nothing."""
    digests = [take.digest for take in accepted]
    key = job.cache.key("profile", job.options.denoise)
    earlier = job.cache.load(key, _Remembered)
    if earlier and rate in (None, earlier.profile.rate) and mostly_shared(earlier.found_in, digests):
        return earlier.profile
    spread = accepted[:: max(1, len(accepted) // SAMPLE_SIZE)]
    sample = [load_audio(entry.audio, entry.prompt.span) for entry, _ in spread]
    rate = rate or voice_rate(float(np.median([bandwidth_hz(audio) for audio in sample])))
    tone = []
    if job.options.denoise:
        tone = np.median([tone_of(condition(audio, rate)) for audio in sample], axis=0).round(3).tolist()
    return job.cache.save(key, _Remembered(digests, Profile(rate, tone))).profile

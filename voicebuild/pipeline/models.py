"""Measures the labelled recordings and learns from them, reusing what a small change leaves valid."""

import json
from collections.abc import Mapping
from typing import NamedTuple

from ..model.prosody import DRAFT_TREES, TREES
from ..model.unit_measures import Measured, measure
from ..model.voice_model import VoiceModel, train
from ..parallel import parallel_map
from ..storage.arrays import load_record
from ..storage.parameters import Parameters
from ..utterance import Alignment
from .analyses import Analysis
from .cache import mostly_shared
from .job import Job


class Learned(NamedTuple):
    trained_on: list[str]  # keys of recordings with their labels
    parameters: Parameters


def measure_corpus(
    job: Job, analyses: Mapping[str, str], alignments: Mapping[str, Alignment]
) -> list[tuple[str, Measured]]:
    """The units of each recording, with a key for it and its labels. `analyses` holds keys too."""
    phoneset, rate = job.front_end.phoneset, job.options.sample_rate
    phones = json.dumps(list(phoneset))
    keys = {id: job.cache.key(analyses[id], json.dumps(labels), phones) for id, labels in alignments.items()}

    def measure_one(id: str) -> Measured:
        analysis = load_record(job.cache.path(analyses[id]), Analysis)
        return job.cache.save(
            keys[id],
            measure(alignments[id], analysis.marks, analysis.cepstra, analysis.clicks, phoneset, rate),
        )

    measured = {id: units for id, key in keys.items() if (units := job.cache.load(key, Measured))}
    new = [id for id in keys if id not in measured]
    measured.update(zip(new, parallel_map(measure_one, new, job.jobs), strict=True))
    return [(key, measured[id]) for id, key in keys.items()]


def model_voice(
    job: Job, alignments: Mapping[str, Alignment], measured: list[tuple[str, Measured]]
) -> VoiceModel:
    """The units are always clustered anew, so that every recording and correction counts."""
    keys, model_keys = [key for key, _ in measured], job.model_keys("parameters")
    kept = (job.cache.load(key, Learned) for key in model_keys)
    earlier = next((one for one in kept if one and mostly_shared(one.trained_on, keys)), None)
    model = train(
        alignments,
        [units for _, units in measured],
        job.front_end.phoneset,
        job.jobs,
        earlier.parameters if earlier else None,
        DRAFT_TREES if job.options.draft else TREES,
    )
    if earlier and model.reused:
        job.say_reused("duration, pitch and spectrum models", earlier.trained_on == keys)
    else:
        job.cache.save(model_keys[-1], Learned(keys, model.parameters))
    for phone, neighbour in model.back_off.items():
        job.notices.warn(f"The recordings have no usable {phone}, so the voice says {neighbour} instead.")
    return model

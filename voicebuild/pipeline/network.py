"""Trains the acoustic model, or reuses the one of an earlier build where the corpus is much the same."""

import json
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ..model.network_examples import Example, example_of
from ..model.network_training import Recipe, train_network
from ..model.unit_measures import Measured
from ..parallel import parallel_map
from ..storage.arrays import load_record
from ..storage.network import Network
from ..storage.parameters import Parameters
from .analyses import Analysis, conditioned_audio
from .cache import mostly_shared
from .job import Job
from .takes import Take

MOST_SEGMENTS = 60_000  # about an hour and a half: training is too short to learn from more
# A stand-in has no quality to gain, and is what a new user waits for first.
STAND_IN_RECIPE = Recipe(most_frames=300_000)


class _Trained(NamedTuple):
    trained_on: list[str]  # keys of recordings with their labels
    network: Network


def acoustic_model(
    job: Job,
    corpus: Mapping[str, Take],
    analyses: Mapping[str, str],
    measured: Sequence[tuple[str, Measured]],
    parameters: Parameters,
) -> Network | None:
    """A draft trains none, but keeps one that still suits. The three tables are in the same order."""
    phoneset, keys = job.front_end.phoneset, [key for key, _ in measured]
    own_key = job.cache.key(
        "network", job.options.hold_out, json.dumps([list(phoneset), parameters.stand_ins.tolist()])
    )
    earlier = job.cache.load(own_key, _Trained)
    if earlier and mostly_shared(earlier.trained_on, keys):
        job.progress.skip("network")
        job.say_reused("network", earlier.trained_on == keys)
        return earlier.network
    if job.options.draft:
        return None

    job.progress.begin("network", "Training the network (--draft skips this)")
    ids, total = list(corpus), sum(len(units.cuts) for _, units in measured)

    def example(number: int) -> Example:
        analysis = load_record(job.cache.path(analyses[ids[number]]), Analysis, mapped=False)
        audio = conditioned_audio(job, corpus[ids[number]])
        return example_of(audio, analysis.marks, analysis.cepstra, measured[number][1], phoneset)

    chosen = np.linspace(0, len(ids) - 1, min(len(ids), len(ids) * MOST_SEGMENTS // total)).astype(int)
    examples = parallel_map(example, chosen.tolist(), job.jobs)
    recipe = Recipe() if job.options.wav else STAND_IN_RECIPE
    network = train_network(examples, parameters, phoneset, job.progress.advance, recipe)
    return job.cache.save(own_key, _Trained(keys, network.as_type(np.float16))).network

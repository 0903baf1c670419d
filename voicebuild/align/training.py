"""From a flat start to the final acoustic model."""

from collections.abc import Sequence

import numpy as np

from ..parallel import parallel_map
from .decoding import Decoded, decode, decode_scores
from .features import Observations
from .flat_start import COARSE_STATES, USED, flat_start
from .gaussians import estimate
from .model import AcousticModel, monophone_tree
from .transcript import Transcript


def train(
    observed: Sequence[Observations], transcripts: Sequence[Transcript], phones: int, jobs: int
) -> AcousticModel:
    weights = flat_start(observed, transcripts, phones)
    halves = weights.T.reshape(phones, COARSE_STATES, -1)
    thirds = np.stack([halves[:, 0], halves.mean(1), halves[:, -1]], axis=1).reshape(phones * 3, -1)[2:]
    thirds[0] = halves[0, 0]
    tree, questions = monophone_tree(phones), np.zeros((1, phones), np.intp)
    chains = [tree[(t.phones[:, None] * 3 + np.arange(3)).ravel(), 4] for t in transcripts]
    vectors = np.concatenate([seen.vectors for seen in observed])
    items = range(len(observed))

    def first(i: int) -> Decoded:
        return decode_scores(
            thirds[:, :-1] @ observed[i].vectors[:, :USED].T + thirds[:, -1:], chains[i], transcripts[i]
        )

    def again(i: int) -> Decoded:
        return decode(model, observed[i], transcripts[i], decoded[i].contexts(transcripts[i]))

    for step in (first, again, again):
        decoded = parallel_map(step, items, jobs)
        states = np.concatenate([decoded[i].spread(chains[i]) for i in items])
        model = estimate(vectors, states, tree, questions)
    return model

from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from voicebuild.align.viterbi import OptionalPause, best_path


def best_by_enumeration(scores, chain, pauses):
    frames = scores.shape[1]
    best = -np.inf
    for taken in product((False, True), repeat=len(pauses)):
        chosen = {position for position, take in zip(pauses, taken, strict=True) if take}
        steps = []
        for position in range(len(chain) + 1):
            if position in chosen:
                steps.append((0, *pauses[position]))
            steps += [(row, 1, 0) for row in chain[position : position + 1]]
        for cuts in combinations(range(1, frames), len(steps) - 1):
            spans = list(zip(steps, (0, *cuts), (*cuts, frames), strict=True))
            if all(end - start >= least for (_, least, _), start, end in spans):
                best = max(best, sum(scores[row, a:b].sum() - cost for (row, _, cost), a, b in spans))
    return best


@given(st.data())
def test_the_path_is_the_best_of_all_paths(data):
    chain = data.draw(st.lists(st.integers(0, 3), min_size=1, max_size=4))
    frames = data.draw(st.integers(len(chain), 9))
    pause = st.builds(OptionalPause, st.integers(1, 3), st.sampled_from([0.0, 0.7]))
    pauses = data.draw(st.dictionaries(st.integers(0, len(chain)), pause, max_size=3))
    scores = np.random.default_rng(data.draw(st.integers(0, 999))).normal(size=(4, frames)).astype(np.float32)

    path = best_path(scores, np.array(chain), 0, pauses)

    walked = sum(scores[row, a:b].sum() for row, a, b in zip(chain, path.starts, path.ends, strict=True))
    for position, (a, b) in enumerate(zip([0, *path.ends], [*path.starts, frames], strict=True)):
        if b != a:
            assert b - a >= pauses[position].least_frames
            walked += scores[0, a:b].sum() - pauses[position].cost
    assert (path.ends > path.starts).all()
    assert walked == pytest.approx(path.score, abs=1e-4)
    assert walked == pytest.approx(best_by_enumeration(scores, chain, pauses), abs=1e-4)

"""Ties triphone states with one decision tree per state of each phone."""

import numpy as np

from ..audio import FloatArray, IntArray
from ..phoneset import PhoneSet
from .states import Tying
from .transcript import STATES

LEAST_TOKENS = 12  # on each side of a split
FRAMES_PER_TIED_STATE = 150


def phone_classes(phoneset: PhoneSet, means: FloatArray) -> IntArray:
    """The trees' questions: each phone, the natural classes, and clusters of phones that sound alike.

    The clusters are all there is for a phone set whose features are unknown.
    """
    from scipy.cluster.hierarchy import ward  # only training needs it, so a rebuild is spared the import

    classes = list(np.eye(len(phoneset), dtype=bool))
    # Silence stays out, and the last merger, of all the speech sounds, would ask nothing new.
    for first, second in 1 + ward(means[1:])[:-1, :2].astype(int):
        classes.append(classes[first] | classes[second])
    classes += [np.isin(phoneset.names, names) for names in phoneset.classes().values()]
    return np.array(classes, np.intp)


def grow_trees(roots: IntArray, contexts: IntArray, sums: FloatArray, questions: IntArray) -> Tying:
    """Split the states whose contexts matter most, until there are as many as the data can train.

    One row per token of a state: its root node, its context, and the sum of its frames' projected
    vectors followed by their number.
    """
    phones = questions.shape[1]
    tree = Tying.monophones(phones).tree.tolist()
    sums = np.hstack([sums, np.ones((len(sums), 1), np.float32)])
    answers = questions.T.astype(np.float32)
    order = np.argsort(roots, kind="stable")
    edges = np.searchsorted(roots[order], np.arange(len(tree) + 1))
    candidates: dict[int, tuple[float, int, int, IntArray]] = {}

    def consider(node: int, tokens: IntArray) -> None:
        if len(tokens) < 2 * LEAST_TOKENS:
            return
        mine = sums[tokens]
        total = mine.sum(0)
        mine[:, :-2] -= mine[:, -2:-1] * (total[:-2] / total[-2])
        yes = answers[contexts[tokens]].reshape(len(tokens), -1).T @ mine
        frames, count = yes[:, -2], yes[:, -1]
        # With unit variances, the gain in likelihood is the scatter between the two sides.
        gains = (
            np.einsum("qd,qd->q", yes[:, :-2], yes[:, :-2]) * total[-2] / (frames * (total[-2] - frames) + 1)
        )
        gains *= np.minimum(count, len(tokens) - count) >= LEAST_TOKENS
        if gains[best := int(gains.argmax())] > 0:
            candidates[node] = (float(gains[best]), *divmod(best, len(questions)), tokens)

    for node in range(STATES, len(tree)):
        consider(node, order[edges[node] : edges[node + 1]])
    wanted = int(sums[edges[STATES] :, -2].sum() / FRAMES_PER_TIED_STATE)
    for tied in range(tree[-1][-1] + 1, wanted):
        if not candidates:
            break
        node = max(candidates, key=lambda node: candidates[node][0])
        _, column, question, tokens = candidates.pop(node)
        no, yes = len(tree), len(tree) + 1
        tree += [[0, 0, no, no, tree[node][-1]], [0, 0, yes, yes, tied]]
        tree[node][:4] = column, question, no, yes
        asked = questions[question, contexts[tokens, column]] == 1
        consider(no, tokens[~asked])
        consider(yes, tokens[asked])
    return Tying(np.array(tree), questions)

"""Grows decision trees that lower squared error."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..audio import BoolArray, FloatArray, IntArray
from ..phoneset import PhoneSet
from ..storage.context import NUMBER_FEATURES, PHONE_FEATURES, Question
from ..storage.trees import LEAF, Forest, SummedTrees


class Tree(NamedTuple):
    question: list[int]
    child: list[int]
    members: list[IntArray]  # the rows in each leaf


def question_list(phoneset: PhoneSet) -> list[Question]:
    classes = list(phoneset.classes().values())
    singles = [(name,) for name in phoneset.names]
    sets = list(dict.fromkeys(classes + singles))
    broad = [names for names in sets if len(names) >= len(phoneset) / 6 or names == singles[0]]
    broad += [(phone.name,) for phone in phoneset if phone.is_vowel]
    questions = [
        Question(feature, names)
        for feature in PHONE_FEATURES
        for names in (sets if feature in ("type", "left", "right") else broad)
    ]
    return questions + [
        Question(name, below=limit) for name, limits in NUMBER_FEATURES.items() for limit in limits
    ]


def grow(answers: FloatArray, values: FloatArray, least_leaf: int, depth: int) -> Tree:
    """`answers` is [row, question] of 0 and 1, and `values` is [row, output]."""
    # Centred, so that float32 sums stay exact enough; the first column counts the rows.
    counted = np.column_stack([np.ones(len(values)), values - values.mean(axis=0)]).astype(np.float32)
    tree = Tree([LEAF], [0], [])
    waiting = [(0, np.arange(len(values)), counted.T @ answers, depth)]
    while waiting:
        node, rows, yes_sums, levels = waiting.pop()
        best = _best_question(yes_sums, counted[rows].sum(axis=0), least_leaf) if levels else None
        if best is None:
            tree.child[node] = len(tree.members)
            tree.members.append(rows)
            continue
        tree.question[node], tree.child[node] = best, len(tree.question)
        is_yes = answers[rows, best] > 0
        sides = [rows[is_yes], rows[~is_yes]]
        sums = [yes_sums, yes_sums]
        if levels > 1 and max(map(len, sides)) >= 2 * least_leaf:
            # The larger side's sums are what the smaller side leaves.
            small = int(len(sides[1]) < len(sides[0]))
            sums[small] = counted[sides[small]].T @ answers[sides[small]]
            sums[1 - small] = yes_sums - sums[small]
        for side, side_sums in zip(sides, sums, strict=True):
            waiting.append(
                (len(tree.question), side, side_sums, (levels - 1) * (len(side) >= 2 * least_leaf))
            )
            tree.question.append(LEAF)
            tree.child.append(0)
    return tree


def _best_question(yes_sums: FloatArray, total: FloatArray, least_leaf: int) -> int | None:
    yes_count, no_count = yes_sums[0], total[0] - yes_sums[0]
    excess = yes_sums[1:] - total[1:, None] / total[0] * yes_count
    gain = (excess * excess).sum(axis=0) / np.maximum(yes_count * no_count, 1)
    gain *= np.minimum(yes_count, no_count) >= least_leaf
    best = int(gain.argmax())
    return best if gain[best] > 0 else None


def as_forest(trees: Sequence[Tree], question_numbers: IntArray) -> Forest:
    """Leaves are numbered through the trees, and questions as in the voice's whole list."""
    roots, questions, children = [], [], []
    nodes = leaves = 0
    for tree in trees:
        is_leaf = np.array(tree.question) == LEAF
        roots.append(nodes)
        questions.append(np.where(is_leaf, LEAF, question_numbers[tree.question]))
        children.append(tree.child + np.where(is_leaf, leaves, nodes))
        nodes, leaves = nodes + len(is_leaf), leaves + len(tree.members)
    return Forest(*(np.hstack(part).astype(np.int32) for part in (roots, questions, children)))


class Boosting(NamedTuple):
    trees: int
    depth: int
    least_leaf: int
    step: float
    prior: float  # imagined rows with no error in each leaf, which keep small leaves modest

    def with_trees(self, trees: int) -> "Boosting":
        """Fewer trees take longer steps."""
        return self._replace(trees=trees, step=self.step * (self.trees / trees) ** 0.5)


def boost(
    answers: BoolArray, asked: IntArray, values: FloatArray, how: Boosting
) -> tuple[SummedTrees, FloatArray]:
    """Small trees that each correct those before, which suits little data; and what they predict."""
    inputs = np.ascontiguousarray(answers[:, asked], np.float32)
    trees, leaf_values = [Tree([LEAF], [0], [np.arange(len(values))])], [values.mean(axis=0)]
    errors = values - leaf_values[0]
    for _ in range(how.trees):
        # Clipped, so that a mislabelled segment or an octave error cannot pull a leaf far.
        limit = 2.5 * errors.std()
        clipped = errors.clip(-limit, limit)
        trees.append(grow(inputs, clipped, how.least_leaf, how.depth))
        for rows in trees[-1].members:
            leaf_values.append(how.step * clipped[rows].sum(axis=0) / (len(rows) + how.prior))
            errors[rows] -= leaf_values[-1]
    return SummedTrees(as_forest(trees, asked), np.array(leaf_values, np.float32)), values - errors


def with_rule(model: SummedTrees, conditions: Sequence[tuple[int, bool]], value: FloatArray) -> SummedTrees:
    """The model with one more tree, which adds `value` where each question has the given answer."""
    roots, question, child = (part.tolist() for part in model.forest)
    nothing = len(model.values)
    node = len(question)
    roots.append(node)
    question.append(LEAF)
    child.append(nothing)
    for number, answer in conditions:
        question[node], child[node] = number, len(question)
        node = len(question) + (not answer)
        question += [LEAF, LEAF]
        child += [nothing, nothing]
    child[node] = nothing + 1
    values = np.vstack([model.values, np.zeros_like(value), value]).astype(np.float32)
    return SummedTrees(Forest(*(np.array(part, np.int32) for part in (roots, question, child))), values)

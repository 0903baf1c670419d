"""The voice's models as trees that Festival's `wagon` function walks."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from ..model.voice_model import VoiceModel
from ..storage.context import COLUMN, NUMBER_FEATURES, PHONE_FEATURES, Question
from ..storage.parameters import Effects
from ..storage.trees import LEAF, Forest, SummedTrees
from .scheme import Code, code_list, to_scheme


def tree_texts(forest: Forest, questions: Sequence[Question], leaf: Callable[[int], str]) -> list[Code]:
    asks, children = forest.question.tolist(), forest.child.tolist()

    def node_text(node: int, indent: str) -> str:
        if asks[node] == LEAF:
            return f"{indent}({leaf(children[node])})"
        feature, phones, below = questions[asks[node]]
        test = f"in {code_list(*phones)}" if phones else f"< {below}"
        yes, no = (node_text(children[node] + side, indent + " ") for side in (0, 1))
        return f"{indent}(({feature} {test})\n{yes}\n{no})"

    return [Code(node_text(root, "")) for root in forest.roots.tolist()]


def summed_tree_texts(trees: SummedTrees, questions: Sequence[Question]) -> list[Code]:
    values = trees.values.tolist()
    return tree_texts(trees.forest, questions, lambda leaf: to_scheme(values[leaf]))


def effect_tree_texts(effects: Effects, model: VoiceModel, scale: int) -> Iterator[Code]:
    """For each phone, its name and a tree for each feature, with a leaf for each of that one's values.

    The leaves that a segment reaches add up to its prediction, as whole numbers of 1/`scale`.
    """
    names, (columns, table) = model.parameters.phones, model.parameters.questions
    present = [number for number, name in enumerate(names) if name not in model.back_off]
    leaf = "((" + " ".join(["%d"] * effects.offsets.shape[1]) + "))"
    forms, answers = [leaf], []
    for feature in (*PHONE_FEATURES, *NUMBER_FEATURES):
        if (about := columns[effects.questions] == COLUMN[feature]).any():
            values = present if feature in PHONE_FEATURES else [0, *NUMBER_FEATURES[feature]]
            forms.append(_halving_tree(feature, values, names, leaf))
            answers.append(table[effects.questions][:, values].T & about)
    form, by_leaf = "\n ".join(forms), np.vstack(answers).astype(np.float32)
    for phone in present:
        leaves = np.rint(scale * np.vstack([effects.offsets[phone], by_leaf @ effects.weights[phone]]))
        yield Code(f"({to_scheme(names[phone])}\n {form % tuple(leaves.astype(int).ravel().tolist())})\n")


def _halving_tree(feature: str, values: Sequence[int], names: Sequence[str], leaf: str) -> str:
    """With a leaf for each of `values`, in their order."""
    if len(values) == 1:
        return leaf
    low, high = values[: len(values) // 2], values[len(values) // 2 :]
    test = f"in {code_list(*(names[n] for n in low))}" if feature in PHONE_FEATURES else f"< {high[0]}"
    yes, no = (_halving_tree(feature, part, names, leaf) for part in (low, high))
    return f"(({feature} {test.replace('%', '%%')})\n  {yes} {no})"

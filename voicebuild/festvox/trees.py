"""The voice's trees in Scheme: as data for Festival's `wagon`, or as code, which runs four times as fast.

The code reads the variables that `VOICE::ask_about` sets, where phones are numbers. Templates put the voice's
name in the place of VOICE.
"""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from ..model.voice_model import VoiceModel
from ..storage.context import COLUMN, NUMBER_FEATURES, PHONE_FEATURES, Question
from ..storage.parameters import Effects
from ..storage.trees import LEAF, Forest, SummedTrees
from .scheme import Code, code_list, to_scheme


def tree_texts(forest: Forest, questions: Sequence[Question], leaf: Callable[[int], str]) -> list[Code]:
    """For `wagon`."""
    tests = [
        f"({feature} in {code_list(*phones)})" if phones else f"({feature} < {below})"
        for feature, phones, below in questions
    ]
    return _written(forest, tests, lambda number: f"({leaf(number)})")


def phone_classes(questions: Sequence[Question]) -> list[tuple[str, ...]]:
    """Code knows the Nth as VOICE::classN."""
    return list(dict.fromkeys(question.phones for question in questions if question.phones))


def summed_tree_code(trees: SummedTrees, questions: Sequence[Question]) -> list[Code]:
    classes = {phones: number for number, phones in enumerate(phone_classes(questions))}
    tests = [
        f"if (aref VOICE::class{classes[phones]} VOICE::its_{feature})" if phones else _below(feature, below)
        for feature, phones, below in questions
    ]
    values = trees.values.tolist()
    return _written(trees.forest, tests, lambda leaf: _value(list(map(to_scheme, values[leaf]))))


def effect_code(effects: Effects, model: VoiceModel, scale: int) -> Iterator[Code]:
    """For each phone, its name and a tree for each feature, with a leaf for each of that one's values.

    The leaves that a segment reaches add up to its prediction, as whole numbers of 1/`scale`.
    """
    names, (columns, table) = model.parameters.phones, model.parameters.questions
    present = [number for number, name in enumerate(names) if name not in model.back_off]
    leaf = _value(["%d"] * effects.offsets.shape[1])
    forms, answers = [leaf], []
    for feature in (*PHONE_FEATURES, *NUMBER_FEATURES):
        if (about := columns[effects.questions] == COLUMN[feature]).any():
            values = present if feature in PHONE_FEATURES else [0, *NUMBER_FEATURES[feature]]
            forms.append(_halving_tree(feature, values, leaf))
            answers.append(table[effects.questions][:, values].T & about)
    form, by_leaf = "\n ".join(forms), np.vstack(answers).astype(np.float32)
    for phone in present:
        leaves = np.rint(scale * np.vstack([effects.offsets[phone], by_leaf @ effects.weights[phone]]))
        yield Code(f"({to_scheme(names[phone])}\n {form % tuple(leaves.astype(int).ravel().tolist())})\n")


def _written(forest: Forest, tests: Sequence[str], leaf: Callable[[int], str]) -> list[Code]:
    asks, children = forest.question.tolist(), forest.child.tolist()

    def node_text(node: int, indent: str) -> str:
        if asks[node] == LEAF:
            return indent + leaf(children[node])
        yes, no = (node_text(children[node] + side, indent + " ") for side in (0, 1))
        return f"{indent}({tests[asks[node]]}\n{yes}\n{no})"

    return [Code(node_text(root, "")) for root in forest.roots.tolist()]


def _below(feature: str, limit: int) -> str:
    return f"if (< VOICE::its_{feature} {limit})"


def _value(numbers: Sequence[str]) -> str:
    return numbers[0] if len(numbers) == 1 else f"'({' '.join(numbers)})"


def _halving_tree(feature: str, values: Sequence[int], leaf: str) -> str:
    """With a leaf for each of `values`, in their order."""
    if len(values) == 1:
        return leaf
    low, high = values[: len(values) // 2], values[len(values) // 2 :]
    yes, no = (_halving_tree(feature, part, leaf) for part in (low, high))
    return f"({_below(feature, high[0])} {yes} {no})"

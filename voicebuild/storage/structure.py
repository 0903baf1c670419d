"""What a voice's arrays must be like for speaking to end, and to stay within them.

Format 1 has no checksums, and a right checksum does not make the content sensible.
"""

from typing import Any

import numpy as np

from ..audio import IntArray
from ..utterance import Boundary
from .arrays import record_fields
from .checksums import is_inner_path
from .context import FEATURES, LARGEST_COUNT
from .database import NO_UNIT, Database
from .parameters import F0_PLACES, PARTS, Effects, Parameters
from .trees import LEAF, Forest, SummedTrees

LARGEST_VALUE = 1e4  # no stored measure or weight comes near this, and random bytes soon pass it
LONGEST_SECONDS = 60  # of a recording, and so of anything in one
_LOG_F0_RANGE = (np.log(10), np.log(4000))

Shape = tuple[int | None, ...]  # None for any length


class Nonsense(Exception):
    """Holds the name of the field that cannot be right."""


def require(holds: object, name: str) -> None:
    if not holds:
        raise Nonsense(name)


def integers(array: Any, name: str, shape: Shape, low: int, end: int) -> None:
    """Every value is at least `low`, and less than `end`."""
    _shaped(array, name, "iu", shape)
    require(not array.size or (low <= array.min() and array.max() < end), name)


def floats(
    array: Any, name: str, shape: Shape, low: float = -LARGEST_VALUE, high: float = LARGEST_VALUE
) -> None:
    _shaped(array, name, "f", shape)
    if array.size and array.dtype == np.float16 and low == -high:
        # numpy compares half floats slowly, but their bits have the order of their sizes.
        limit, bits = np.float16(high).view(np.int16), array.view(np.int16)
        require(bits.max() <= limit and bits.view(np.uint16).max() <= int(limit) + 0x8000, name)
    elif array.size:
        require(low <= array.min() and array.max() <= high, name)


def booleans(array: Any, name: str, shape: Shape) -> None:
    _shaped(array, name, "b", shape)
    require(array.view(np.uint8).max(initial=0) <= 1, name)


def _shaped(array: Any, name: str, kinds: str, shape: Shape) -> None:
    require(isinstance(array, np.ndarray) and array.dtype.kind in kinds and array.ndim == len(shape), name)
    require(all(wanted in (None, length) for wanted, length in zip(shape, array.shape, strict=True)), name)


def check_floats(record: Any) -> None:
    """The least that holds for any record."""
    for name, value in record_fields(record).items():
        if isinstance(value, np.ndarray) and value.dtype.kind == "f":
            floats(value, name, value.shape)


def check_parameters(parameters: Parameters) -> None:
    names, questions, prosody = parameters.phones, parameters.questions, parameters.prosody
    require(_is_list_of_names(names), "phones")
    phones = len(names)
    integers(parameters.stand_ins, "stand_ins", (phones,), 0, phones)
    require(not parameters.stand_ins[0] and parameters.stand_ins[1:].all(), "stand_ins")
    integers(questions.columns, "questions.columns", (None,), 0, len(FEATURES))
    asked = len(questions.columns)
    booleans(questions.table, "questions.table", (asked, max(phones, LARGEST_COUNT + 1)))
    require(questions.table.any(), "questions.table")

    # The sums bound every prediction, so no sentence can ask for hours of sound or for a pitch of 0.
    _, high = _check_summed_trees(prosody.durations.trees, "prosody.durations.trees", asked, 1)
    effects = prosody.durations.effects
    _check_effects(effects, "prosody.durations.effects", phones, asked, 1)
    high += float((effects.offsets + effects.weights.clip(0).sum(axis=1)).max())
    require(high**2 < LONGEST_SECONDS, "prosody.durations")
    floats(prosody.geminate_seconds, "prosody.geminate_seconds", (phones,), 0, LONGEST_SECONDS)
    floats(prosody.pause_seconds, "prosody.pause_seconds", (len(Boundary),), 1e-3, LONGEST_SECONDS)
    low, high = _check_summed_trees(prosody.log_f0, "prosody.log_f0", asked, len(F0_PLACES))
    require(_LOG_F0_RANGE[0] < low and high < _LOG_F0_RANGE[1], "prosody.log_f0")

    spread = parameters.acoustics.spread
    floats(spread, "acoustics.spread", (None,), 1e-3)
    require(len(spread) > 2, "acoustics.spread")
    _check_effects(parameters.acoustics.effects, "acoustics.effects", phones, asked, PARTS * len(spread))


def check_database(database: Database, parameters: Parameters, rate: int) -> None:
    names, frames, units = database.recordings, database.frames, database.units
    require(_is_list_of_names(names) and all(is_inner_path(n) and "/" not in n for n in names), "recordings")
    phones = len(parameters.phones)

    integers(frames.sample, "frames.sample", (None,), 0, 2 * LONGEST_SECONDS * rate)
    frame_count = len(frames.sample)
    integers(frames.first, "frames.first", (len(names) + 1,), 0, frame_count + 1)
    first = frames.first.astype(np.int64)
    require(first[0] == 0 and first[-1] == frame_count and np.diff(first).min() >= 3, "frames.first")
    rising = frames.sample[1:] > frames.sample[:-1]
    rising[first[1:-1] - 1] = True
    require(rising.all(), "frames.sample")
    booleans(frames.voiced, "frames.voiced", (frame_count,))
    floats(frames.join, "frames.join", (frame_count, None))

    integers(units.recording, "units.recording", (None,), 0, len(names))
    count = len(units.recording)
    require(count and (units.recording[1:] >= units.recording[:-1]).all(), "units.recording")
    for name, width in (("cuts", 3), ("hold", 2)):
        edges = getattr(units, name)
        integers(edges, f"units.{name}", (count, width), 0, frame_count + 1)
        inside = (first[units.recording] <= edges[:, 0]) & (edges[:, -1] <= first[units.recording + 1])
        require(inside.all() and (edges[:, 1:] >= edges[:, :-1]).all(), f"units.{name}")
    integers(units.phones, "units.phones", (count, 3), 0, phones)
    booleans(units.long, "units.long", (count,))
    floats(units.seconds, "units.seconds", (count,), 1e-6, 2 * LONGEST_SECONDS)
    floats(units.log_f0, "units.log_f0", (count,), *_LOG_F0_RANGE)
    floats(units.voicing, "units.voicing", (count,), -0.01, 1.01)
    floats(units.spectra, "units.spectra", (count, PARTS, len(parameters.acoustics.spread) - 1))
    require(units.spectra[:, 0, :2].any(axis=1).all(), "units.spectra")
    require(type(database.pause) is int and 0 <= database.pause < count, "pause")
    require(units.phones[database.pause, 0] == 0, "pause")

    clusters = database.clusters
    integers(clusters.units, "clusters.units", (None, None), NO_UNIT, count)
    floats(clusters.costs, "clusters.costs", clusters.units.shape, 0, np.inf)
    _check_forest(database.trees, "trees", len(parameters.questions.columns), len(clusters.units))
    require(len(database.trees.roots) == phones, "trees.roots")
    for name in ("by_left", "by_right"):
        best = getattr(database, name)
        integers(best, name, (phones, phones, None), NO_UNIT, count)
        own = units.phones[best, 0] == np.arange(phones)[:, None, None]
        require((own | (best == NO_UNIT)).all(), name)
    _check_every_phone_has_units(database, parameters.stand_ins)
    keys, first_units = database.stretches
    integers(keys, "stretches.keys", (None,), 0, 2**32)
    require((keys[1:] >= keys[:-1]).all(), "stretches.keys")
    integers(first_units, "stretches.first_units", keys.shape, 0, count)


def _is_list_of_names(names: Any) -> bool:
    return type(names) is list and all(type(n) is str for n in names) and 0 < len(names) == len(set(names))


def _check_effects(effects: Effects, name: str, phones: int, asked: int, outputs: int) -> None:
    integers(effects.questions, f"{name}.questions", (None,), 0, asked)
    floats(effects.weights, f"{name}.weights", (phones, len(effects.questions), outputs))
    floats(effects.offsets, f"{name}.offsets", (phones, outputs))


def _check_forest(forest: Forest, name: str, asked: int, leaves: int) -> None:
    integers(forest.question, f"{name}.question", (None,), LEAF, asked)
    nodes = len(forest.question)
    integers(forest.roots, f"{name}.roots", (None,), 0, nodes)
    integers(forest.child, f"{name}.child", (nodes,), 0, max(nodes, leaves))
    is_leaf = forest.question == LEAF
    inner = np.flatnonzero(~is_leaf)
    children = forest.child[inner]
    # Children come after their parents, so every walk ends.
    require((children > inner).all() and (children < nodes - 1).all(), f"{name}.child")
    require(len(forest.roots) and (forest.child[is_leaf] < leaves).all(), f"{name}.child")
    reached = np.bincount(np.concatenate([forest.roots, children, children + 1]), minlength=nodes)
    require((reached == 1).all(), f"{name}.child")


def _tree_of_each_node(forest: Forest) -> IntArray:
    tree = np.zeros(len(forest.question), np.intp)
    nodes = forest.roots
    tree[nodes] = np.arange(len(nodes))
    while len(nodes := nodes[forest.question[nodes] != LEAF]):
        parents, nodes = np.tile(nodes, 2), np.concatenate([forest.child[nodes], forest.child[nodes] + 1])
        tree[nodes] = tree[parents]
    return tree


def _check_summed_trees(trees: SummedTrees, name: str, asked: int, outputs: int) -> tuple[float, float]:
    """Returns the least and the greatest sum that the trees could give."""
    floats(trees.values, f"{name}.values", (None, outputs))
    forest = trees.forest
    _check_forest(forest, f"{name}.forest", asked, len(trees.values))
    is_leaf = forest.question == LEAF
    tree, values = _tree_of_each_node(forest)[is_leaf], trees.values[forest.child[is_leaf]]
    lows, highs = np.full(len(forest.roots), np.inf), np.full(len(forest.roots), -np.inf)
    np.minimum.at(lows, tree, values.min(axis=1).astype(float))
    np.maximum.at(highs, tree, values.max(axis=1).astype(float))
    return float(lows.sum()), float(highs.sum())


def _check_every_phone_has_units(database: Database, stand_ins: IntArray) -> None:
    """Every leaf that speech can reach offers a unit, and only units of its own phone."""
    is_leaf = database.trees.question == LEAF
    phone, leaf = _tree_of_each_node(database.trees)[is_leaf], database.trees.child[is_leaf]
    spoken = np.zeros(len(stand_ins), bool)
    spoken[stand_ins[1:]] = True
    offered, phone = database.clusters.units[leaf[spoken[phone]]], phone[spoken[phone]]
    own = database.units.phones[offered, 0] == phone[:, None]
    require((offered != NO_UNIT).any(axis=1).all() and (own | (offered == NO_UNIT)).all(), "clusters.units")

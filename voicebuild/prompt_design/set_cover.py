"""Searches for a few sets that cover many items. Sums are whole numbers, so every machine agrees."""

from collections.abc import Collection, Sequence

import numpy as np
from numpy.typing import NDArray

Integers = NDArray[np.int64]
Members = NDArray[np.int32]

_MOST_EXCHANGES = 30_000
_COVERED, _UNCOVERED = 10, 11  # an item's weight; a wider gap makes the search wander
_SETTLING = 2  # exchanges for which a set that has just come or gone is left as it is


class Sets:
    """Sets of numbered items, and for each item the sets that hold it."""

    def __init__(self, members: Sequence[Members], items: int) -> None:
        self.members = members
        flat = np.concatenate(members)
        owners = np.repeat(np.arange(len(members), dtype=np.int32), [len(each) for each in members])
        self.frequency = np.bincount(flat, minlength=items)
        self.holders = np.split(owners[np.argsort(flat, kind="stable")], np.cumsum(self.frequency)[:-1])

    def totals(self, values: Integers) -> Integers:
        return np.array([values[each].sum() for each in self.members], np.int64)


def cover_greedily(
    sets: Sets, count: int, worth: Integers, kept_percent: Integers, costs: Integers, had: Sequence[Members]
) -> list[int]:
    """Takes the best worth for its cost, again and again. An item loses worth each time it is covered."""
    now = worth.copy()
    for items in had:
        now[items] = now[items] * kept_percent[items] // 100
    gains = sets.totals(now)
    free = np.ones(len(costs), bool)
    chosen = []
    for _ in range(min(count, len(costs))):
        if not gains[free].any():
            # Everything has been covered many times over, so begin another round.
            now, gains = worth.copy(), sets.totals(worth)
        best = int(np.argmax(np.where(free, gains / costs, -1)))
        chosen.append(best)
        free[best] = False
        items = sets.members[best]
        for item in items[now[items] > 0]:
            left = now[item] * kept_percent[item] // 100
            gains[sets.holders[item]] -= now[item] - left
            now[item] = left
    return chosen


def exchange(
    sets: Sets, chosen: Sequence[int], wanted: NDArray[np.bool_], fixed: Collection[int]
) -> list[int]:
    """As many sets as `chosen`, those `fixed` among them, that cover at least as many `wanted` items.

    Greedy choice wastes its early picks on items that later ones bring anyway. This search swaps one
    set at a time. Uncovered items weigh a little more, so it keeps moving among equally good covers.
    """
    slots = list(chosen)
    locked = np.array([index in fixed for index in slots])
    columns = np.flatnonzero(wanted & (sets.frequency > 0))
    column_of = np.full(len(wanted), len(columns))
    column_of[columns] = np.arange(len(columns))

    def row(index: int) -> NDArray[np.bool_]:
        marks = np.zeros(len(columns) + 1, bool)
        marks[column_of[sets.members[index]]] = True
        return marks[:-1]

    held = np.array([row(index) for index in slots])
    times = held.sum(axis=0)
    moved_at = np.full(len(sets.members), -_SETTLING - 1)
    best, fewest_missing = list(slots), np.count_nonzero(times == 0)
    for step in range(min(_MOST_EXCHANGES, 2 * len(sets.members))):
        if not fewest_missing:
            break
        weights = np.where(times, _COVERED, _UNCOVERED)
        alone = np.flatnonzero(times == 1)
        losses = np.bincount(held[:, alone].argmax(axis=0), minlength=len(slots)).astype(float)
        losses[locked | (moved_at[slots] >= step - min(_SETTLING, len(slots) // 2))] = np.inf
        slot = int(np.lexsort((moved_at[slots], losses))[0])
        if np.isinf(losses[slot]):
            continue
        missing = np.flatnonzero(times == held[slot])
        holders = [sets.holders[item] for item in columns[missing]]
        gains = np.bincount(
            np.concatenate(holders),
            np.repeat(weights[missing], [len(each) for each in holders]),
            len(moved_at),
        )
        gains[slots] = 0
        if not gains.any():
            continue
        if (settled := gains * (moved_at < step - _SETTLING)).any():
            gains = settled
        equals = np.flatnonzero(gains == gains.max())
        newcomer = int(equals[np.argmin(moved_at[equals])])
        moved_at[[slots[slot], newcomer]] = step
        times -= held[slot]
        slots[slot], held[slot] = newcomer, row(newcomer)
        times += held[slot]
        if (still_missing := np.count_nonzero(times == 0)) < fewest_missing:
            best, fewest_missing = list(slots), still_missing
    return best

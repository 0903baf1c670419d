"""Chooses the recordings to train on, so that training takes the same time for any large corpus."""

from collections.abc import Sequence

import numpy as np

from ..audio import IntArray


def choose(
    phones: Sequence[IntArray], sizes: Sequence[int], order: Sequence[int], budget: int, tokens: int
) -> list[int]:
    """Recordings whose sizes add up to about `budget`, taken in `order`.

    Up to half goes first to the rarest phones, until each has been seen `tokens` times.
    """
    if sum(sizes) <= budget:
        return list(range(len(sizes)))
    kinds = 1 + max(int(row.max(initial=0)) for row in phones)
    counts = np.array([np.bincount(phones[index], minlength=kinds) for index in order])
    costs = np.array(sizes)[list(order)]
    taken = np.zeros(len(order), bool)
    seen, spent = np.zeros(kinds, np.intp), 0
    for phone in np.argsort(counts.sum(0), kind="stable"):
        for place in np.flatnonzero(counts[:, phone] * ~taken)[:tokens]:
            if seen[phone] >= tokens or spent + costs[place] > budget / 2:
                break
            taken[place] = True
            seen += counts[place]
            spent += costs[place]
    others = np.flatnonzero(~taken)
    taken[others[: 1 + np.searchsorted(costs[others].cumsum(), budget - spent)]] = True
    return sorted(order[place] for place in np.flatnonzero(taken).tolist())

"""Each system's mean score, with a 95% confidence interval."""

import math
import statistics
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from .ratings import SCORES, Rating

_Z = 1.959964
# A few scores are often all alike, which must not pass for certainty.
_LEAST_DEVIATION = 0.5
_T_OF_FEW = {1: 12.706, 2: 4.303, 3: 3.182, 4: 2.776}


class Result(NamedTuple):
    voice: str
    build: str
    engine: str
    listeners: int
    ratings: int
    mean: float
    low: float
    high: float


def summarise(ratings: Iterable[Rating], test: str) -> list[Result]:
    """The best system first."""
    systems: dict[tuple[str, str, str], dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
    for rating in ratings:
        if rating.test == test:
            systems[rating.voice, rating.build, rating.engine][rating.listener.casefold()].append(
                rating.score
            )
    results = []
    for system, by_listener in systems.items():
        groups = list(by_listener.values())
        results.append(Result(*system, len(groups), sum(map(len, groups)), *estimate(groups, SCORES[test])))
    return sorted(results, key=lambda result: (-result.mean, result))


def estimate(by_listener: Sequence[Sequence[int]], scale: tuple[int, int]) -> tuple[float, float, float]:
    """The mean and its interval.

    One listener's scores are not independent, so the interval over all scores is widened to the
    one clustered by listener wherever that reaches further.
    """
    scores = [score for group in by_listener for score in group]
    count, mean = len(scores), statistics.fmean(scores)
    if scale == (0, 1):
        low, high = _wilson(mean, count)
    else:
        margin = math.inf
        if count > 1:
            deviation = max(statistics.stdev(scores), _LEAST_DEVIATION)
            margin = student_t(count - 1) * deviation / math.sqrt(count)
        low, high = mean - margin, mean + margin
    if (listeners := len(by_listener)) > 1:
        spread = sum((sum(group) - mean * len(group)) ** 2 for group in by_listener)
        margin = student_t(listeners - 1) * math.sqrt(spread * listeners / (listeners - 1)) / count
        low, high = min(low, mean - margin), max(high, mean + margin)
    return mean, max(low, scale[0]), min(high, scale[1])


def student_t(freedom: int) -> float:
    """The 97.5th percentile, by the Cornish-Fisher expansion."""
    terms = (_Z, 2.372272, 2.822499, 2.555850, 1.589534)
    return _T_OF_FEW.get(freedom) or sum(term / freedom**power for power, term in enumerate(terms))


def _wilson(share: float, count: int) -> tuple[float, float]:
    weight = _Z**2 / count
    centre = (share + weight / 2) / (1 + weight)
    margin = math.sqrt(weight * share * (1 - share) + weight**2 / 4) / (1 + weight)
    return centre - margin, centre + margin

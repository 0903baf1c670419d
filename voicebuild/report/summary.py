"""The figures of a build, as report.json holds them."""

import math
from collections import defaultdict
from collections.abc import Mapping
from itertools import pairwise
from typing import Any

import numpy as np

from ..corpus.phone_counts import count_phones
from ..phoneset import SILENCE
from ..utterance import Alignment
from .advice import next_steps
from .facts import BuildFacts

FORMAT_VERSION = 1
MOST_DOUBTFUL = 10


def summarise(facts: BuildFacts) -> dict[str, Any]:
    used = facts.used
    summary = {
        "format_version": FORMAT_VERSION,
        "name": facts.manifest.name,
        "stand_in": facts.manifest.stand_in,
        "recordings": len(used),
        "seconds": round(sum(alignment.ends[-1] for alignment in used.values()), 1),
        "words": sum(len(alignment.words) for alignment in used.values()),
        "held_out": sorted(facts.manifest.held_out),
        "left_out": dict(sorted(facts.left_out.items())),
        "warnings": list(facts.warnings),
        "coverage": _coverage(facts, used),
        "pitch_hz": _pitch(facts),
        "durations_ms": _durations(facts, used),
        "doubtful": _doubtful(used),
        "learned": dict(sorted(facts.learned.items())),
    }
    return {**summary, "next_steps": next_steps(summary)}


def _coverage(facts: BuildFacts, used: Mapping[str, Alignment]) -> dict[str, Any]:
    counts = count_phones((segment for one in used.values() for segment in one.segments), facts.phoneset)
    pairs = {(a.phone, b.phone) for one in used.values() for a, b in pairwise(one.segments)}
    return {
        "phones": counts.total,
        "geminates": counts.long,
        "missing": counts.missing,
        "rare": counts.rare,
        "never_long": counts.never_long,
        "back_off": dict(sorted(facts.back_off.items())),
        "diphones": sum(left != right and SILENCE not in (left, right) for left, right in pairs),
    }


def _pitch(facts: BuildFacts) -> dict[str, float | None]:
    names = ("p5", "median", "p95")
    found = np.percentile(facts.f0_hz, [5, 50, 95]).tolist() if len(facts.f0_hz) else [None] * 3
    values = {
        **dict(zip(names, found, strict=True)),
        "floor": facts.pitch_range[0],
        "ceiling": facts.pitch_range[1],
    }
    return {name: None if value is None else round(float(value), 1) for name, value in values.items()}


def _durations(facts: BuildFacts, used: Mapping[str, Alignment]) -> dict[str, dict[str, list[int]]]:
    """Quartiles of the trusted segments of each phone, short and long."""
    seconds = defaultdict(list)
    for one in used.values():
        for segment, start, end, trusted in zip(one.segments, one.starts, one.ends, one.trusted, strict=True):
            if trusted and segment.phone != SILENCE:
                seconds[segment.phone, "long" if segment.long else "short"].append(end - start)
    quartiles: dict[str, dict[str, list[int]]] = {}
    for phone in facts.phoneset.names:
        for length in ("short", "long"):
            if ranked := sorted(seconds[phone, length]):
                picked = [round(1000 * ranked[len(ranked) * quarter // 4]) for quarter in (1, 2, 3)]
                quartiles.setdefault(phone, {})[length] = picked
    return quartiles


def _doubtful(used: Mapping[str, Alignment]) -> list[dict[str, Any]]:
    doubtful = []
    for id in sorted(used, key=lambda id: -used[id].doubt)[:MOST_DOUBTFUL]:
        one = used[id]
        suspects = [
            segment for segment, trusted in zip(one.segments, one.trusted, strict=True) if not trusted
        ]
        words = sorted({segment.word for segment in suspects if segment.word >= 0})
        doubtful.append(
            {
                "id": id,
                "doubt": round(float(one.doubt), 2) if math.isfinite(one.doubt) else None,
                "untrusted_segments": len(suspects),
                "untrusted_words": [one.words[index].text for index in words],
            }
        )
    return doubtful

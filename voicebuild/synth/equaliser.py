"""Moves the chosen units towards their guide, so that takes of unlike effort and distance meet smoothly."""

import numpy as np

from ..audio import FloatArray, IntArray
from ..storage.cepstral_filter import filter_times, reshaped
from ..storage.costs import ENERGY_WEIGHT, JOIN_CEPSTRA
from ..storage.database import Database
from ..storage.parameters import PARTS
from ..storage.plan import Plan
from ..storage.tracks import rows_at, smoothed
from .guide import Guide
from .timeline import Timeline

SMOOTHING_STEPS = 2  # anything quicker is the unit's own life, such as a burst, and is kept
CLOSE_ENOUGH = 0.15  # a distance in cepstra, about 1 dB, that is left alone


def equalised(
    samples: FloatArray,
    database: Database,
    chosen: IntArray,
    timeline: Timeline,
    plan: Plan,
    guide: Guide,
    rate: int,
) -> FloatArray:
    """The broad shape is known for each period, and finer detail for each part of a unit."""
    times, (share, count, most_change) = filter_times(len(samples), rate), guide.trust
    broad = database.frames.join[timeline.frames_at(times, timeline.runs_at(times)), 1:].astype(np.float32)
    broad[:, 0] /= ENERGY_WEIGHT
    detail = slice(JOIN_CEPSTRA, count)
    parts = database.units.spectra[np.repeat(chosen, PARTS // 2, axis=1), np.arange(PARTS), detail]
    part_times = plan.part_times(PARTS)
    away = np.hstack(
        [
            rows_at(times, guide.times, guide.cepstra[:, :JOIN_CEPSTRA]) - broad,
            rows_at(times, part_times, (guide.parts[..., detail] - parts).reshape(len(part_times), -1)),
        ]
    )
    away[plan.is_pause[np.searchsorted(np.cumsum(plan.seconds)[:-1], times)]] = 0
    away = smoothed(away, SMOOTHING_STEPS)
    distance = np.linalg.norm(away, axis=1, keepdims=True)
    changes = share * away * (1 - CLOSE_ENOUGH / (distance + 1e-6)).clip(0)
    return reshaped(samples, changes.clip(-most_change, most_change), rate)

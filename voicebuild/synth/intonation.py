"""The pitch at which units are played: their own, but for the steps between them and any long drift."""

import numpy as np

from ..audio import FloatArray
from ..storage.database import Frames
from ..storage.plan import Plan
from ..storage.tracks import smoothed
from .timeline import Timeline

STEP_SECONDS = 0.005
OWN_MOVEMENT_SECONDS = 0.12  # a unit keeps the movements of its pitch that are quicker than this
TOLERANCE = np.log(2) / 24  # half a semitone: a unit this near the wanted pitch stays where it is
MOST_STEP = 0.1  # a larger one within a recording is a fault in its analysis


def played_f0(frames: Frames, timeline: Timeline, plan: Plan) -> tuple[FloatArray, FloatArray]:
    """Times, and F0 in Hz at each."""
    times = np.arange(0, timeline.ends[-1] + STEP_SECONDS, STEP_SECONDS)
    runs = timeline.runs_at(times)
    frame = timeline.frames_at(times, runs)
    own, wanted, voiced = frames.join[frame, 0].astype(float), plan.log_f0(times), frames.voiced[frame]
    unbroken = (np.diff(runs) == 0) & voiced[1:] & voiced[:-1]
    joined_up = np.append(0, np.cumsum(np.diff(own).clip(-MOST_STEP, MOST_STEP) * unbroken)) - wanted
    weighted = np.column_stack([joined_up, own - wanted, np.ones(len(times))]) * voiced[:, None]
    sums = smoothed(weighted, round(OWN_MOVEMENT_SECONDS / STEP_SECONDS))
    drift, offset = (sums[:, :2] / (sums[:, 2:] + 1e-6)).T
    kept = joined_up - drift + offset.clip(-TOLERANCE, TOLERANCE)
    return times, plan.pitch * np.exp(wanted + voiced * kept.clip(-0.5, 0.5))

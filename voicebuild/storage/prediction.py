"""The network's frames for a plan, made as distinct as careful speech.

A network predicts the average of many takes, which is blunter than any one of them.
"""

from typing import NamedTuple

import numpy as np

from ..audio import FloatArray
from .acoustic_frames import PITCH_DETAIL, lay_out
from .context import COLUMN
from .network import Network
from .parameters import contour_through, log_gain
from .plan import Plan
from .tracks import smoothed

MOST_RELEASE_SHARE = 0.75  # of a stop
PULL_TO_TYPICAL = 0.3  # of the way to the phone's own usual spectrum, which running speech falls short of
PULLED, PULL_FRAMES = slice(2, 13), 3  # the formants only, and gently: level and tilt belong to the context
FORMANT_GAIN = 1.1  # on all cepstra but level and tilt, beyond the speaker's own spread
CONTRAST, CONTRAST_FRAMES = 0.3, 6  # added to changes quicker than this
MOST_PITCH_DETAIL = 0.2


class Prediction(NamedTuple):
    times: FloatArray
    frames: FloatArray  # [frame, channel]
    cepstra: FloatArray  # the channels that were asked for, sharpened
    log_f0: FloatArray  # at the speaker's own pitch


def predict(network: Network, plan: Plan, cepstra: slice) -> Prediction:
    """The network is asked at the pace that it was trained on, and its frames are then moved."""
    targets = plan.targets
    types, seconds = targets.types, targets.seconds
    releases = network.release_seconds[types, targets.contexts[:, COLUMN["right"]]]
    later = np.where(releases > 0, np.minimum(releases, MOST_RELEASE_SHARE * seconds), seconds / 2)
    layout = lay_out(np.column_stack([seconds - later, later]), plan.is_pause)
    contour = contour_through(targets.log_f0, types, seconds, plan.phoneset, layout.times)
    frames = network.predict(network.inputs(targets.answers, layout, contour))

    # Slow speech holds a closure longer, but a burst cannot be drawn out.
    stretch = plan.seconds / seconds
    paced_later = later * np.where(releases > 0, np.minimum(stretch, 1), stretch)
    edges, paced_edges = (
        np.append(0, np.cumsum(np.column_stack([whole - second, second])))
        for whole, second in ((seconds, later), (plan.seconds, paced_later))
    )
    typical = network.typical[types[layout.halves // 2], layout.halves % 2, cepstra]
    away = (typical - frames[:, cepstra]) * ~plan.is_pause[layout.halves // 2, None]
    pull = np.zeros_like(away)
    pull[:, PULLED] = PULL_TO_TYPICAL * smoothed(away[:, PULLED], PULL_FRAMES)
    return Prediction(
        np.interp(layout.times, edges, paced_edges),
        frames,
        _sharpened(frames[:, cepstra], pull, network.means[cepstra], network.spread[cepstra]),
        contour + np.nan_to_num(frames[:, PITCH_DETAIL]).clip(-MOST_PITCH_DETAIL, MOST_PITCH_DETAIL),
    )


def _sharpened(cepstra: FloatArray, pull: FloatArray, means: FloatArray, spread: FloatArray) -> FloatArray:
    """Each frame keeps its power."""
    gains = spread * np.where(np.arange(len(spread)) < 2, np.float32(1), np.float32(FORMANT_GAIN))
    sharp = np.column_stack([log_gain(cepstra), means[1:] + gains[1:] * (cepstra + pull - means)[:, 1:]])
    sharp += CONTRAST * (sharp - smoothed(sharp, CONTRAST_FRAMES))
    power, sharp[:, 0] = sharp[:, 0].copy(), 0
    sharp[:, 0] = power - log_gain(sharp)
    return sharp

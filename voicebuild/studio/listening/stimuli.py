"""Makes sounds alike in all but the speech, so that rate, level and silence give no system away."""

import numpy as np

from ...audio import Audio
from ...signal.conditioning import condition

_FRAME_SECONDS = 0.01
_SPEECH_OVER_LOUDEST = 10 ** (-30 / 10)
_MARGIN_SECONDS = 0.12  # keeps a weak fricative or a release at either end
_FADE_SECONDS = 0.02
_SILENCE_SECONDS = 0.25


def disguise(audio: Audio, rate: int) -> Audio:
    samples = condition(audio, rate).samples
    width, margin, fade = (round(span * rate) for span in (_FRAME_SECONDS, _MARGIN_SECONDS, _FADE_SECONDS))
    samples = np.pad(samples, margin + width)
    power = np.square(samples[: len(samples) // width * width]).reshape(-1, width).mean(axis=1)
    speech = np.flatnonzero(power >= _SPEECH_OVER_LOUDEST * power.max())
    samples = samples[max(0, speech[0] * width - margin) : (speech[-1] + 1) * width + margin]
    samples[:fade] *= np.linspace(0, 1, fade)
    samples[-fade:] *= np.linspace(1, 0, fade)
    return Audio(np.pad(samples, round(_SILENCE_SECONDS * rate)), rate)

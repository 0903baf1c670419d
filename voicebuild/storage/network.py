"""The acoustic model: from segments, their lengths and F0 to the vocoder's frames.

One stack runs along the segments, and gives a state for each end of each half. A second runs along the
frames, which lie between those states.
"""

from typing import NamedTuple

import numpy as np

from ..audio import BoolArray, FloatArray, IntArray
from .acoustic_frames import CHANNELS, Layout
from .convolutions import TAPS, Stack
from .parameters import Parameters
from .structure import floats, integers, require

FILE = "model/network.arrays"
STATES = 4  # for each segment
EDGE_SECONDS = 0.015  # how far into a half its frames feel its edges
USUAL_HALF_SECONDS = 0.04
F0_GAIN = 4.0  # brings log F0's spread near that of the other inputs
MEASURES_OF_SEGMENT, MEASURES_OF_FRAME = 2, 4


class Inputs(NamedTuple):
    segments: FloatArray
    frames: FloatArray
    layout: Layout


class Network(NamedTuple):
    questions: IntArray  # those of the voice's that it is told the answers to
    release_seconds: FloatArray  # [phone, phone to its right]; 0 for a phone with no closure
    log_f0: float  # the speaker's mean
    over_segments: Stack
    over_frames: Stack
    means: FloatArray  # by channel
    scales: FloatArray
    typical: FloatArray  # [phone, half, channel]: its mean in all contexts
    spread: FloatArray  # by channel: the speaker's variation over that of the predictions

    def inputs(self, answers: BoolArray, layout: Layout, log_f0: FloatArray) -> Inputs:
        """`log_f0` is the contour at each frame."""
        lengths = np.log(layout.lengths.reshape(-1, 2) / USUAL_HALF_SECONDS + 0.1)
        from_edges = np.column_stack([layout.places, 1 - layout.places]) * layout.lengths[layout.halves, None]
        frames = (np.exp(-from_edges / EDGE_SECONDS), layout.halves % 2, F0_GAIN * (log_f0 - self.log_f0))
        segments = np.column_stack([answers[:, self.questions], lengths.astype(np.float32)])
        return Inputs(segments, np.column_stack(frames).astype(np.float32), layout)

    def predict(self, inputs: Inputs) -> FloatArray:
        """[frame, channel]"""
        states = between_states(self.over_segments.run(inputs.segments), inputs.layout)
        return self.means + self.scales * self.over_frames.run(inputs.frames, states)

    def as_type(self, kind: type) -> "Network":
        return self._replace(
            over_segments=self.over_segments.as_type(kind), over_frames=self.over_frames.as_type(kind)
        )


def between_states(states: FloatArray, layout: Layout) -> FloatArray:
    ends = states.reshape(len(layout.lengths), 2, -1)[layout.halves]
    return ends[:, 0] + layout.places[:, None] * (ends[:, 1] - ends[:, 0])


def check_network(network: Network, parameters: Parameters) -> None:
    phones = len(parameters.phones)
    integers(network.questions, "questions", (None,), 0, len(parameters.questions.columns))
    floats(network.release_seconds, "release_seconds", (phones, phones), 0, 60)
    require(type(network.log_f0) is float and 0 < network.log_f0 < 10, "log_f0")
    width = _check_stack(network.over_frames, "over_frames", MEASURES_OF_FRAME, CHANNELS)
    inputs = len(network.questions) + MEASURES_OF_SEGMENT
    _check_stack(network.over_segments, "over_segments", inputs, STATES * width)
    floats(network.typical, "typical", (phones, 2, CHANNELS))
    for name in ("means", "scales", "spread"):
        floats(getattr(network, name), name, (CHANNELS,))


def _check_stack(stack: Stack, name: str, inputs: int, outputs: int) -> int:
    """Returns its width."""
    floats(stack.entry, f"{name}.entry", (inputs + 1, None))
    width = stack.entry.shape[1]
    floats(stack.blocks, f"{name}.blocks", (None, TAPS * width + 1, width))
    floats(stack.exit, f"{name}.exit", (width + 1, outputs))
    return width

"""Moves boundaries off the frame grid, to where the signal changes."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..audio import FloatArray, IntArray
from ..phoneset import Phone
from ..signal.mfcc import STEP_SECONDS
from .decoding import Decoded
from .features import FRAME_SECONDS
from .states import SILENT_STATE
from .transcript import STATES

# Neighbouring frames overlap and share their deltas, so their likelihoods overstate the evidence.
EVIDENCE = 0.1
SHORTEST_SECONDS = 0.015
FRAME_REACH = 5
_OPENNESS = {"vowel": 1, "glide": 0, "liquid": 0, "silence": 0}  # -1 for the rest


class _Search(NamedTuple):
    reach: int  # steps either way
    side: IntArray  # the steps, counted away from the boundary, that show the sound on each side
    clear: float  # squared cepstral distance at which the signal and the models count equally


GRADUAL = _Search(2, np.arange(1, 4), 2.0)
# Where the mouth closes or opens, the signal is the better guide: a consonant's states take in the
# edge of the vowel.
ABRUPT = _Search(4, np.arange(2, 6), 1.0)


def segment_ends(
    decoded: Decoded, phones: Sequence[Phone], scores: FloatArray, kept: IntArray, steps: FloatArray | None
) -> tuple[list[int], list[float]]:
    """Which stretches between the path's cuts are not empty, and the time between each and the next.

    Without the recording's `steps`, the times stay on the frame grid.
    """
    cuts = decoded.cuts
    stretches = np.flatnonzero(np.diff(cuts))
    chains = np.full((len(cuts) - 1, STATES), SILENT_STATE)
    chains[1::2] = decoded.chain
    openness = np.zeros(len(chains), np.intp)
    openness[1::2] = [_OPENNESS.get(phone.manner, -1) for phone in phones]
    chains, cuts = chains[stretches], np.append(0, cuts[stretches + 1])
    inner = cuts[1:-1]
    # Frames dropped from a long silence belong to the pause, whichever side it is on.
    grid = np.where(chains[1:, 0] == SILENT_STATE, kept[inner - 1] + 1, kept[inner])
    seconds = grid * FRAME_SECONDS
    if steps is not None:
        expected = _expected_frames(
            scores, decoded.spread(decoded.chain), chains[:-1, -2:], chains[1:, :2], cuts
        )
        moved = seconds + (expected - inner) * FRAME_SECONDS
        abrupt = np.abs(np.diff(openness[stretches])) == 2
        for search, chosen in ((ABRUPT, abrupt), (GRADUAL, ~abrupt)):
            moved[chosen] = _sharpened(steps, moved[chosen], search)
        moves = moved - seconds
        moves[chains[:-1, 1] == chains[1:, 1]] = 0
        room = (np.diff(cuts) * FRAME_SECONDS - SHORTEST_SECONDS) / 2
        seconds = seconds + np.clip(moves, -room[:-1], room[1:])
    return stretches.tolist(), seconds.round(4).tolist()


def _expected_frames(
    scores: FloatArray, states: IntArray, before: IntArray, after: IntArray, cuts: IntArray
) -> FloatArray:
    """The mean of each boundary's posterior distribution, the others staying where they are.

    `states` is the path, frame by frame; `cuts` holds 0, the boundaries and the end; `before` and `after`
    hold, for each boundary, the two nearest states on that side.
    """
    offsets = np.arange(-FRAME_REACH, FRAME_REACH + 1)
    places = cuts[1:-1, None] + offsets
    frames = np.clip(places[:, :-1], 0, len(states) - 1)
    on_path = scores[states[frames], frames]
    gains = np.where(
        offsets[:-1] < 0,
        on_path - scores[after.T[:, :, None], frames].max(0),
        scores[before.T[:, :, None], frames].max(0) - on_path,
    )
    totals = np.zeros(places.shape)
    np.cumsum(EVIDENCE * gains, axis=1, out=totals[:, 1:])
    totals[((places < cuts[:-2, None] + 2) | (places > cuts[2:, None] - 2)) & (offsets != 0)] = -np.inf
    shares = np.exp(totals - totals.max(1, keepdims=True))
    return (shares * places).sum(1) / shares.sum(1)


def _sharpened(steps: FloatArray, seconds: FloatArray, search: _Search) -> FloatArray:
    """Each boundary drawn to where the short-window spectrum is half way from one sound to the next.

    The models' boundaries are biased, since a state may as well learn the transition on either side.
    """
    centres = np.rint(seconds / STEP_SECONDS).astype(np.intp)[:, None]

    def around(offsets: IntArray) -> FloatArray:
        return steps.take(centres + offsets, axis=0, mode="clip")

    before = around(-search.side - 1).mean(1)
    change = around(search.side).mean(1) - before
    size = np.einsum("bc,bc->b", change, change)
    progress = np.einsum(
        "bsc,bc->bs", around(np.arange(-search.reach, search.reach)) - before[:, None], change
    )
    passed = np.clip(2 * progress / (size[:, None] + 1e-9) - 0.5, 0, 1)
    half_way = (centres[:, 0] + search.reach - passed.sum(1)) * STEP_SECONDS
    return seconds + size / (size + search.clear) * (half_way - seconds)

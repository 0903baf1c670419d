"""Where a sentence may be cut, so that its start can be heard before its end has been made."""

from typing import NamedTuple

import numpy as np

from ..storage.plan import Plan

FIRST_SECONDS = 0.3
GROWTH, LONGEST_SECONDS = 4, 5.0  # each piece is made while those before it are heard
LEAST_REMAINDER_SECONDS = 0.5
CUT_SHARE = 0.4  # of a voiceless sound: in a stop, that is its closure
CONTEXT = 3  # segments made on each side of a piece, and thrown away
FADE_SECONDS = 0.004


class Piece(NamedTuple):
    """It begins inside its first segment, and ends inside its last, unless those are the sentence's own."""

    first: int
    last: int
    start: float
    end: float


def cut(plan: Plan) -> list[Piece]:
    """Only in pauses and voiceless sounds, which have no periods to keep in step."""
    ends = np.cumsum(plan.seconds)
    places = ends - (1 - CUT_SHARE) * plan.seconds
    voiced = np.array([phone.is_voiced for phone in plan.phoneset])[plan.targets.types]
    pieces, first, start = [], 0, 0.0
    for segment in np.flatnonzero(~voiced & (places < ends[-1] - LEAST_REMAINDER_SECONDS)).tolist():
        if places[segment] - start >= min(max(FIRST_SECONDS, GROWTH * start), LONGEST_SECONDS) and segment:
            pieces.append(Piece(first, segment, start, float(places[segment])))
            first, start = segment, pieces[-1].end
    return [*pieces, Piece(first, len(ends) - 1, start, float(ends[-1]))]

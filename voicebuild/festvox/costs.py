"""The weights of the search in Festival."""

from typing import NamedTuple


class Costs(NamedTuple):
    """For half a phone. Each is relative to the squared distance from the predicted spectrum."""

    neighbour: float = 0.08  # where the recorded phone on the half's side is not the wanted one
    pause_neighbour: float = 0.38  # instead, where one of the two is a pause
    duration: float = 0.2  # times the squared log ratio
    f0: float = 1.0  # times the squared log ratio
    oddness: float = 0.6  # times its squared distance, as recorded, from what its own context predicts
    whisper: float = 0.2  # times the unvoiced share of a sonorant
    join: float = 0.33  # times the distance between the frames that meet
    cut: float = 0.08  # for any join at all


COSTS = Costs()
JOIN_F0_WEIGHT = 4.0  # of log F0 beside the cepstra

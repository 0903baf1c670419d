"""The weights of unit selection. benchmarks/tune_costs.py measures each on left-out sentences."""

from typing import NamedTuple

JOIN_CEPSTRA = 13
ENERGY_WEIGHT = 0.4  # of c0 beside the other cepstra
JOIN_F0_WEIGHT = 1.0  # of log F0 beside the cepstra


class Costs(NamedTuple):
    """Each is relative to the mean squared distance from the predicted spectrum."""

    neighbour: float  # for each side on which the recorded phone differs from the wanted one
    pause_neighbour: float  # more, where one of the two is a pause
    length: float  # a geminate for a single consonant, or the reverse
    duration: float  # times the squared log ratio
    f0: float  # times the squared log ratio
    join: float  # times the distance between the frames that meet
    cut: float  # for any join at all


PYTHON_COSTS = Costs(
    neighbour=0.08, pause_neighbour=0.3, length=0.02, duration=0.4, f0=2.0, join=0.2, cut=0.03
)
FESTIVAL_UNIT_SIZE = "halfphone"

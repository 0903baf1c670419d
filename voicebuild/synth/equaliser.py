"""Evens out level and tone between units, which come from takes with their own effort and distance."""

import numpy as np

from ..audio import BoolArray, FloatArray, IntArray
from ..storage.costs import ENERGY_WEIGHT
from ..storage.database import Database
from ..storage.parameters import PARTS, Targets
from .lma_filter import between_rows, filtered, frame_times

SHARE = 0.55  # of the way from a unit's spectrum to the predicted one
CEPSTRA = 13  # the broad shape only: the fine detail stays as it was recorded
MOST_CHANGE = 0.6  # in any one cepstrum, about 5 dB
STEP_SECONDS = 0.008


def spectral_changes(recorded: FloatArray, wanted: FloatArray, unchanged: BoolArray) -> FloatArray:
    """[segment, part, cepstrum]"""
    changes = np.clip(SHARE * (wanted[..., :CEPSTRA] - recorded[..., :CEPSTRA]), -MOST_CHANGE, MOST_CHANGE)
    changes[unchanged] = 0
    return changes


def equalised(
    samples: FloatArray,
    database: Database,
    chosen: IntArray,
    targets: Targets,
    wanted: FloatArray,
    seconds: FloatArray,
    rate: int,
) -> FloatArray:
    """`wanted` is [segment, part, cepstrum]."""
    recorded = database.units.spectra[np.repeat(chosen, PARTS // 2, axis=1), np.arange(PARTS), :CEPSTRA]
    recorded[..., 0] /= ENERGY_WEIGHT
    change = spectral_changes(recorded, wanted, targets.types == 0)
    lengths, step = np.repeat(seconds / PARTS, PARTS), round(STEP_SECONDS * rate)
    places = np.interp(
        frame_times(len(samples), step, rate), np.cumsum(lengths) - lengths / 2, np.arange(len(lengths))
    )
    return filtered(samples, between_rows(change.reshape(-1, CEPSTRA), places), step, 1, rate)

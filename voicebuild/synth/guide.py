"""The spectrum and pitch that units are chosen by, and then moved towards."""

from typing import NamedTuple

from ..audio import FloatArray
from ..storage.acoustic_frames import UNIT_CEPSTRA
from ..storage.network import Network
from ..storage.parameters import PARTS, Parameters
from ..storage.plan import Plan
from ..storage.prediction import predict
from ..storage.tracks import rows_at

SAMPLES_IN_PART = 3


class Trust(NamedTuple):
    """How far a unit may be moved towards its guide."""

    share: float
    cepstra: int  # finer detail stays as it was recorded
    most_change: float  # in any one cepstrum; 1 is about 9 dB


IN_NETWORK, IN_REGRESSION = Trust(0.95, 25, 1.0), Trust(0.65, 13, 0.6)


class Guide(NamedTuple):
    times: FloatArray
    cepstra: FloatArray  # [time, cepstrum]
    parts: FloatArray  # [segment, part, cepstrum]: the same, as the units are measured
    choose_by: FloatArray  # like `parts`
    trust: Trust


def network_guide(network: Network, plan: Plan) -> Guide:
    predicted = predict(network, plan, UNIT_CEPSTRA)
    samples = rows_at(plan.part_times(PARTS * SAMPLES_IN_PART), predicted.times, predicted.cepstra)
    parts = samples.reshape(len(plan.seconds), PARTS, SAMPLES_IN_PART, -1).mean(axis=2)
    return Guide(predicted.times, predicted.cepstra, parts, parts, IN_NETWORK)


def regression_guide(parameters: Parameters, plan: Plan) -> Guide:
    """For a voice without a network."""
    spectra = parameters.spectra(plan.targets)
    parts = parameters.acoustics.sharpened(spectra, plan.is_pause)[..., :-1]
    cepstra = parts.reshape(-1, parts.shape[2])
    return Guide(plan.part_times(PARTS), cepstra, parts, spectra[..., :-1], IN_REGRESSION)

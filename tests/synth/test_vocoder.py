import numpy as np
import pytest

from voicebuild.audio import Audio
from voicebuild.signal.envelopes import envelopes, periodicity
from voicebuild.signal.pitch import ANY_SPEAKER, f0_track
from voicebuild.storage.acoustic_frames import CEPSTRUM_COUNT, CHANNELS, PERIODICITY, VOICING
from voicebuild.synth.vocoder import vocode

TIMES = np.arange(0.005, 0.6, 0.01)
MIDDLE = TIMES[10:-10]
VOWEL = np.pad([-3.5, 1.5, -0.3, 0.4, -0.4, 0.1, -0.2, 0.15], (0, CEPSTRUM_COUNT - 8))


def steady(hz, rate, alike=1.0, voicing=1.0):
    frames = np.zeros((len(TIMES), CHANNELS), np.float32)
    frames[:, PERIODICITY], frames[:, VOICING] = alike, voicing
    cepstra = np.tile(VOWEL.astype(np.float32), (len(TIMES), 1))
    return Audio(vocode(TIMES, cepstra, frames, np.full(len(TIMES), hz), round(0.6 * rate), rate), rate)


@pytest.mark.parametrize("rate", [8000, 16000, 22050, 48000])
@pytest.mark.parametrize("hz", [90.0, 233.0])
def test_analysis_gives_back_the_envelope_and_pitch_that_were_played(rate, hz):
    audio = steady(hz, rate)
    found = envelopes(audio, MIDDLE, np.full(len(MIDDLE), hz), np.ones(len(MIDDLE), bool))
    assert np.abs(found - VOWEL).max() < 0.1
    assert f0_track(audio, ANY_SPEAKER, MIDDLE) == pytest.approx(hz, rel=0.005)


def test_noise_takes_the_place_of_pulses_and_keeps_their_power():
    sounds = [steady(120.0, 16000), steady(120.0, 16000, alike=0.3), steady(120.0, 16000, voicing=0.0)]
    pure, breathy, whispered = (
        periodicity(one, MIDDLE, np.full(len(MIDDLE), 120.0)).mean(0) for one in sounds
    )
    assert pure.min() > 0.95 and breathy[0] > 0.8 and breathy[-1] < 0.7 and whispered.max() < 0.6
    assert [one.samples.std() for one in sounds] == pytest.approx([sounds[0].samples.std()] * 3, rel=0.25)

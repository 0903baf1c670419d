import numpy as np
import pytest

from voicebuild.audio import Audio, mel_warped
from voicebuild.signal.cepstra import mel_cepstra
from voicebuild.signal.clicks import find_clicks
from voicebuild.signal.conditioning import LIMITER_CEILING, condition
from voicebuild.signal.pitch import ANY_SPEAKER, find_pitchmarks, sample_pitch, speaker_pitch
from voicebuild.synth.lma_filter import lma_response

RATE = 16000


def utterance(hz, rate=RATE):
    """Two vowels with a gliding pitch between silences, and the times of their glottal pulses."""
    time = np.arange(3 * rate) / rate
    turns = np.cumsum(hz * (1 + 0.1 * np.sin(2 * np.pi * time))) / rate
    speaking = ((time > 0.7) & (time < 1.3)) | ((time > 1.7) & (time < 2.3))
    pulses = (np.diff(np.floor(turns), prepend=0) > 0) & speaking
    ring = time[: rate // 50]
    vowel = np.exp(-400 * ring) * np.sin(2 * np.pi * 600 * ring) + 0.3 * np.exp(-500 * ring)
    samples = 0.2 * np.convolve(pulses, vowel)[: len(time)]
    samples += np.random.default_rng(0).normal(0, 2e-4, len(time))
    return Audio(samples.astype(np.float32), rate), time[pulses]


def decibels(error, signal):
    return 10 * np.log10(np.mean(error**2) / np.mean(signal**2))


def test_offset_hum_and_level_are_removed_without_touching_a_voice_at_the_hums_pitch():
    clean, _ = utterance(100)
    time = np.arange(len(clean.samples)) / RATE
    hum = 0.004 * (np.sin(2 * np.pi * 50.1 * time) + np.sin(2 * np.pi * 100.2 * time + 1))
    spoiled = 0.3 * (clean.samples + hum) + 0.12
    spoiled[:2000] = 0
    wanted = condition(clean, RATE).samples
    got = condition(Audio(spoiled.astype(np.float32), RATE), RATE).samples
    assert decibels(got - wanted, wanted) < -30
    assert np.abs(got[:8000]).max() < 0.01


def test_resampling_keeps_times():
    original, _ = utterance(150, 48000)
    resampled = condition(original, RATE).samples
    assert len(resampled) == 3 * RATE
    assert np.corrcoef(resampled, condition(original, 48000).samples[::3])[0, 1] > 0.99


def test_a_pop_neither_lowers_the_level_nor_nears_full_scale():
    audio, _ = utterance(150)
    popped = audio.samples.copy()
    popped[16000] = 1.0
    plain, got = (condition(Audio(samples, RATE), RATE).samples for samples in (audio.samples, popped))
    assert np.abs(got).max() < LIMITER_CEILING
    assert got[27200:].std() == pytest.approx(plain[27200:].std(), rel=0.05)


@pytest.mark.parametrize("hz", [80, 130, 220, 330])
@pytest.mark.parametrize("polarity", [1, -1])
def test_each_glottal_pulse_gets_one_mark_at_a_steady_place(hz, polarity):
    audio, pulses = utterance(hz)
    audio = condition(audio._replace(samples=polarity * audio.samples), RATE)
    speaker = speaker_pitch([sample_pitch(audio)])
    assert speaker.floor_hz < 0.9 * hz and speaker.ceiling_hz > 1.1 * hz
    marks = find_pitchmarks(audio, speaker)
    voiced = marks.samples[marks.voiced] / RATE
    assert len(voiced) == pytest.approx(len(pulses), rel=0.06)
    lag = (voiced[np.abs(voiced - pulses[:, None]).argmin(axis=1)] - pulses) * hz
    assert abs(np.median(lag)) < 0.2
    assert np.percentile(np.abs(lag - np.median(lag)), 90) < 0.05
    assert 0 < np.diff(marks.samples).min() <= np.diff(marks.samples).max() < 2 * RATE / speaker.floor_hz


def test_a_click_stands_out_from_glottal_pulses():
    audio, _ = utterance(80)
    assert not len(find_clicks(audio, 2.5, 0.012, 18))
    audio.samples[16008] += 0.5
    assert find_clicks(audio, 2.5, 0.012, 18) == pytest.approx([1.0])


def test_noise_gets_evenly_spaced_unvoiced_marks():
    noise = Audio(np.random.default_rng(1).normal(0, 0.05, RATE).astype(np.float32), RATE)
    marks = find_pitchmarks(noise, ANY_SPEAKER)
    assert not marks.voiced.any()
    assert np.ptp(np.diff(marks.samples)) <= 1


def test_analysis_recovers_the_cepstra_that_the_lma_filter_was_given():
    cepstra = np.zeros((1, 25), np.float32)
    cepstra[0, :6] = -4, 1.5, -0.6, 0.5, -0.3, 0.2
    size = 1 << 16
    response = lma_response(cepstra, size, RATE)[0]
    exact = cepstra[0] @ np.cos(np.arange(25)[:, None] * mel_warped(size // 2 + 1, RATE))
    assert np.abs(np.log(np.abs(response)) - exact).max() < 1e-3
    noise = np.fft.irfft(np.fft.rfft(np.random.default_rng(2).normal(size=size)) * response)
    centres = np.arange(1000, size - 1000, 200)
    found = mel_cepstra(Audio(noise.astype(np.float32), RATE), centres, np.full(len(centres), 640))
    assert np.abs(found.mean(axis=0) - cepstra[0]).max() < 0.1

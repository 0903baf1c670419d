import numpy as np
import pytest
import soxr
from scipy.fft import irfft, rfft

from support import shared_path
from voicebuild.audio import Audio
from voicebuild.corpus.recordings import load_audio
from voicebuild.signal.bandwidth import bandwidth_hz, voice_rate
from voicebuild.signal.cleaning import cleaned, tone_of
from voicebuild.signal.conditioning import condition

RATE = 16000
PAUSE, VOWEL, FRICATIVE, BURST = (0.1, 0.45), (0.55, 0.85), (0.92, 1.03), (1.2, 1.204)


def within(span, rate=RATE):
    return slice(*(round(time * rate) for time in span))


def syllables(rate=RATE):
    """A pause, a vowel, a faint fricative, a closure, a burst, and a vowel again."""
    random, times = np.random.default_rng(0), np.arange(2 * rate) / rate
    samples = sum(np.sin(2 * np.pi * 130 * n * times) / n for n in range(1, 30)) * 0.1
    samples *= np.interp(times, [0.5, 0.52, 0.88, 0.9, 1.25, 1.27, 1.6, 1.65], [0, 1, 1, 0, 0, 1, 1, 0])
    hiss = np.diff(random.normal(size=len(times) + 1))
    samples[within((0.9, 1.05), rate)] += 0.01 * hiss[within((0.9, 1.05), rate)]
    samples[within(BURST, rate)] += 0.03 * hiss[within(BURST, rate)]
    return samples.astype(np.float32)


def noisy(samples, level):
    return samples + np.random.default_rng(1).normal(0, level, len(samples)).astype(np.float32)


def decibels_over_vowel(samples, span):
    return 20 * np.log10(samples[within(span)].std() / samples[within(VOWEL)].std())


def test_noise_goes_and_fricatives_and_bursts_stay():
    before = noisy(syllables(), 0.003)
    after = cleaned(Audio(before, RATE)).samples
    assert decibels_over_vowel(after, PAUSE) < decibels_over_vowel(before, PAUSE) - 14
    for span in (FRICATIVE, BURST):
        assert decibels_over_vowel(after, span) == pytest.approx(
            decibels_over_vowel(syllables(), span), abs=1
        )
    assert decibels_over_vowel(after, (1.18, 1.199)) < decibels_over_vowel(after, BURST) - 20


@pytest.mark.parametrize(
    "samples",
    [noisy(syllables(), 3e-5), syllables(), noisy(syllables(), 3e-4)[within((0.52, 1.6))]],
    ids=["a studio's noise", "digital silence", "trimmed to its speech"],
)
def test_a_recording_with_no_noise_to_learn_is_left_alone(samples):
    after = cleaned(Audio(samples, RATE)).samples
    assert np.abs(after * samples.std() / after.std() - samples).max() < 1e-4


def test_a_dull_take_is_brought_to_the_usual_tone_and_a_usual_one_hardly_moves():
    paths = sorted(shared_path("speech/amharic_f11/wav").iterdir())[:9]
    takes = [condition(load_audio(path), RATE) for path in paths]
    usual, take = np.median([tone_of(take) for take in takes], axis=0), takes[0]
    spectrum = rfft(take.samples)
    dull = Audio(
        irfft(spectrum * np.interp(np.linspace(0, 8000, len(spectrum)), [300, 3000], [1, 0.2])), RATE
    )

    def away(audio, tone):
        return np.linalg.norm(tone_of(audio) - tone)

    assert away(cleaned(dull, usual), usual) < 0.35 * away(dull, usual)
    assert away(cleaned(take, usual), tone_of(take)) < 0.2 * away(dull, usual)


@pytest.mark.parametrize(
    ("made_at", "wanted"), [(8000, 16000), (16000, 16000), (22050, 22050), (48000, 24000)]
)
def test_the_rate_follows_the_speech_and_not_the_file_or_its_hiss(made_at, wanted):
    samples = noisy(soxr.resample(syllables(made_at), made_at, 48000), 3e-4)
    assert voice_rate(bandwidth_hz(Audio(samples, 48000))) == wanted

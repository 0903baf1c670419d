import numpy as np
import pytest
import soxr

from support import shared_path
from voicebuild.audio import Audio, to_pcm16
from voicebuild.corpus.quality import audio_faults
from voicebuild.corpus.recordings import load_audio
from voicebuild.corpus.stand_in import speak_stand_in
from voicebuild.text import FrontEnd


def clipped(samples, share):
    samples = samples - np.median(samples)
    ceiling = np.quantile(np.abs(samples), 1 - share)
    return np.clip(samples, -ceiling, ceiling) / ceiling


def noisy(samples, below_db):
    return samples + np.random.default_rng(1).normal(0, samples.std() * 10 ** (-below_db / 20), len(samples))


def with_offset_hum_and_zeros(samples, rate):
    hum = 0.3 * samples.std() * np.sin(2 * np.pi * 50 * np.arange(len(samples)) / rate)
    return np.concatenate([np.zeros(rate // 2), 0.5 * (samples + hum) - 0.12])


SPOILERS = {
    "clipped": ("clipped", lambda samples, rate: clipped(samples, 0.02)),
    "clipped, then turned down": (
        "clipped",
        lambda samples, rate: to_pcm16(clipped(samples, 0.02) / 20) / 32768,
    ),
    "clipped on one side": ("clipped", lambda samples, rate: np.minimum(samples, np.quantile(samples, 0.98))),
    "clipped, then resampled": (
        "clipped",
        lambda samples, rate: soxr.resample(
            soxr.resample(clipped(samples, 0.08) / 2, rate, 11025), 11025, rate
        ),
    ),
    "noisy": ("noisy", lambda samples, rate: noisy(samples, 10)),
    "noisy, padded with zeros": ("noisy", lambda samples, rate: np.pad(noisy(samples, 10), rate)),
    "only noise": ("only noise", lambda samples, rate: noisy(samples, -40) / 100),
    "zeros": ("silent", lambda samples, rate: 0 * samples),
    "a quiet room": ("silent", lambda samples, rate: np.random.default_rng(1).normal(0, 1e-3, 2 * rate)),
    "only offset and hum": (
        "silent",
        lambda samples, rate: 0.1 + 0.01 * np.sin(np.arange(rate) * 314 / rate),
    ),
    "a click": ("nearly empty", lambda samples, rate: samples[:100]),
}
HARMLESS = {
    "as it is": lambda samples, rate: samples,
    "offset, hum and zeros": with_offset_hum_and_zeros,
    "at full scale": lambda samples, rate: samples / np.abs(samples).max(),
    "very quiet": lambda samples, rate: samples / 30,
    "faint noise": lambda samples, rate: noisy(samples, 30),
}


@pytest.fixture(scope="module", params=["stand-in", "amharic_f11", "amharic_m100"])
def recordings(request):
    if request.param != "stand-in":
        return [load_audio(path) for path in sorted(shared_path(f"speech/{request.param}/wav").iterdir())]
    front_end = FrontEnd.load()
    words = front_end.words("ልጆቹ ጠዋት ወደ ትምህርት ቤት ሄደው ማታ ተመለሱ።")
    return [audio for audio, _ in speak_stand_in([words], front_end.phoneset)]


def changed(audio, change):
    return Audio(change(*audio).astype(np.float32), audio.rate)


def spoiling(audio):
    return [fault.message for fault in audio_faults(audio) if fault.spoils]


def test_no_recording_as_it_came_is_spoiled(recordings):
    assert [spoiling(audio) for audio in recordings] == [[]] * len(recordings)


@pytest.mark.parametrize("name", SPOILERS)
def test_spoiled_recordings_are_found(recordings, name):
    cause, spoil = SPOILERS[name]
    for audio in recordings[::10]:
        assert cause in " ".join(spoiling(changed(audio, spoil)))


@pytest.mark.parametrize("name", HARMLESS)
def test_what_the_build_removes_spoils_nothing(recordings, name):
    for audio in recordings[::10]:
        assert spoiling(changed(audio, HARMLESS[name])) == []


@pytest.mark.parametrize("rate", [8000, 44100, 96000])
def test_the_verdict_does_not_depend_on_the_rate(recordings, rate):
    audio = Audio(soxr.resample(recordings[0].samples, recordings[0].rate, rate), rate)
    assert spoiling(audio) == []
    assert "noisy" in spoiling(changed(audio, lambda samples, rate: noisy(samples, 0)))[0]


def test_one_word_in_a_long_take_is_speech(recordings):
    samples, rate = recordings[0]
    loudest = np.argmax(np.convolve(np.diff(samples) ** 2, np.ones(rate // 10), "same"))
    word = samples[loudest - rate // 4 : loudest + rate // 4]
    take = np.pad(word - word.mean(), 10 * rate) + np.random.default_rng(0).normal(
        0, 1e-4, 20 * rate + len(word)
    )
    assert spoiling(Audio(take.astype(np.float32), rate)) == []


def test_a_cut_in_the_middle_of_speech_is_a_warning(recordings):
    samples, rate = recordings[0]
    loudest = np.argmax(np.convolve(np.diff(samples) ** 2, np.ones(rate // 10), "same"))
    for where, part in (("start", samples[loudest:]), ("end", samples[:loudest])):
        [fault] = audio_faults(Audio(part, rate))
        assert f"cut off at the {where}" in fault.message
        assert not fault.spoils


@pytest.mark.parametrize("padding", [100, 300, 500])
def test_a_codecs_padding_after_an_offset_is_no_cut(recordings, padding):
    samples, rate = recordings[0]
    centred = samples - np.median(samples)
    padded = np.pad(centred + 4 * centred.std(), padding).astype(np.float32)
    for end in range(0, 512, 128):
        faults = audio_faults(Audio(padded[: len(padded) - min(end, padding)], rate))
        assert [fault for fault in faults if fault.kind.startswith("cut")] == []

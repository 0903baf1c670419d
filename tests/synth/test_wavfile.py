import os

import numpy as np
import pytest
import soundfile
from hypothesis import given
from hypothesis import strategies as st

from voicebuild import InputError
from voicebuild.storage import packed_audio, wavfile

CHUNKS = [np.full(100, 0.25, np.float32)] * 3


def appending(path):
    """As a shell opens it for >>: at position 0, whatever its size."""
    return os.fdopen(os.open(path, os.O_WRONLY | os.O_CREAT | os.O_APPEND), "wb")


def test_speech_past_the_limit_ends_in_a_whole_file_and_an_error(tmp_path, monkeypatch):
    monkeypatch.setattr(wavfile, "MOST_DATA_BYTES", 500)
    with pytest.raises(InputError, match="at most 4 GB"):
        wavfile.save_stream(tmp_path / "a.wav", CHUNKS, 16000)
    assert len(wavfile.read_span(tmp_path / "a.wav", 16000)) == 200


def test_a_pipe_that_passes_its_stated_length_is_told_once(monkeypatch):
    monkeypatch.setattr(wavfile, "_UNKNOWN_LENGTH", 300)
    warnings, (reading, writing) = [], os.pipe()
    with os.fdopen(reading, "rb") as out, os.fdopen(writing, "wb") as pipe:
        wavfile.stream_wav(pipe, CHUNKS, 16000, warnings.append)
        assert len(out.read(644)) == 644 and len(warnings) == 1


def test_appending_makes_a_true_file_or_changes_nothing(tmp_path):
    path = tmp_path / "a.wav"
    with appending(path) as file:
        wavfile.stream_wav(file, CHUNKS, 16000)
    whole = path.read_bytes()
    assert soundfile.info(path).frames == 300 and len(whole) == 644
    with appending(path) as file, pytest.raises(InputError, match=">>"):
        wavfile.stream_wav(file, CHUNKS, 16000)
    assert path.read_bytes() == whole


@given(st.integers(0, 1600), st.integers(-50, 1700), st.integers(0, 1200))
def test_any_span_of_a_packed_recording_is_exact(tmp_path_factory, length, first, count):
    folder = tmp_path_factory.getbasetemp()
    pcm = np.random.default_rng(length).integers(-(2**15), 2**15, length).astype("<i2")
    (folder / "plain.wav").write_bytes(wavfile.wav_bytes(pcm, 8000))
    (folder / "packed.wavz").write_bytes(packed_audio.pack(pcm))
    for span in ((), (first, first + count)):
        plain, packed = (
            wavfile.read_span(folder / f"{name}.wav", 8000, *span) for name in ("plain", "packed")
        )
        assert np.array_equal(plain, packed)

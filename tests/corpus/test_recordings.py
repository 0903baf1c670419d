from pathlib import Path

import av
import numpy as np
import pytest
import soundfile
import soxr
from phone_formats import PHONE_FORMATS, save_from_phone

from voicebuild.corpus.audio_files import find_audio_folder
from voicebuild.corpus.recordings import LARGEST_BYTES, load_audio, stated_seconds, stream_audio
from voicebuild.corpus.spans import Span
from voicebuild.errors import InputError

RATE = 16000
TIME = np.arange(3 * RATE) / RATE
SOUND = (np.rint(8000 * np.sin(2 * np.pi * 220 * TIME) * np.sin(2 * np.pi * TIME) ** 2) / 32768).astype("f4")
HUM = 0.3 * np.sin(2 * np.pi * 50 * TIME)


def saved(path, samples=SOUND, rate=RATE, **options):
    if path.name.partition(".")[2] in PHONE_FORMATS:
        return save_from_phone(path, samples, rate)
    path.parent.mkdir(parents=True, exist_ok=True)
    soundfile.write(path, samples, rate, **options)
    return path


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("a.wav", {"subtype": "PCM_16"}),
        ("ቅጂ 1.WAV", {"subtype": "PCM_24"}),
        ("a.wav", {"subtype": "FLOAT"}),
        ("a.wav", {"subtype": "PCM_32", "format": "WAVEX"}),
        ("a.flac", {}),
        ("a.aiff", {}),
        ("misnamed.wav", {"format": "FLAC"}),
    ],
)
def test_lossless_formats_give_the_same_samples(tmp_path, name, options):
    audio = load_audio(saved(tmp_path / name, **options))
    assert (audio.rate, audio.samples.dtype) == (RATE, np.float32)
    assert np.array_equal(audio.samples, SOUND)


@pytest.mark.parametrize(
    ("name", "options"), [("a.ogg", {}), ("a.MP3", {}), ("a.opus", {"format": "OGG", "subtype": "OPUS"})]
)
def test_lossy_formats_keep_the_timing(tmp_path, name, options):
    samples = load_audio(saved(tmp_path / name, **options)).samples
    assert np.std(samples - SOUND) < 0.1 * np.std(SOUND)


@pytest.mark.parametrize(
    "channels", [(SOUND, SOUND), (0 * SOUND, SOUND), (SOUND, 0 * SOUND), (SOUND, -SOUND), (HUM, SOUND)]
)
def test_stereo_gives_the_live_channel(tmp_path, channels):
    assert np.array_equal(load_audio(saved(tmp_path / "a.wav", np.column_stack(channels))).samples, SOUND)


@pytest.mark.parametrize(
    "suffix", ["wav", "flac", "aiff", "ogg", "mp3", "rf64", "w64", "caf", "au", "nist", *PHONE_FORMATS]
)
@pytest.mark.parametrize("share", [0.01, 0.5, 0.98])
def test_a_truncated_file_is_refused(tmp_path, capfd, suffix, share):
    path = saved(tmp_path / f"a.{suffix}")
    assert load_audio(path).seconds == pytest.approx(3, abs=0.1)
    path.write_bytes(path.read_bytes()[: int(share * path.stat().st_size)])
    with pytest.raises(InputError, match=f"a.{suffix}: .*truncated"):
        load_audio(path)
    assert capfd.readouterr().err == ""


@pytest.mark.parametrize("rate", [8000, 16000, 44100])
def test_an_mp3_file_without_a_length_is_read_whole(tmp_path, rate):
    def without_length(samples, **options):
        data = saved(tmp_path / "a.mp3", samples, rate, **options).read_bytes()
        (tmp_path / "a.mp3").write_bytes(data := data[data.index(data[:2], 64) :])
        return data

    data = without_length(SOUND, bitrate_mode="CONSTANT", compression_level=0.5)
    assert len(load_audio(tmp_path / "a.mp3").samples) >= len(SOUND)
    (tmp_path / "a.mp3").write_bytes(data[:-20])
    with pytest.raises(InputError, match="truncated"):
        load_audio(tmp_path / "a.mp3")
    # A busy first frame makes a decoder's estimate of a variable-rate file far too short.
    without_length(np.pad(np.random.default_rng(0).normal(0, 0.1, 2000), (0, 50000)))
    assert len(load_audio(tmp_path / "a.mp3").samples) >= 52000


@pytest.mark.parametrize("suffix", PHONE_FORMATS)
def test_what_phones_record_is_read(tmp_path, suffix):
    audio = load_audio(saved(tmp_path / f"a.{suffix}"))
    heard = soxr.resample(audio.samples, audio.rate, RATE)[: 2 * RATE]
    assert np.argmax(np.abs(np.fft.rfft(heard))) == 2 * 220
    assert np.std(heard) == pytest.approx(np.std(SOUND), rel=0.3)


@pytest.mark.parametrize("suffix", ["flac", "m4a", "chrome.webm"])
def test_a_chapter_is_read_in_blocks_or_in_parts_but_not_whole(tmp_path, suffix):
    chapter = np.zeros(63 * RATE, "f4")
    chapter[58 * RATE : 61 * RATE] = SOUND
    path = saved(tmp_path / f"a.{suffix}", chapter)
    blocks = list(stream_audio(path))
    assert [round(block.seconds) for block in blocks] == [30, 30, 3]
    assert stated_seconds(path) == pytest.approx(63, abs=0.2)
    part, rate = load_audio(path, Span(58.0, 61.0))
    same = np.concatenate([block.samples for block in blocks])[58 * rate : 61 * rate]
    envelopes = [np.abs(samples).reshape(-1, rate // 20).mean(axis=1) for samples in (part, same)]
    assert np.allclose(*envelopes, atol=0.01) and envelopes[0].max() > 0.1
    with pytest.raises(InputError, match=r"lasts 63.\d s.*voicebuild split RECORDING TEXT --out DIR"):
        load_audio(path)
    with pytest.raises(InputError, match="after the recording's end"):
        load_audio(path, Span(62.0, 65.0))


@pytest.mark.parametrize(
    ("mark", "header", "length", "rate"),
    [(b"#!AMR\n", b"\x3c", 31, 8000), (b"#!AMR-WB\n", b"\x44", 60, 16000)],
)
def test_amr_is_read_bare_or_in_3gp(tmp_path, mark, header, length, rate):
    # PyAV has no AMR encoder, but any bits make a frame.
    bits = np.random.default_rng(0)
    frames = [header + bits.bytes(length) for _ in range(100)]
    frames[50:60] = [(b"\x44" if rate == 8000 else b"\x4c") + bytes(5), *[b"\x7c"] * 9]  # a pause
    data = mark + b"".join(frames)
    (tmp_path / "a.amr").write_bytes(data)
    with av.open(str(tmp_path / "a.amr")) as bare, av.open(str(tmp_path / "a.3gp"), "w") as wrapped:
        track = wrapped.add_stream_from_template(bare.streams.audio[0], opaque=True)
        for packet in filter(lambda packet: packet.size, bare.demux()):
            packet.stream = track
            wrapped.mux(packet)
    first, second = load_audio(tmp_path / "a.amr"), load_audio(tmp_path / "a.3gp")
    assert (first.rate, first.seconds) == (rate, 2) and np.array_equal(first.samples, second.samples)
    (tmp_path / "a.amr").write_bytes(data[:-5])
    with pytest.raises(InputError, match="truncated"):
        load_audio(tmp_path / "a.amr")


def test_a_playlist_is_not_followed(tmp_path):
    saved(tmp_path / "private.wav")
    (tmp_path / "a.m4a").write_text("ffconcat version 1.0\nfile private.wav\n")
    with pytest.raises(InputError, match="not WAV"):
        load_audio(tmp_path / "a.m4a")


def test_a_wav_file_written_to_a_pipe_is_whole(tmp_path):
    data = bytearray(saved(tmp_path / "a.wav").read_bytes())
    data[4:8] = data[40:44] = b"\xff" * 4
    (tmp_path / "a.wav").write_bytes(data)
    assert np.array_equal(load_audio(tmp_path / "a.wav").samples, SOUND)


@pytest.mark.parametrize(
    ("samples", "rate", "message"),
    [
        (SOUND[:0], RATE, "empty"),
        (np.where(TIME == 1.5, np.nan, SOUND), RATE, "NaN or infinity. at 1.50 s"),
        (np.zeros(61 * 8000), 8000, "limit is 60 s"),
        (SOUND, 4000, "4000 Hz is outside"),
        (np.zeros((RATE, 9)), RATE, "9 channels"),
    ],
)
def test_unusable_audio_is_explained(tmp_path, samples, rate, message):
    with pytest.raises(InputError, match=message):
        load_audio(saved(tmp_path / "a.wav", samples, rate, subtype="FLOAT"))


def test_unusable_files_are_explained(tmp_path):
    (tmp_path / "empty.wav").touch()
    (tmp_path / "page.wav").write_text("<html>Not found</html>")
    (tmp_path / "phone.m4a").write_bytes(b"\0\0\0 ftypM4A ")
    (tmp_path / "folder.wav").mkdir()
    with (tmp_path / "huge.wav").open("wb") as huge:
        huge.truncate(LARGEST_BYTES + 1)
    causes = {"empty.wav": "empty", "page.wav": "not WAV", "phone.m4a": "truncated", "huge.wav": "256 MB"}
    for name, cause in {**causes, "folder.wav": "ordinary file", "none.wav": "cannot be read"}.items():
        with pytest.raises(InputError, match=f"{name}: .*{cause}"):
            load_audio(tmp_path / name)


@pytest.mark.parametrize("folder", ["etc/wav", "wav", "etc/wavs", "WAV", "etc", "etc/clips"])
def test_recordings_are_found_in_the_usual_places(tmp_path, monkeypatch, folder):
    saved(tmp_path / "etc" / "sample.wav")
    (tmp_path / "etc" / "list").write_text("a_1|ሰላም", encoding="utf-8")
    (tmp_path / folder).mkdir(exist_ok=True)
    assert find_audio_folder(tmp_path / "etc" / "list") is None
    saved(tmp_path / folder / "a_1.flac")
    assert find_audio_folder(tmp_path / "etc" / "list") == tmp_path / folder
    monkeypatch.chdir(tmp_path / "etc")
    assert find_audio_folder(Path("list")).resolve() == tmp_path / folder

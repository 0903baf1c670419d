import textwrap
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from praatio import textgrid

from support import voicebuild
from voicebuild.audio import Audio
from voicebuild.corpus.prompts import read_prompts
from voicebuild.corpus.recordings import load_audio
from voicebuild.errors import InputError
from voicebuild.split.clips import Clip, audio_of, clock
from voicebuild.split.given_times import read_times, whole_sentences
from voicebuild.split.sentences import in_parts, read_sentences
from voicebuild.storage.wavfile import write_wav
from voicebuild.text import FrontEnd

FIRST, SECOND = "እናቴ ቡና አፈላች።", "ልጆቹ የት ሄዱ?"
LABELS = f"0.500000\t2.000000\t{FIRST}\n\\\t100.0\t900.0\n2,25\t4\t{SECOND}\n"
SRT = (
    f"1\n00:00:00,500 --> 00:00:02,000\n<i>እናቴ ቡና</i>\nአፈላች።\n\n2\n00:00:02,250 --> 00:00:04,000\n{SECOND}\n"
)
VTT = f"WEBVTT\n\n00:00.500 --> 00:02.000 line:0\n{FIRST}\n\nNOTE x\n\nb\n00:02.250 --> 00:04.000\n{SECOND}\n"
WANTED = [(FIRST, 0.5, 2.0), (SECOND, 2.25, 4.0)]


@pytest.fixture(scope="module")
def front_end():
    return FrontEnd.load()


def timed(clips):
    return [(clip.text, clip.start, clip.end) for clip in clips]


@pytest.mark.parametrize(
    "sentences",
    [
        [FIRST, SECOND, "ና!", FIRST],
        ["ሰላም ነው፡፡", "ደህና ነኝ::", "«መጣሁ» አለ።"],
        ["በ1990 ዓ.ም. ዶ/ር አበበ 2.5 ብር ከፈሉ።", "ገና፟ መጣ።"],
        ["እናቴ፡ቡና፡አፈላች።", "ልጆቹ፡መጡ።"],
        ["«ነገ እመጣለሁ።» አለ።", FIRST],
    ],
)
def test_running_text_falls_into_its_sentences(front_end, sentences):
    assert [one.text for one in read_sentences(" ".join(sentences), Path("t"), front_end)] == sentences


def test_a_stop_needs_no_space_after_it(front_end):
    assert [one.text for one in read_sentences(FIRST + SECOND, Path("t"), front_end)] == [FIRST, SECOND]


def test_wrapped_lines_are_joined_but_a_title_is_not(front_end):
    text = "ርዕስ\n" + textwrap.fill(" ".join([FIRST, SECOND] * 6), 33) + "\n\n* * *\n"
    found = read_sentences(text, Path("t"), front_end)
    assert [one.text for one in found] == ["ርዕስ", *[FIRST, SECOND] * 6]
    assert (found[1].line, found[-1].line) == (2, text.count("\n") - 2)


@given(
    st.lists(
        st.sampled_from(["ሰላም", "ገና፟", "12", "ዓ.ም", " ", " ", "።", "?", "«", "»", "፡", "\n"]), max_size=200
    )
)
def test_no_letter_of_a_text_is_lost(front_end, pieces):
    parts = in_parts(read_sentences("".join(pieces), Path("t"), front_end))
    kept = "".join(part.text for part in parts)
    assert list(filter(str.isalnum, kept)) == list(filter(str.isalnum, "".join(pieces)))


@pytest.mark.parametrize("text", [LABELS, SRT, VTT, SRT.replace("\n\n", "\n")], ids=range(4))
def test_times_are_known_by_their_content(text):
    assert timed(read_times(text, Path("times.txt"))) == WANTED


@pytest.mark.parametrize("text", [f"1 1 {FIRST}\n1 2 {SECOND}", f"1. {FIRST}\n2. {SECOND}", f"1.1 {FIRST}"])
def test_numbered_verses_are_not_times(text):
    assert read_times(text, Path("verses.txt")) is None


@pytest.mark.parametrize("form", ["long_textgrid", "short_textgrid"])
@pytest.mark.parametrize("with_sentences", [True, False])
def test_a_textgrid_gives_its_sentences_or_its_words(tmp_path, front_end, form, with_sentences):
    grid = textgrid.Textgrid()
    words = [
        (0.5, 1, "እናቴ"),
        (1, 1.4, "ቡና"),
        (1.5, 2, "አፈላች።"),
        (2.25, 3, "ልጆቹ"),
        (3, 3.4, "የት"),
        (3.4, 4, "ሄዱ?"),
    ]
    grid.addTier(textgrid.IntervalTier("phones", [(0.5, 0.6, "ix")], 0, 5))
    grid.addTier(textgrid.IntervalTier("words", words, 0, 5))
    if with_sentences:
        grid.addTier(textgrid.IntervalTier("Almaz", [(a, b, text) for text, a, b in WANTED], 0, 5))
    grid.save(str(tmp_path / "grid"), form, includeBlankSpaces=True)
    clips = read_times((tmp_path / "grid").read_text("utf-8"), tmp_path / "grid")
    assert timed(whole_sentences(clips, front_end)) == WANTED


@pytest.mark.parametrize(
    ("text", "line"),
    [
        (LABELS + "5.0\tx\tሰላም\n", 4),
        ("3.0\t2.0\tሰላም\n", 1),
        ("n/a\t0.2\tሰላም\n" + LABELS, 1),
        (SRT.replace("04,000", "x"), 7),
    ],
)
def test_a_faulty_time_is_named_by_its_line(text, line):
    with pytest.raises(InputError, match=f"^times:{line}: "):
        read_times(text, Path("times"))


@given(st.lists(st.tuples(st.integers(0, 90), st.integers(1, 30)), min_size=1), st.integers(1, 50))
def test_clips_hold_their_own_samples_whatever_the_blocks(spans, size):
    samples = np.arange(100.0)
    clips = [Clip("", 1, start, start + length) for start, length in sorted(spans)]
    blocks = (Audio(samples[first : first + size], 1) for first in range(0, 100, size))
    for clip, audio in zip(clips, audio_of(clips, blocks), strict=True):
        assert audio.samples.tolist() == samples[clip.start : clip.end].tolist()


def test_the_clock_carries():
    assert [clock(seconds) for seconds in (3.04, 59.97, 3723.4)] == ["0:03.0", "1:00.0", "1:02:03.4"]


def test_chapters_gather_in_one_corpus_and_none_is_replaced_unasked(tmp_path):
    samples = np.random.default_rng(0).integers(-9000, 9000, 5 * 22050) / 32768
    for name in ("one", "part two"):
        write_wav(tmp_path / f"{name}.wav", Audio(samples, 22050))
    files = {
        "a.srt": SRT + "\n3\n00:00:09,000 --> 00:00:10,000\nሰላም\n",
        "text": FIRST,
        "bare": "1.0\t1.0\t\n",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text, encoding="utf-16")

    def split(*args):
        return voicebuild("split", *args, "--out", "corpus", cwd=tmp_path)

    assert "a.srt:11: left out “ሰላም”: the recording ends" in split("one.wav", "a.srt").stderr
    assert np.array_equal(load_audio(tmp_path / "corpus/wav/one_0001.wav").samples, samples[11025:44100])
    assert split("part two.wav", "a.srt").returncode == 0
    assert "--replace" in split("one.wav", "text", "--times", "bare").stderr
    assert split("one.wav", "text", "--times", "bare", "--replace").returncode == 0
    ids = ["part_two_0001", "part_two_0002", "one_0001"]
    assert [prompt.id for prompt in read_prompts(tmp_path / "corpus")[0]] == ids
    assert {path.stem for path in (tmp_path / "corpus/wav").iterdir()} == set(ids)
    assert load_audio(tmp_path / "corpus/wav/one_0001.wav").seconds == 4

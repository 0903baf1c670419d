import numpy as np
import pytest

from support import shared_path, voicebuild
from voicebuild.audio import Audio
from voicebuild.corpus.prompts import read_prompts
from voicebuild.corpus.recordings import load_audio
from voicebuild.storage.wavfile import write_wav

PAUSE = 0.2


def trimmed(path):
    samples, rate = load_audio(path)
    loud = np.flatnonzero(np.abs(samples) > 0.01)
    return Audio(np.pad(samples[loud[0] : loud[-1]], round(PAUSE * rate / 2)), rate)


def split(folder, sounds, text, *options):
    """The command's result, each clip's times and text, and where each of `sounds` begins and ends."""
    write_wav(folder / "book.wav", Audio(np.concatenate([sound.samples for sound in sounds]), sounds[0].rate))
    (folder / "book.txt").write_text(text, encoding="utf-8")
    done = voicebuild("split", "book.wav", "book.txt", "--out", "corpus", "--jobs", 1, *options, cwd=folder)
    labels = folder / "corpus" / "book_labels.txt"
    rows = [line.split("\t") for line in labels.read_text("utf-8").splitlines()] if labels.exists() else []
    edges = np.cumsum([0, *(sound.seconds for sound in sounds)])
    return done, [(float(start), float(end), said) for start, end, said in rows], edges


@pytest.fixture(scope="module")
def reading(small_corpus):
    prompts = read_prompts(small_corpus / "small.data")[0]
    return [p.text for p in prompts], [trimmed(small_corpus / "wav" / f"{p.id}.wav") for p in prompts]


def test_a_reading_that_strays_from_its_text(tmp_path, reading):
    texts, sounds = reading
    # 14 and 15 introduce, 3 is skipped, 6 is repeated and 9 is added.
    order = [14, 15, 0, 1, 2, 4, 5, 6, 6, 7, 8, 9, 10, 11, 12, 13]
    written = [texts[index] for index in range(14) if index != 9]
    done, clips, edges = split(tmp_path, [sounds[index] for index in order], "ምዕራፍ አንድ\n" + " ".join(written))
    assert done.returncode == 0, done.stderr
    assert [said for _, _, said in clips] == [text for text in written if text != texts[3]]
    for start, end, said in clips:
        place = np.searchsorted(edges, (start + end) / 2) - 1
        assert texts[order[place]] == said
        assert (start, end) == pytest.approx(edges[place : place + 2], abs=0.12)
    account = (tmp_path / "corpus" / "book_left_out.txt").read_text("utf-8")
    assert "book.txt:1: left out “ምዕራፍ አንድ”" in account
    assert f"book.txt:2: left out “{texts[3]}”" in account
    assert account.count("left out the speech") == 3
    assert account in done.stderr
    assert voicebuild("check", tmp_path / "corpus").returncode == 0


def test_a_text_without_stops_is_divided_at_pauses_and_loses_no_word(tmp_path, reading):
    texts, sounds = (row[:14] for row in reading)
    text = " ".join("".join(filter(lambda sign: sign.isalpha() or sign == " ", one)) for one in texts)
    done, clips, _ = split(tmp_path, sounds, text)
    assert " ".join(said for _, _, said in clips) == text, done.stderr
    assert len(clips) > 2
    for path in (tmp_path / "corpus" / "wav").iterdir():
        samples, rate = load_audio(path)
        assert np.abs(samples[-rate // 15 :]).max() < 0.01


@pytest.mark.parametrize("kind", ["another text", "silence"])
def test_a_recording_that_does_not_say_the_text_writes_nothing(tmp_path, reading, kind):
    texts, sounds = reading
    sounds = [Audio(np.zeros(80000), 16000)] if kind == "silence" else sounds[:8]
    done, _, _ = split(tmp_path, sounds, " ".join(texts[8:16]))
    assert (done.returncode, "no sentence was found" in done.stderr) == (1, True)
    assert not (tmp_path / "corpus").exists()


def test_a_real_speaker_with_one_misread_sentence(tmp_path):
    corpus = shared_path("speech/amharic_m100")
    prompts = read_prompts(corpus / "txt.done.data")[0][:24]
    sounds = [load_audio(corpus / "wav" / f"{prompt.id}.flac") for prompt in prompts]
    texts = [prompt.text for prompt in prompts]
    words = texts[0].split()
    texts[0] = " ".join(words[:6] + words[8:])
    done, clips, edges = split(tmp_path, sounds, "\n".join(texts))
    assert "book.txt:1: left out" in done.stderr
    assert [said for _, _, said in clips] == texts[1:]
    for place, (start, end, _) in enumerate(clips, 1):
        # A clip may take in the silence with which its neighbour's file begins or ends.
        assert edges[place] - 0.5 < start < end < edges[place + 1] + 0.5

import json
import shutil
from functools import cache

import numpy as np
import pytest
import soxr
from hypothesis import given, settings
from hypothesis import strategies as st

from support import shared_path, voicebuild
from voicebuild.audio import Audio
from voicebuild.corpus.contents import open_corpus
from voicebuild.corpus.other_voices import Sound, find_other_voices, voice_faults
from voicebuild.corpus.problems import check_corpus
from voicebuild.corpus.prompts import format_prompts
from voicebuild.corpus.recordings import load_audio
from voicebuild.corpus.speakers import choose_speaker
from voicebuild.corpus.voiceprints import BANDS, band_levels


@cache
def takes(name):
    corpus = open_corpus(shared_path(f"speech/{name}"))
    return [(prompt, load_audio(corpus.recordings[prompt.id])) for prompt in corpus.prompts[:45]]


def sounds(name, part=slice(None), change=lambda audio: audio):
    return [Sound(band_levels(change(audio)), prompt.text) for prompt, audio in takes(name)[part]]


@pytest.mark.parametrize(("own", "other"), [("amharic_m100", "amharic_098"), ("amharic_f11", "others")])
def test_a_tenth_from_a_speaker_of_similar_pitch_is_found(own, other):
    assert find_other_voices(sounds(other, slice(5)) + sounds(own)) == [0, 1, 2, 3, 4]


def test_of_two_halves_the_one_with_more_speech_is_kept():
    mixed = sounds("amharic_098", slice(15)) + sounds("amharic_m100", slice(15))
    assert sum(len(sound.levels) for sound in mixed[:15]) < sum(len(sound.levels) for sound in mixed[15:])
    assert find_other_voices(mixed) == list(range(15))


def by_telephone(audio):
    return Audio(soxr.resample(audio.samples, audio.rate, 8000), 8000)


def duller_and_noisier(audio):
    noise = np.random.default_rng(0).normal(0, audio.samples.std() / 20, len(audio.samples))
    return audio._replace(samples=(np.convolve(audio.samples, [0.6, 0.3], "same") + noise).astype("f4"))


@pytest.mark.parametrize("change", [by_telephone, duller_and_noisier])
def test_one_speaker_recorded_in_two_ways_is_one_voice(change):
    assert (
        find_other_voices(sounds("amharic_f11", slice(20)) + sounds("amharic_f11", slice(20, 28), change))
        == []
    )


def test_small_corpora_and_repeated_sentences_lose_nothing():
    own = sounds("amharic_098")
    for part in (own[:6], own[10:20], own[:20] + own[:1] * 5, own[:1] * 8):
        assert find_other_voices(part) == []


def test_stand_in_recordings_are_one_voice(small_corpus):
    assert check_corpus(open_corpus(small_corpus / "small.data"), None).errors == []


@settings(max_examples=15)
@given(
    st.lists(
        st.tuples(st.integers(1, 600), st.sampled_from([0, 3]), st.text("ሰላምጤና", max_size=6)), max_size=9
    )
)
def test_some_voice_is_always_kept(shapes):
    chance = np.random.default_rng(0)
    made = [
        Sound(chance.normal(-9, spread, (frames, BANDS)).astype("f2"), text)
        for frames, spread, text in shapes
    ]
    assert len(find_other_voices(made)) < max(1, len(made))


def test_a_named_speaker_is_only_doubted_and_all_is_believed():
    corpus = open_corpus(shared_path("speech/others"))
    mixed = dict(enumerate(sounds("amharic_m100", slice(3)) + sounds("amharic_f11", slice(12))))
    doubts = voice_faults(mixed, choose_speaker(corpus, "tr02"))
    assert {place: fault.spoils for place, fault in doubts.items()} == {0: False, 1: False, 2: False}
    assert voice_faults(mixed, choose_speaker(corpus, "all")) == {}


def test_build_and_check_leave_the_other_voice_out_by_name(tmp_path):
    # More recordings are the other voice's than are kept, which is no reason to fail.
    prompts = {"amharic_f11": 8, "amharic_098": 9}
    listed = []
    for name, count in prompts.items():
        corpus = open_corpus(shared_path(f"speech/{name}"))
        listed += corpus.prompts[:count]
        for prompt in corpus.prompts[:count]:
            shutil.copy(corpus.recordings[prompt.id], tmp_path)
    (tmp_path / "txt.done.data").write_text(format_prompts(listed), encoding="utf-8")
    errors = check_corpus(open_corpus(tmp_path), None).errors
    assert [(error.line, "another speaker" in error.message) for error in errors] == [
        (n, True) for n in range(9, 18)
    ]
    built = voicebuild("build", tmp_path, "--draft", "--out", tmp_path / "voice", "--jobs", 1)
    assert built.returncode == 0, built.stderr
    left_out = json.loads((tmp_path / "voice" / "report.json").read_bytes())["left_out"]
    foreign = [id for id, reason in left_out.items() if "another speaker" in reason]
    assert foreign == [prompt.id for prompt in listed[8:]] and all(id in built.stderr for id in foreign)

import shutil
from pathlib import Path

import espeakng_loader
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from voicebuild.corpus.quality import audio_faults
from voicebuild.corpus.stand_in import speak_stand_in
from voicebuild.errors import InputError
from voicebuild.text import FrontEnd
from voicebuild.utterance import Boundary, Syllable, Word, spoken_segments

FRONT_END = FrontEnd.load()
PHONESET = FRONT_END.phoneset
PHONES = PHONESET.names[1:]
SENTENCES = [FRONT_END.words(text) for text in ("ሰላም ነው፣ እንዴት ነህ?", "ልጆቹ ወደ ትምህርት ቤት ሄዱ።")]


def word(*phones, boundary=Boundary.NONE):
    return Word("".join(phones), (Syllable(phones, True),), boundary=boundary)


def speak(*utterances):
    return list(speak_stand_in(utterances, PHONESET))


def part(audio, alignment, index):
    return audio.samples[
        round(alignment.starts[index] * audio.rate) : round(alignment.ends[index] * audio.rate)
    ]


def test_a_recording_depends_on_its_own_utterance_alone():
    forwards, backwards = speak(*SENTENCES), speak(*reversed(SENTENCES))
    for (audio, alignment), (again, again_aligned) in zip(forwards, reversed(backwards), strict=True):
        assert np.array_equal(audio.samples, again.samples)
        assert alignment == again_aligned
        assert audio_faults(audio) == []


@settings(max_examples=8)
@given(
    st.lists(
        st.builds(
            lambda phones, boundary: word(
                *(name for name, times in phones for _ in range(times)), boundary=boundary
            ),
            st.lists(st.tuples(st.sampled_from(PHONES), st.integers(1, 2)), min_size=1, max_size=8),
            st.sampled_from(Boundary),
        ),
        min_size=3,
        max_size=10,
    )
)
def test_the_segments_are_ours_and_tile_the_recording(words):
    [(audio, alignment)] = speak(tuple(words))
    assert list(alignment.segments) == spoken_segments(words, PHONESET)
    assert alignment.ends[-1] == audio.seconds
    assert min(np.subtract(alignment.ends, alignment.starts)) > 0.004


def test_nothing_is_dropped_from_very_long_words_or_phrases():
    for audio, alignment in speak((word(*["s", "a"] * 200),), (word("s", "a", "m", "o"),) * 80):
        vowels = [index for index, segment in enumerate(alignment.segments) if segment.phone in ("a", "o")]
        assert len(vowels) in (200, 160)
        assert all(part(audio, alignment, index).std() > 0.01 for index in vowels)


def test_all_phones_sound_different():
    spoken = speak(*[(word("m", "a", phone, "a"),) for phone in PHONES])
    sounds = [part(audio, alignment, 3) for audio, alignment in spoken]
    assert len(sounds) == 39
    for index, sound in enumerate(sounds):
        assert not any(
            len(other) == len(sound) and np.allclose(other, sound, atol=0.002) for other in sounds[:index]
        )


def test_geminates_pass_the_threshold_at_which_listeners_hear_them():
    consonants = [phone for phone in PHONESET if phone.name in PHONES and not phone.is_vowel]
    consonants = [phone for phone in consonants if phone.place != "glottal"]
    pairs = [
        (word("m", "a", c.name, "a"), word("m", "a", c.name, c.name, "a"), word("m", "a")) for c in consonants
    ]
    for phone, (_, alignment) in zip(consonants, speak(*pairs), strict=True):
        lengths = np.subtract(alignment.ends, alignment.starts)
        assert lengths[7] - lengths[3] > (0.05 if phone.is_voiced else 0.07), phone.name


def test_the_boundaries_lie_where_the_sound_changes():
    [(audio, alignment)] = speak(
        (word("m", "a", "t", "t", "a", "s", "a", boundary=Boundary.PHRASE), word("a"))
    )
    pause, _, vowel, stop, _, hiss, _, gap = (part(audio, alignment, index) for index in range(8))
    edge = audio.rate // 100
    assert max(np.abs(quiet).max() for quiet in (pause, gap, stop[: 5 * edge])) < 0.001
    assert min(vowel[-edge:].std(), stop[-2 * edge :].std()) > 0.002
    crossings = [np.mean(np.diff(piece > 0)) for piece in (hiss[:edge], hiss[-edge:], vowel[:edge])]
    assert min(crossings[:2]) > 2 * crossings[2]


def test_the_library_may_be_installed_anywhere(tmp_path, monkeypatch):
    [(expected, _)] = speak(SENTENCES[0])
    home = tmp_path / ("a long name " * 15 + "ድምፅ") / ("folder" * 30)
    library = Path(espeakng_loader.get_library_path())
    shutil.copytree(library.parent, home, ignore=shutil.ignore_patterns("[b-z]*_dict"))
    monkeypatch.setattr(espeakng_loader, "get_library_path", lambda: str(home / library.name))
    monkeypatch.setattr(espeakng_loader, "get_data_path", lambda: str(home / "espeak-ng-data"))
    assert np.array_equal(speak(SENTENCES[0])[0][0].samples, expected.samples)
    (home / "espeak-ng-data" / "phontab").unlink()
    with pytest.raises(InputError, match="Reinstall espeakng-loader"):
        speak(SENTENCES[0])

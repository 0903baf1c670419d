"""What every engine must do, measured from the sound that it makes."""

import numpy as np
import pytest

from support import require_program
from voicebuild import Voice
from voicebuild.evaluate.renderings import festival_renderings, python_renderings
from voicebuild.signal.pitch import ANY_SPEAKER, f0_track
from voicebuild.signal.spectra import frame_power
from voicebuild.synth.engines import Engines, Settings

TEXT = "ልጆቹ ዛሬ ጠዋት ወደ ትምህርት ቤት ሄዱ፣ መምህሩ ግን አልመጣም።"
# In a vowel of two or three periods, a search up to 600 Hz would find the first formant.
LOW_VOICE = ANY_SPEAKER._replace(ceiling_hz=320.0)
WITH_NETWORK = ("guided units", "compact")
# Each pair with the added length from which listeners hear a geminate.
MINIMAL_PAIRS = [
    ("gena", "genna", 0.05),
    ("kefa", "keffa", 0.07),
    ("lega", "legga", 0.05),
    ("sefii", "seffii", 0.07),
    ("wana", "wanna", 0.05),
]


def speaker_of(folder, engine):
    def in_festival(texts, rate=1, pitch=1, units="halfphone"):
        setup = f"""
            (set! {Voice(folder).name}::unit_size '{units})
            (Parameter.set 'Duration_Stretch {1 / rate})
            (set-car! (cdr (assoc 'target_f0_mean int_lr_params))
                      (* {pitch} (get_param 'target_f0_mean int_lr_params 0)))"""
        return festival_renderings(folder, texts, setup)

    def in_python(texts, **settings):
        name = "units" if engine == "guided units" else engine
        voice = Voice(folder)
        engines = Engines(folder, voice.front_end.phoneset, voice.sample_rate)
        return python_renderings(
            engines, map(voice.front_end.words, texts), Settings(engine=name, **settings)
        )

    if engine == "festival":
        require_program("festival")
    return in_festival if engine == "festival" else in_python


@pytest.fixture(params=["units", "guided units", "compact", "cepstral", "festival"])
def engine(request):
    return request.param


@pytest.fixture
def small_voice(engine, small_corpus, request):
    return request.getfixturevalue("trained_voice") if engine in WITH_NETWORK else small_corpus / "voice"


@pytest.fixture
def speak(engine, stand_in_voice, small_voice):
    return speaker_of(small_voice if engine in WITH_NETWORK else stand_in_voice, engine)


def pitch_of(rendering, start=0.0, end=None):
    f0_hz = f0_track(rendering.audio, LOW_VOICE, np.arange(start, end or rendering.audio.seconds, 0.005))
    return np.median(f0_hz[f0_hz > 0])


def level_of(rendering, index):
    start, end = (round(time * rendering.audio.rate) for time in rendering.ends[index - 1 : index + 1])
    return rendering.audio.samples[start:end].std()


def test_vowels_sound_and_punctuation_pauses(speak):
    (spoken,) = speak([TEXT])
    assert spoken.audio.seconds == pytest.approx(spoken.ends[-1], abs=0.1)
    assert 0.1 < np.abs(spoken.audio.samples).max() < 0.99
    pauses = [index for index, phone in enumerate(spoken.phones) if phone == "pau"]
    assert len(pauses) == 3 and np.diff(spoken.ends)[pauses[1] - 1] >= 0.149
    vowels = [index for index, phone in enumerate(spoken.phones) if phone in ("a", "e", "o")]
    assert min(level_of(spoken, index) for index in vowels) > 2 * level_of(spoken, pauses[1])


@pytest.mark.parametrize("rate", [0.5, 3])
def test_rate_changes_length_and_not_pitch(speak, rate):
    (usual,), (changed,) = speak([TEXT]), speak([TEXT], rate=rate)
    assert changed.audio.seconds * rate == pytest.approx(usual.audio.seconds, rel=0.05)
    assert pitch_of(changed) == pytest.approx(pitch_of(usual), rel=0.06)


@pytest.mark.parametrize("pitch", [0.75, 1.5, 2])
def test_pitch_changes_pitch_and_not_length(speak, pitch):
    (usual,), (changed,) = speak([TEXT]), speak([TEXT], pitch=pitch)
    assert changed.audio.seconds == pytest.approx(usual.audio.seconds, abs=0.03)
    assert pitch_of(changed) == pytest.approx(pitch * pitch_of(usual), rel=0.06)
    assert np.abs(changed.audio.samples).max() < 0.99


def test_geminates_pass_the_threshold_even_where_the_corpus_has_none(engine, small_voice):
    spoken = speaker_of(small_voice, engine)([word for pair in MINIMAL_PAIRS for word in pair[:2]])
    for short, long, (*_, threshold) in zip(spoken[::2], spoken[1::2], MINIMAL_PAIRS, strict=True):
        assert long.phones == short.phones
        assert np.diff(long.ends)[2] - np.diff(short.ends)[2] >= threshold
        assert long.audio.seconds - short.audio.seconds >= threshold


@pytest.mark.parametrize("word", ["lakka", "matta", "baqqa"])
def test_a_long_stop_has_one_closure_and_one_burst(speak, word):
    (spoken,) = speak([word])
    start, end = (round(time * spoken.audio.rate) for time in spoken.ends[2:4])
    level = 10 * np.log10(frame_power(spoken.audio.samples[start:end], spoken.audio.rate // 100) + 1e-9)
    closed = np.flatnonzero(level < 20 * np.log10(level_of(spoken, 2)) - 30)
    longest = max(map(len, np.split(closed, np.flatnonzero(np.diff(closed) > 1) + 1)))
    assert longest >= 8


def test_a_question_ends_higher_than_a_statement(speak):
    statement, question = speak(["ዛሬ ሰኞ ነው።", "ዛሬ ሰኞ ነው?"])
    told, asked = (pitch_of(one, one.ends[-4], one.ends[-2]) for one in (statement, question))
    assert asked > 1.06 * told


def test_an_inserted_ix_is_shorter_than_a_full_vowel(speak):
    inserted, full = speak(["sber", "saber"])
    assert inserted.phones[2] == "ix"
    assert np.diff(inserted.ends)[1] < np.diff(full.ends)[1]


def test_a_phone_that_was_never_recorded_does_not_stop_the_speech(engine, small_voice):
    lacking, similar = speaker_of(small_voice, engine)(["vaza selam", "faza selam"])
    assert lacking.phones == ["pau", "v", "a", "z", "a", "s", "e", "l", "a", "m", "pau"]
    assert np.array_equal(lacking.audio.samples, similar.audio.samples)


@pytest.mark.parametrize("engine", ["units", "festival"])
def test_syllable_units_take_a_recorded_word_whole(speak):
    (spoken,) = speak(["ትምህርት ቤት"], units="syllable")
    first_word_ends = spoken.ends[spoken.phones.index("b") - 1]
    assert not [join for join in spoken.joins if spoken.ends[0] + 0.01 < join < first_word_ends - 0.01]


def test_festival_and_python_predict_the_same_durations_and_pitch(stand_in_voice):
    texts = [TEXT, "በ1994 ዓ.ም. 25% ጨመረ። ለምን ይሆን?", "ሀ", "ውድድር፤ ሕግ"]
    theirs, ours = (speaker_of(stand_in_voice, engine)(texts) for engine in ("festival", "units"))
    for festival, python in zip(theirs, ours, strict=True):
        assert festival.phones == python.phones
        assert np.allclose(festival.ends, python.ends, atol=2e-3)
    times = np.arange(0, ours[0].ends[-1], 0.01)
    first, second = (f0_track(one[0].audio, ANY_SPEAKER, times) for one in (theirs, ours))
    both = (first > 0) & (second > 0)
    # Each keeps its units' own pitch where that is near the prediction: a semitone is 0.06.
    assert np.median(np.abs(first[both] / second[both] - 1)) < 0.06

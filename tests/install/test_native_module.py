"""speechd.py on its own pipes."""

import shutil
import sys
from contextlib import closing

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from speechd_clients import ModuleClient, with_marks
from voicebuild import Voice
from voicebuild.speechd.preferences import Preferences
from voicebuild.speechd.reading import read

SENTENCE = "ሰላም ነው ወንድሜ።"
BOOK = SENTENCE * 2000


@pytest.fixture(scope="module")
def running(voice, only_numpy):
    with closing(ModuleClient([sys.executable, "-S", voice / "speechd.py"], only_numpy).start()) as client:
        yield client


@pytest.fixture
def module(running):
    running.set(**Preferences()._asdict())
    return running


def sound(module, text, kind="SPEAK", **settings):
    if settings:
        module.set(**settings)
    heard = module.hear(text, kind)
    assert heard.events == [701, 702] and np.abs(heard.samples).max() > 0.02
    return heard.samples.tobytes()


def test_the_commands_that_do_not_speak(module, name):
    assert module.tell("LOGLEVEL", "log_level=5").startswith(b"203 ")
    assert module.tell("AUDIO", "audio_output_method=alsa").startswith(b"300 ")
    assert module.tell("SET", "voice=NULL\nlanguage=en\nnew_setting=1").startswith(b"203 ")
    assert module.tell("SET", "rate=fast").startswith(b"303 ")
    assert module.ask(b"\xff WHAT")[0].startswith(b"300 ")
    module.write("STOP\nPAUSE")  # with nothing to stop, there is no answer
    assert module.ask("LIST VOICES") == [f"200-{name}\tam\tnone\n".encode(), b"200 OK VOICE LIST SENT\n"]
    assert module.ask("LIST VOICES de")[0].startswith(b"304 ")


def test_the_audio_is_that_of_the_voice_without_its_outer_pauses(module, voice_in_memory):
    text = f"{SENTENCE} ዛሬ 25 ሰዎች መጡ፣ ሄዱ።"
    heard, whole = module.hear(text), voice_in_memory.synthesize(text)
    audible = np.flatnonzero(np.abs(whole) > 0.005)
    assert heard.rate == voice_in_memory.sample_rate
    assert len(heard.samples) == pytest.approx(audible[-1] - audible[0], abs=0.06 * heard.rate)
    assert (heard.samples**2).sum() == pytest.approx((whole**2).sum(), rel=0.1)


@pytest.mark.parametrize("text", ["ተ", "ሰ", "በ", "ጠ", "OK", SENTENCE])
def test_there_is_no_silence_before_or_after(module, text):
    heard = module.hear(text)
    audible = np.flatnonzero(np.abs(heard.samples) > 0.005)
    assert audible[0] < 0.03 * heard.rate and len(heard.samples) - audible[-1] < 0.1 * heard.rate


def test_marks_come_at_their_words_and_change_nothing(module):
    text = "በ2015 ዓ. ም. 5 ኪ. ሜ. ሄደ። ሰላም ነው"
    plain, marked = module.hear(text), module.hear(with_marks(text).replace("</", '<mark name="end"/></'))
    assert np.array_equal(plain.samples, marked.samples)
    names, places = zip(*marked.marks, strict=True)
    assert names == ("0:5", "6:8", "9:11", "12:13", "14:16", "17:19", "20:23", "24:27", "28:30", "end")
    assert list(places) == sorted(places) and len(set(places)) >= 8
    assert places[0] < 0.01 * marked.rate and places[-1] == len(marked.samples)
    # The second sentence starts at its mark.
    assert len(marked.samples) - places[7] == pytest.approx(
        len(module.hear("ሰላም ነው").samples), abs=0.03 * marked.rate
    )


def test_a_long_first_sentence_loses_no_word_or_mark(module, voice_in_memory):
    text = "ሰላም ነው ወንድሜ፣ " * 9
    heard = module.hear(with_marks(text))
    assert len(heard.marks) == 27 and np.diff([place for _, place in heard.marks]).min() > 0.05 * heard.rate
    assert len(heard.samples) == pytest.approx(len(voice_in_memory.synthesize(text)), rel=0.1)


def test_marks_on_either_side_of_a_break(module):
    heard = module.hear('<speak>ሰላም<mark name="a"/><break time="1s"/><mark name="b"/>ነው</speak>')
    (_, before), (_, after) = heard.marks
    assert (after - before) / heard.rate == pytest.approx(1, abs=0.01)
    assert np.array_equal(module.hear('<speak><break time="1s"/></speak>').samples, np.zeros(heard.rate))


@pytest.mark.parametrize(("command", "event"), [("STOP", 703), ("PAUSE", 704)])
def test_nothing_of_a_message_follows_its_stop(module, command, event):
    letter = sound(module, "ሰ", "CHAR")
    for until in (701, 705, 700):
        module.begin(with_marks(BOOK))
        module.listen(until=[until])
        module.write(command)
        heard = module.listen()
        assert heard.events == [event] and len(heard.samples) < 5 * 16000
        assert sound(module, "ሰ", "CHAR") == letter


def test_the_server_always_has_a_mark_of_its_own_to_pause_at(voice):
    with closing(ModuleClient([sys.executable, voice / "speechd.py", "settings.conf"]).start()) as module:
        heard = module.hear(f'<speak>{SENTENCE} ነው.<mark name="__spd_0"/> {SENTENCE}</speak>')
        names, places = zip(*heard.marks, strict=True)
        assert list(dict.fromkeys(names)) == ["__spd_-1000", "__spd_0"]
        assert np.diff([0, *places, len(heard.samples)]).max() < 0.4 * heard.rate
        module.begin(BOOK)
        module.write("PAUSE")
        heard = module.listen()
        assert heard.marks[-1] == ("__spd_-1000", len(heard.samples)) and heard.events == [701, 704]


def test_letters_that_sound_alike_are_told_apart(module):
    letters = [*"ሀሐኀሃሰሠአዐጸፀaA3፫.", "space"]
    sounds = [sound(module, letter, "CHAR") for letter in letters]
    assert len(set(sounds)) == len(letters)
    assert sound(module, with_marks("ሐ ")) == sound(module, "ሐ", "KEY") == sounds[1]


def test_a_letter_that_is_its_own_name_is_drawn_out(module, voice_in_memory):
    audible = np.flatnonzero(np.abs(voice_in_memory.synthesize("ሉ")) > 0.005)
    assert len(module.hear("ሉ", "CHAR").samples) > 1.3 * np.ptp(audible)


def test_each_mode_is_heard(module):
    text = 'Ok "ሰላም", (ነው) #1.'
    lengths = [len(sound(module, text, punctuation_mode=mode)) for mode in ("none", "some", "most", "all")]
    assert lengths == sorted(lengths) and len(set(lengths)) >= 3
    for kind, text in (("CHAR", "A"), ("SPEAK", "the File")):
        assert (
            len({sound(module, text, kind, cap_let_recogn=mode) for mode in ("none", "spell", "icon")}) == 3
        )
    assert sound(module, "ሰሀይ") == sound(module, "ሠሐይ")
    assert sound(module, "ሰሀይ", spelling_mode="on") != sound(module, "ሠሐይ")


def test_keys_and_icons_are_named(module):
    assert len({sound(module, key, "KEY") for key in ("a", "shift_a", "kp-enter", "f1", "space", "_")}) == 6
    assert sound(module, "no-such-icon", "SOUND_ICON") == sound(module, "no such icon")


def test_rate_pitch_and_volume(module):
    usual = module.hear(SENTENCE).samples
    module.set(volume=0)
    assert module.hear(SENTENCE).samples.std() == pytest.approx(usual.std() / 2, rel=0.1)
    assert len(sound(module, SENTENCE, rate=500)) < 0.45 * usual.nbytes
    assert sound(module, SENTENCE, rate=0, volume=100, pitch=40) != usual.tobytes()


@pytest.mark.parametrize(
    "start",
    [
        b"%PDF-1.7",
        b"PK\x03\x04",
        b"{\\rtf",
        b"\xff\xfe\x00",
        b"<speak><",
        b".\n..\nQUIT\n",
        "áˆ°áˆ‹".encode(),
    ],
)
def test_no_message_is_dropped_for_its_looks(module, start):
    assert len(sound(module, start + f" {SENTENCE}".encode())) >= 0.9 * len(sound(module, SENTENCE))


@settings(max_examples=30)
@given(st.sampled_from(["SPEAK", "CHAR", "KEY", "SOUND_ICON"]), st.text(max_size=4))
def test_any_message_ends_without_a_fault(voice_in_memory, kind, text):
    assert all(
        np.isfinite(samples).all() for samples in read(voice_in_memory, kind, text, Preferences(rate=100))
    )


@pytest.fixture(scope="module")
def voice_in_memory(voice):
    return Voice(voice)


def test_a_voice_that_is_damaged_beeps_or_says_why_it_cannot_start(voice, tmp_path):
    copy = shutil.copytree(voice, tmp_path / "voice")
    with closing(ModuleClient([sys.executable, copy / "speechd.py"]).start()) as module:
        shutil.rmtree(copy / "wav")
        assert sound(module, "ጨረቃ ወጣች")
        assert module.ask("QUIT") == [b"210 OK QUIT\n"] and module.process.wait() == 0
    with closing(ModuleClient([sys.executable, copy / "speechd.py"])) as module:
        cause, refusal = module.ask("INIT")
        assert b".wav" in cause and refusal.startswith(b"399 ")

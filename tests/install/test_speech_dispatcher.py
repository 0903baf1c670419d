"""Debian's Speech Dispatcher, with what it sends to the sound card captured."""

import re
import runpy
import shutil
import string
import subprocess

import numpy as np
import parselmouth
import pytest
from hypothesis import given
from hypothesis import strategies as st

from speechd_clients import with_marks
from voicebuild import Voice
from voicebuild.install import install
from voicebuild.install.speechd import MOST_PIECE_BYTES
from voicebuild.resources import TEMPLATES
from voicebuild.speechd.preferences import Preferences
from voicebuild.speechd.reading import read
from voicebuild.synth.engines import RANGES

SENTENCE = "ሰላም ነው ወንድሜ።"
BRIDGE = runpy.run_path(str(TEMPLATES / "scripts" / "speechd_say.py"))
PCM_STEP = 2 / 32768
SERVER_GAIN = 0.925  # at which the server plays what any module hands it


@pytest.fixture(scope="module")
def server(dispatcher_for, voice):
    return dispatcher_for(voice, with_festival=True)


@pytest.fixture(params=["native", "generic", "festival"])
def module(request):
    return request.param


@pytest.fixture
def client(server, module, name):
    chosen = {"native": f"voicebuild-{name}", "generic": f"voicebuild-{name}-generic"}.get(module, module)
    server.set(output_module=chosen, language="am", rate=0, pitch=0, volume=100, punctuation="none")
    server.set(ssml_mode="off", spelling="off")
    return server


@pytest.fixture(scope="module")
def python(voice):
    return Voice(voice)


@pytest.fixture
def assert_says(module, python):
    def check(heard, text):
        wanted = natively(python, text) if module == "native" else python.synthesize(text, latin="english")
        if module != "festival":
            assert np.abs(heard[: len(wanted)] - wanted).max() < PCM_STEP
            assert not heard[len(wanted) :].any()
        else:
            # Festival chooses its own units, for the same durations. Its module cuts the opening silence.
            wanted = wanted[np.argmax(np.abs(wanted) > 0.003) :]
            assert len(heard) == pytest.approx(len(wanted), abs=0.06 * python.sample_rate, rel=0.015)
            assert heard.std() > 0.005

    return check


def natively(python, text):
    return SERVER_GAIN * np.concatenate(list(read(python, "SPEAK", text, Preferences())))


def median_hz(samples, rate):
    f0 = parselmouth.Sound(samples, rate).to_pitch(pitch_floor=50).selected_array["frequency"]
    return np.median(f0[f0 > 0])


def test_the_module_is_found_beside_the_others(server, name):
    assert {"festival", f"voicebuild-{name}", f"voicebuild-{name}-generic"} <= set(
        server.send("LIST OUTPUT_MODULES")
    )


def test_the_voice_is_listed_as_amharic(client, name):
    assert client.send("LIST SYNTHESIS_VOICES")[0].split("\t")[:2] == [name, "am"]


@pytest.mark.parametrize(
    "text", ["ሰላም ነው። ዋጋው 2.5 ብር ነው? 50 % OK", "፡".join(["ኢትዮጵያ"] * 7), 'it\'s "ሰላም" $RATE ነው']
)
def test_no_word_is_dropped_or_repeated(client, assert_says, text):
    assert_says(client.speak(text), text)


@pytest.mark.parametrize(
    ("command", "character"),
    [("CHAR", "ብ"), ("CHAR", "A"), ("KEY", "7"), ("KEY", "።"), ("CHAR", "("), ("SPEAK", "?")],
)
def test_a_lone_character_is_spoken_by_name(client, assert_says, python, command, character):
    heard = client.hear(character, command)
    assert python.front_end.words(character)
    assert_says(heard, character)


def test_rate_and_pitch(client, python):
    usual = client.speak(SENTENCE)
    client.set(rate=-100)
    assert len(client.speak(SENTENCE)) / len(usual) == pytest.approx(2, rel=0.15)
    client.set(rate=100)
    assert len(client.speak(SENTENCE)) / len(usual) < 0.6
    client.set(rate=0, pitch=50)
    raised = median_hz(client.speak(SENTENCE), python.sample_rate) / median_hz(usual, python.sample_rate)
    assert raised == pytest.approx(2**0.5, rel=0.08)


@pytest.mark.parametrize("module", ["native", "generic"])
def test_volume(client):
    usual = client.speak(SENTENCE)
    client.set(volume=0)
    assert client.speak(SENTENCE).std() / usual.std() == pytest.approx(0.5, rel=0.1)


def test_a_mark_before_each_word_as_screen_readers_send(client, assert_says):
    client.set(ssml_mode="on")
    marked = " ".join(f'<mark name="{place}"/>{word}' for place, word in enumerate(SENTENCE.split()))
    assert_says(client.speak(f"<speak>{marked}</speak>"), SENTENCE)


@pytest.mark.parametrize("module", ["native"])
def test_the_marks_reach_the_screen_reader(client):
    client.set(ssml_mode="on")
    client.speak(with_marks(SENTENCE))
    assert [event[0] for event in client.last_events] == ["BEGIN", "0:3", "4:6", "7:12"]


@pytest.mark.parametrize("module", ["native"])
def test_each_message_ends_however_soon_it_is_cancelled(client, assert_says):
    for _ in range(20):
        number = client.begin(SENTENCE * 100)
        client.wait(number, until=["BEGIN"])
        client.send("CANCEL self")
        assert client.wait(number)[-1] == ["CANCELED"]
    assert client.speak(SENTENCE).std() > 0.01


@pytest.mark.parametrize("module", ["native", "generic"])
def test_a_geez_numeral_is_told_from_a_digit(client):
    assert len(client.hear("፫", "CHAR")) > len(client.hear("3", "CHAR"))


@pytest.mark.parametrize("module", ["native", "generic"])
@pytest.mark.parametrize("text", ["በ2015 ዓ. ም. 5 ኪ. ሜ. ሄደ።", "%PDF-1.7 ሰላም", "--help ነው"])
def test_text_is_neither_cut_at_dots_nor_taken_for_something_else(client, assert_says, text):
    assert_says(client.speak(text), text)


def test_the_generic_command_succeeds_even_if_the_voice_fails(places, voice, name):
    """From Speech Dispatcher 0.12, any other status ends the module."""
    shutil.rmtree(install(voice, places).folder / "model")
    command = re.search(r'GenericExecuteSynth "(.*)"', places.module(name).read_text())[1].replace("\\'", "'")
    values = {"DATA": "ሰላም", "RATE": "0", "PITCH": "0", "VOLUME": "0", "PLAY_COMMAND": "none"}
    done = subprocess.run(string.Template(command).substitute(values), shell=True, capture_output=True)
    assert done.returncode == 0 and b"parameters.arrays" in done.stderr


@pytest.mark.parametrize("module", ["festival"])
def test_festival_spells_whole_letters(client, assert_says):
    client.set(spelling="on")
    assert_says(client.speak("ሰላም"), "ሰ\n\nላ\n\nም")


@pytest.mark.parametrize("module", ["generic"])
def test_text_stays_text_in_the_shell(client, assert_says):
    text = "ሰላም'; touch made; $(touch made) `touch made` '"
    assert_says(client.speak(text), text)
    assert not (client.log.parent / "made").exists()


@pytest.mark.parametrize("module", ["generic"])
def test_fidel_survives_another_language_setting(client, assert_says):
    client.set(language="en-US")
    assert_says(client.speak(SENTENCE), SENTENCE)


@pytest.mark.parametrize("module", ["generic"])
def test_a_message_cut_inside_a_letter_is_spoken_whole(client, assert_says):
    assert_says(client.speak(" " * (MOST_PIECE_BYTES - 4) + SENTENCE), SENTENCE)


def test_with_a_list_of_modules_and_as_the_default(dispatcher_for, voice, name, python):
    settings = 'AddModule "dummy" "sd_dummy" ""\nSymbolsPreproc "char"\nSymbolsPreprocFile "emojis.dic"\n'
    server = dispatcher_for(voice, settings=settings, default=True)
    server.set(language="am")
    heard, wanted = server.speak(SENTENCE), natively(python, SENTENCE)
    assert np.abs(heard[: len(wanted)] - wanted).max() < PCM_STEP
    # With those settings, which are Debian's, the server would hide this mode from the module.
    server.set(punctuation="all")
    assert len(server.speak(SENTENCE)) > len(heard) + 0.3 * python.sample_rate


@given(st.integers(-300, 300))
def test_every_setting_is_within_the_ranges_of_say(value):
    for option in BRIDGE["speech_options"](value, value, value):
        setting, factor = option.removeprefix("--").split("=")
        assert RANGES[setting][0] <= float(factor) <= RANGES[setting][1]


@given(st.text("ሰላም። a😀", min_size=1), st.integers(4, 20))
def test_pieces_of_any_size_add_up_to_the_message(tmp_path_factory, text, size):
    held, data = tmp_path_factory.mktemp("cut") / "held", text.encode()
    pieces = [
        BRIDGE["whole_letters"](data[start : start + size], held) for start in range(0, len(data), size)
    ]
    assert "".join(pieces) == text
    assert not held.exists()

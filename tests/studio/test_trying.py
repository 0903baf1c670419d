import shlex
import shutil

import pytest
from hypothesis import given
from hypothesis import strategies as st

from support import voicebuild
from voicebuild.studio.toggles import letters_of
from voicebuild.studio.voices import engines
from voicebuild.text import FrontEnd
from voicebuild.text.display import hyphenated


def read(client, text, voice=""):
    return client.post("/api/try/words", json={"text": text, "voice": voice}).json["words"]


def flip(client, word, place, kind, voice=""):
    marked = word["letters"][place][kind]["flipped"]
    return client.post("/api/try/word", json={"marked": marked, "voice": voice}).json


def save(client, word, voice=""):
    return client.post("/api/try/lexicon", json={"marked": word["marked"], "voice": voice}).json


def sounds(word):
    return "-".join(syllable["sounds"] for syllable in word["syllables"])


@pytest.fixture
def voice(home, stand_in_voice):
    return shutil.copytree(stand_in_voice, home / "voices" / "mine")


@given(st.text("ለልመምብበትታክርሽ", min_size=2, max_size=6))
def test_a_switch_changes_the_sound_and_its_own_state(front_end, spelling):
    word = front_end.as_written(spelling)
    for place, letter in enumerate(letters_of(front_end, word)):
        for kind in ("long", "ix"):
            if switch := getattr(letter, kind):
                other = front_end.as_written(switch.flipped)
                assert other.phones != word.phones
                back = getattr(letters_of(front_end, other)[place], kind)
                assert back is None or back.on != switch.on


@pytest.mark.parametrize(
    ("spelling", "place", "kind", "before", "after"),
    [
        ("ፈለገ", 1, "long", "fel-le-ge", "fe-le-ge"),
        ("ምክር", 1, "ix", "mix-kixr", "mixkr"),
    ],
)
def test_a_saved_change_lasts_and_the_kit_reads_it(home, open_studio, spelling, place, kind, before, after):
    client = open_studio()
    [word] = read(client, spelling)
    assert sounds(word) == before
    reply = save(client, flip(client, word, place, kind))
    assert reply["steps"][0]["command"] == "voicebuild build prompts/amharic.data --lexicon studio/lexicon"
    assert (home / "prompts/amharic.data").exists()
    assert sounds(read(open_studio(), spelling)[0]) == after
    assert hyphenated(FrontEnd.load(home / "studio/lexicon").pronounce(spelling)) == after


@pytest.mark.parametrize("other_edits", [False, True])
def test_the_commands_shown_put_a_saved_word_into_the_voice(home, open_studio, voice, other_edits):
    if other_edits:
        (home / "theirs").mkdir()
        (home / "theirs/my_words.tsv").write_text("ተራ፟ራ\n", encoding="utf-8")
        assert voicebuild("rules", "--voice", voice, "--lexicon", "theirs", cwd=home).returncode == 0
    client = open_studio()
    reply = save(client, flip(client, read(client, "ወንበር", "mine")[0], 1, "ix", "mine"), "mine")
    assert read(client, "ወንበር", "mine")[0]["unlike_voice"]

    for command in reply["steps"][0]["command"].split("\n"):
        done = voicebuild(*shlex.split(command)[1:], cwd=home)
        assert done.returncode == 0, done.stderr
    chair, mountain = read(client, "ወንበር ተራራ", "mine")
    assert (sounds(chair), chair["unlike_voice"]) == ("we-nix-ber", False)
    assert sounds(mountain) == ("ter-ra-ra" if other_edits else "te-ra-ra")


@pytest.mark.parametrize("engine", engines())
def test_an_unsaved_change_is_heard(open_studio, voice, engine):
    client = open_studio()

    def hear(changes):
        request = {"text": "ፈለገ", "voice": "mine", "engine": engine, "changes": changes}
        reply = client.post("/api/try/speech", json=request)
        assert reply.mimetype == "audio/wav", reply.json
        return reply.data

    assert len(hear({"0": "ፈለገ"})) < len(hear({})) == len(hear({"0": "ፈለ፟ገ"}))

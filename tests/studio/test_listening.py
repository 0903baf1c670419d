import io
import shutil
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
import soundfile

from voicebuild import resources
from voicebuild.audio import Audio
from voicebuild.corpus.prompts import Prompt, format_prompts, read_prompts
from voicebuild.errors import InputError
from voicebuild.storage.manifest import read_manifest
from voicebuild.studio.listening import plan
from voicebuild.studio.listening.anchors import Anchor
from voicebuild.studio.listening.material import read_material
from voicebuild.studio.listening.ratings import read_ratings
from voicebuild.studio.listening.scoring import same_word
from voicebuild.studio.listening.sittings import Question, Sittings
from voicebuild.studio.listening.stimuli import disguise
from voicebuild.studio.voices import engines
from voicebuild.studio.workspace import open_workspace

SYSTEMS = [plan.System("a", "units"), plan.System("a", "cepstral"), plan.System("b", "units")]
HELD_OUT = {"h1": "ቡናው ፈላ።", "h2": "ዝናቡ አቆመ።"}


def material(test):
    return [item for item in read_material(resources.LEXICON) if item.test == test]


def write_material(home, rows):
    (home / "studio/lexicon").mkdir(parents=True)
    (home / "studio/lexicon/listening.tsv").write_text(rows, encoding="utf-8")


def start(client, test, listener="Almaz"):
    reply = client.post("/api/listen", json={"listener": listener, "test": test})
    assert reply.status_code == 200, reply.json
    return reply.json


def answer(client, trial, given):
    return client.post(f"/api/listen/{trial['sitting']}", json={"number": trial["number"], "answer": given})


def questions(trial):
    return Sittings(open_workspace(None)).find(trial["sitting"]).questions


@pytest.fixture
def voice(home, stand_in_voice):
    return shutil.copytree(stand_in_voice, home / "voices" / "secret")


def test_the_kits_material_is_readable_unseen_and_paired_by_length(front_end):
    prompts = {prompt.text for prompt in read_prompts(resources.PROMPTS)[0]}
    for item in read_material(resources.LEXICON):
        assert not front_end.unknown_letters(item.text)
        assert item.text not in prompts
    pairs = material("pairs")
    for short, long in zip(pairs[::2], pairs[1::2], strict=True):
        said = [front_end.words(front_end.settle(item.text).marked)[0].phones for item in (short, long)]
        assert len(said[0]) < len(said[1])


def test_half_a_pair_is_named_with_its_line(home):
    write_material(home, "words\tዳቦ\npairs\tገና\tstill\n")
    with pytest.raises(InputError, match=r"listening\.tsv:2: ገና needs exactly two rows"):
        read_material(home / "studio/lexicon")


def test_a_listener_hears_each_word_once_and_listeners_in_turn_hear_every_system_say_it():
    items = material("words")
    anchors = [Anchor(item.text, Path(), "speaker") for item in items]
    sittings = [plan.words(SYSTEMS, items, anchors, turn) for turn in range(4)]
    assert all(len({trial.text for trial in trials}) == len(trials) == len(items) for trials in sittings)
    assert len({(trial.system, trial.text) for trials in sittings for trial in trials}) == 4 * len(items)


def test_every_system_says_as_many_long_words_as_short():
    trials = plan.pairs(SYSTEMS, material("pairs"), [], turn=1)
    short, long = (Counter(t.system for t in trials if t.text == t.choices[side].text) for side in (0, 1))
    assert short == long
    assert set(short) == set(SYSTEMS)


@pytest.mark.parametrize(
    ("heard", "right"),
    [
        ("ጸጉር", True),
        (" ፀጉር። ", True),
        ("Xxegur", True),
        ("ጸጉ፟ር", True),
        ("ሰጉር", False),
        ("", False),
        ("=1", False),
    ],
)
def test_a_word_is_scored_by_its_sound(front_end, heard, right):
    assert same_word(heard, "ጸጉር", front_end) == right


def test_level_and_silence_give_nothing_away(speech):
    other = Audio(np.pad(speech.samples / 10, (40000, 9000)), speech.rate)
    first, second = disguise(speech, 16000).samples, disguise(other, 16000).samples
    assert abs(len(first) - len(second)) < 0.04 * 16000
    assert first.std() == pytest.approx(second.std(), rel=0.05)


def test_each_sitting_has_its_own_order(home):
    trials = [(Question("a", "", "units", str(place), []), Audio(np.zeros(9), 8000)) for place in range(20)]
    first, second = (Sittings(open_workspace(None)).create("x", "words", trials).questions for _ in range(2))
    assert first != second
    assert sorted(first) == sorted(second)


def test_an_opinion_test_is_blind_anchored_and_resumable(home, open_studio, voice, read_aloud):
    read_manifest(voice)._replace(stand_in=False, held_out=list(HELD_OUT)).write(voice)
    (voice / "heldout/wav").mkdir(parents=True, exist_ok=True)
    prompts = [Prompt(id, text, Path(), 1) for id, text in HELD_OUT.items()]
    (voice / "heldout/txt.done.data").write_text(format_prompts(prompts), encoding="utf-8")
    for id, audio in zip(HELD_OUT, read_aloud(HELD_OUT.values()), strict=True):
        soundfile.write(voice / "heldout/wav" / f"{id}.wav", np.repeat(audio.samples, 2), 2 * audio.rate)

    client = open_studio()
    trial = start(client, "opinion")
    asked = questions(trial)
    assert sorted((each.engine, each.item) for each in asked) == sorted(
        (engine, text) for engine in [*engines(), "natural"] for text in HELD_OUT.values()
    )
    assert answer(client, trial, "6").status_code == 400
    shown, formats = client.get("/listen").text, set()
    for question in asked:
        sound = client.get(f"/api/listen/{trial['sitting']}/{trial['number']}.wav")
        info = soundfile.info(io.BytesIO(sound.data))
        formats.add(
            (info.samplerate, info.subtype, *(item for item in sound.headers if item[0] != "Content-Length"))
        )
        shown += str(trial)
        score = "5" if question.engine == "natural" else "2"
        answered, trial = trial, answer(client, trial, score).json
        assert answer(client, answered, "1").json == trial
        if answered["number"] == 2:
            client = open_studio()
            assert start(client, "opinion", " almaz") == trial
    assert trial == {"finished": True}
    assert len(formats) == 1
    assert not any(name in shown for name in ["secret", *engines()])

    ratings = read_ratings(home / "studio/ratings.csv")
    assert [rating.score for rating in ratings] == [5 if each.engine == "natural" else 2 for each in asked]
    results = client.get("/results").text
    assert results.index("secret, natural") < results.index("5.00") < results.index("secret, units")


def test_stand_in_recordings_are_never_passed_off_as_natural(home, open_studio, voice):
    write_material(home, "opinion\tቡናው ፈላ።\n")
    client = open_studio()
    assert "no natural speech" in client.get("/listen").text
    assert {question.engine for question in questions(start(client, "opinion"))} == set(engines())


def test_recorded_pairs_are_the_anchor_and_the_short_word_is_short(
    home, open_studio, voice, send_take, read_aloud
):
    write_material(home, "pairs\tፈለገ\tmade up\npairs\tፈለ፟ገ\the wanted\n")
    client = open_studio()
    cues = client.get("/api/record/anchors").json
    for cue, audio in zip(cues, read_aloud(["felege", "fellege"]), strict=True):
        send_take(client, cue["id"], *audio, script="anchors")
    assert not (home / "wav").exists()

    lengths = {}
    for listener in ("a", "b", "c"):
        trial = start(client, "pairs", listener)
        for question in questions(trial):
            sound = client.get(f"/api/listen/{trial['sitting']}/{trial['number']}.wav")
            lengths[question.engine, question.item] = len(sound.data)
            trial = answer(client, trial, "ፈለ፟ገ").json
    for engine in [*engines(), "natural"]:
        assert lengths[engine, "ፈለገ"] < lengths[engine, "ፈለ፟ገ"], engine
    assert all(each.score == (each.item == "ፈለ፟ገ") for each in read_ratings(home / "studio/ratings.csv"))

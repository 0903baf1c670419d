import os
from pathlib import Path

import numpy as np
import pytest
import soundfile

from voicebuild import resources
from voicebuild.corpus.audio_files import find_audio_folder
from voicebuild.corpus.recordings import load_audio
from voicebuild.studio.workspace import open_workspace

FIRST = "amh_0001"


def write_prompts(path, text="ሰላም ነው"):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f'( a "{text}" )\n( b.1 "ደህና" )\n', encoding="utf-8")
    return path


def states(client):
    return [prompt["state"] for prompt in client.get("/api/record/corpus").json]


def test_a_new_user_gets_the_kits_prompts_and_nothing_is_written_before_a_take(
    home, open_studio, send_take, speech
):
    client = open_studio()
    for address in ("/record", "/record/anchors", "/try", "/listen", "/results"):
        assert client.get(address).status_code == 200
    assert set(states(client)) == {"new"}
    assert list(home.iterdir()) == []

    assert send_take(client, FIRST, *speech).json["state"] == "done"
    assert (home / "prompts/amharic.data").read_bytes() == resources.PROMPTS.read_bytes()
    assert find_audio_folder(home / "prompts/amharic.data") == home / "wav"


def test_a_take_is_stored_without_loss(home, open_studio, send_take):
    samples = np.random.default_rng(0).integers(-(2**23), 2**23, 48000) / 2**23
    send_take(open_studio(), FIRST, samples, 48000)
    stored = load_audio(home / "wav" / f"{FIRST}.wav")
    assert stored.rate == 48000
    assert np.array_equal(stored.samples, samples)


@pytest.mark.parametrize(
    ("prompts", "recording", "wav"),
    [
        ("mine.data", None, "wav"),
        ("corpus/mine.data", None, "corpus/wav"),
        ("corpus/etc/txt.done.data", None, "corpus/wav"),
        ("prompts/mine.data", "prompts/wav/b.1.wav", "prompts/wav"),
        ("corpus/mine.data", "corpus/wavs/b.1.wav", "corpus/wavs"),
        ("lists/mine.data", "wav/b.1.wav", "wav"),
        ("corpus/mine.data", "wav/of_another_corpus.wav", "corpus/wav"),
    ],
)
def test_takes_go_where_the_build_looks(home, open_studio, send_take, speech, prompts, recording, wav):
    write_prompts(home / prompts)
    if recording:
        (home / recording).parent.mkdir(exist_ok=True)
        soundfile.write(home / recording, *speech)
    send_take(open_studio(Path(prompts)), "a", *speech)
    assert (home / wav / "a.wav").exists()
    assert find_audio_folder(home / prompts) == home / wav == open_workspace(Path(prompts)).wav


def test_a_retake_keeps_the_earlier_take_and_a_restart_finds_both(home, open_studio, send_take, speech):
    in_use = home / "wav" / f"{FIRST}.wav"
    send_take(open_studio(), FIRST, *speech)
    first = in_use.read_bytes()
    send_take(open_studio(), FIRST, speech.samples / 2, speech.rate)
    assert in_use.read_bytes() != first

    client = open_studio()
    assert states(client)[:2] == ["done", "new"]
    takes = client.get(f"/api/record/corpus/takes?id={FIRST}").json["takes"]
    assert [(take["number"], take["in_use"]) for take in takes] == [(1, False), (2, True)]
    client.post(f"/api/record/corpus/choice?id={FIRST}", json={"take": 1})
    assert in_use.read_bytes() == first == client.get(f"/api/record/corpus/audio?id={FIRST}&take=1").data


@pytest.mark.parametrize(
    ("spoil", "word"),
    [
        (lambda samples: np.clip(samples * 20, -1, 1), "clipped"),
        (lambda samples: samples + np.random.default_rng(0).normal(0, 0.02, len(samples)), "noisy"),
        (lambda samples: samples[np.argmax(samples) :], "cut off at the start"),
        (lambda samples: samples * 0, "silent"),
    ],
)
def test_a_bad_take_is_warned_of_at_once_and_after_a_restart(open_studio, send_take, speech, spoil, word):
    reply = send_take(open_studio(), FIRST, spoil(speech.samples), speech.rate).json
    assert word in " ".join(reply["takes"][0]["warnings"])
    assert states(open_studio())[0] == "doubtful"


def test_a_spoiled_retake_does_not_displace_a_good_take(open_studio, send_take, speech):
    client = open_studio()
    send_take(client, FIRST, *speech)
    reply = send_take(client, FIRST, speech.samples * 0, speech.rate).json
    assert [take["in_use"] for take in reply["takes"]] == [True, False]


def test_a_recording_from_elsewhere_survives_a_retake_byte_for_byte(home, open_studio, send_take, speech):
    (home / "wav").mkdir()
    theirs = home / "wav" / "A.FLAC"
    soundfile.write(theirs, *speech)
    original = theirs.read_bytes()
    client = open_studio(write_prompts(home / "mine.data"))
    assert states(client) == ["done", "new"]

    assert send_take(client, "a", *speech).json["saved"] == 2
    assert [path.name for path in (home / "wav").iterdir()] == ["a.wav"]
    client.post("/api/record/corpus/choice?id=a", json={"take": 1})
    assert [path.read_bytes() for path in (home / "wav").iterdir()] == [original]


def test_a_take_of_a_prompt_that_was_then_edited_is_flagged(home, open_studio, send_take, speech):
    client = open_studio(write_prompts(home / "mine.data"))
    send_take(client, "a", *speech)
    write_prompts(home / "mine.data", "ሌላ ነው")
    assert states(client)[0] == "doubtful"
    assert "It was: ሰላም ነው" in client.get("/api/record/corpus/takes?id=a").json["takes"][0]["warnings"][0]


def test_a_full_disk_leaves_the_recording_whole(home, open_studio, send_take, speech, monkeypatch):
    client = open_studio()
    send_take(client, FIRST, *speech)
    before = {path: path.read_bytes() for path in home.rglob("*") if path.is_file()}

    def full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    assert "No space left" in send_take(client, FIRST, speech.samples / 2, speech.rate).json["error"]
    assert {path: path.read_bytes() for path in home.rglob("*") if path.is_file()} == before

import json
import shutil
from pathlib import Path

import numpy as np
import pytest
import soundfile
import soxr

from support import voicebuild
from voicebuild import Voice
from voicebuild.corpus.labels import read_labels
from voicebuild.pipeline.options import default_name


def test_a_stand_in_voice_says_so_on_screen_and_in_its_manifest(stand_in_voice):
    manifest = json.loads((stand_in_voice / "manifest.json").read_bytes())
    assert manifest["stand_in"] and manifest["format_version"] == 2
    for text in (manifest["description"], (stand_in_voice.parent / "screen.txt").read_text(encoding="utf-8")):
        assert "STAND-IN" in text and "voicebuild studio" in text
    assert soundfile.info(stand_in_voice / "sample.wav").duration > 2


def test_a_rebuild_does_only_what_has_changed_and_says_so(project):
    assert "no usable v, so the voice says f" in project.build().stderr
    told = project.build().stderr
    assert "Nothing has changed" in told and "no usable v" in told
    before = project.files()
    (project.voice / "mcep" / f"{project.ids[0]}.mcep").unlink()
    project.build()
    assert project.differences(before) == []
    samples, rate = soundfile.read(project.wav(3))
    soundfile.write(project.wav(3), np.concatenate([np.tile(samples[: rate // 20], 10), samples]), rate)
    told = project.build().stderr
    assert "Labelling 1 recording" in told and "Reusing the aligner" in told
    changed = [name for name in project.differences(before) if name.startswith(("wav/", "lab/"))]
    assert changed == [f"lab/{project.ids[3]}.lab", f"wav/{project.ids[3]}.wav"]


def test_the_users_lexicon_reaches_the_voice(project):
    (project.folder / "lexicon").mkdir()
    (project.folder / "lexicon" / "my_words.tsv").write_text("ሰላ'ም\n", encoding="utf-8")
    project.build("--lexicon", project.folder / "lexicon")
    assert Voice(project.voice).front_end.pronounce("ሰላም").phones == ("s", "e", "l", "l", "a", "m")
    assert "Name it with --lexicon" in project.build().stderr


def test_other_audio_formats_give_the_same_labels(project):
    before = [read_labels(project.lab(number)) for number in range(3)]
    for number, (name, rate, subtype) in enumerate([("FLAC", 44100, "PCM_24"), ("WAV", 96000, "FLOAT")]):
        samples, old_rate = soundfile.read(project.wav(number))
        samples = 0.5 * soxr.resample(samples, old_rate, rate)
        project.wav(number).unlink()
        stereo = np.column_stack([np.zeros_like(samples), samples])
        soundfile.write(project.wav(number).with_suffix(f".{name}"), stereo, rate, subtype)
    project.build()
    for number, labels in enumerate(before):
        after = read_labels(project.lab(number))
        assert after.phones == labels.phones
        assert np.median(np.abs(np.subtract(after.ends, labels.ends))) < 0.003


def test_recordings_trimmed_to_their_speech_still_give_silent_pauses(project):
    for number in range(len(project.ids)):
        samples, rate = soundfile.read(project.wav(number))
        loudness = np.convolve(np.abs(samples), np.ones(rate // 8), "same")
        speech = np.flatnonzero(np.abs(samples) > 0.02)
        kept = slice(speech[0], speech[-1])
        soundfile.write(project.wav(number), samples[kept][loudness[kept] > 1], rate)
    project.build()
    spoken = Voice(project.voice).synthesize("ሰላም።")
    assert spoken[-4000:].std() < spoken.std() / 50


def test_another_sample_rate(project):
    project.build("--sample-rate", 22050)
    assert soundfile.info(project.voice / "sample.wav").samplerate == 22050


def spoil(project):
    project.wav(1).unlink()
    project.wav(2).write_bytes(b"not audio")
    soundfile.write(project.wav(3), np.zeros(32000), 16000)
    with project.prompts.open("a", encoding="utf-8") as prompts:
        prompts.write('( ../escape "ሰላም" )\n( broken\n( foreign "ሰላም 中" )\n')
    shutil.copy(project.wav(0), project.folder / "escape.wav")


def test_spoiled_recordings_are_named_and_left_out(project):
    spoil(project)
    told = project.build().stderr
    assert set(project.report()["left_out"]) == {*project.ids[1:4], "foreign"}
    for line in (2, 3, 4, 25, 26, 27):
        assert f"small.data:{line}: " in told
    assert len(list((project.voice / "wav").iterdir())) == len(project.ids) - 3
    assert [path.name for path in project.folder.parent.rglob("escape*")] == ["escape.wav"]


def test_noise_spoils_one_recording_but_not_a_corpus_that_has_it_throughout(project):
    def add_noise(number):
        samples, rate = soundfile.read(project.wav(number))
        noise = np.random.default_rng(number).normal(0, samples.std() / 5, len(samples))
        soundfile.write(project.wav(number), (samples + noise) / 2, rate)

    add_noise(0)
    project.build()
    assert list(project.report()["left_out"]) == project.ids[:1]
    for number in range(1, len(project.ids)):
        add_noise(number)
    assert project.build().stderr.count("noisy") == len(project.ids)
    assert not [reason for reason in project.report()["left_out"].values() if "noisy" in reason]


def test_strict_fails_and_keeps_the_earlier_voice(project):
    before = project.files()
    spoil(project)
    assert "--strict" in project.build("--strict", status=1).stderr
    assert project.differences(before) == []


def test_too_little_left_fails_and_never_falls_back_on_stand_in_audio(project):
    for number in range(3, len(project.ids)):
        project.wav(number).unlink()
    assert "too little is left" in project.build(status=1).stderr
    shutil.rmtree(project.folder / "wav")
    assert "from real recordings" in project.build(status=1).stderr


def test_held_out_recordings_stay_out_of_the_voice_and_can_be_evaluated(project):
    assert "--hold-out" in voicebuild("evaluate", "--voice", project.voice).stderr
    project.build("--hold-out", 3)
    held_out = json.loads((project.voice / "manifest.json").read_bytes())["held_out"]
    catalogue = (project.voice / "festival" / "clunits" / "small.catalogue").read_text()
    assert len(held_out) == 3 and not [id for id in held_out if id in catalogue]
    systems = json.loads(voicebuild("evaluate", "--voice", project.voice, "--json").stdout)["systems"]
    assert systems["python halfphone"]["identified"] == systems["python cepstral"]["identified"] == 3


@pytest.mark.parametrize(
    ("prompts", "name"),
    [
        ("/a/prompts/amharic.data", "amharic"),
        ("/a/my voice/etc/txt.done.data", "my_voice"),
        ("/a/2024.tsv", "amharic_2024"),
        ("/a/ድምፅ.data", "amharic"),
        ("/a/reset.data", "amharic_reset"),
    ],
)
def test_the_default_name_suits_festival(prompts, name):
    assert default_name(Path(prompts)) == name

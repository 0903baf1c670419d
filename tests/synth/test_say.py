import io
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import soundfile

import voicebuild as package
from support import require_program, voicebuild
from voicebuild import InputError, Voice
from voicebuild.festvox.festival import run_festival

TEXT = "ሰላም ነው። ዛሬ 25 ሰዎች መጡ።"


@pytest.fixture
def voice(small_corpus):
    return small_corpus / "voice"


@pytest.fixture
def moved(voice, tmp_path):
    return Path(shutil.copytree(voice, tmp_path / 'የኔ "own" voice\'s $HOME'))


@pytest.fixture
def bare_home(tmp_path):
    """An environment in which Festival finds no other voice."""
    require_program("festival")
    (tmp_path / ".festivalvarsrc").write_text("(set! voice-path nil) (defvar system-voice-path nil)")
    return {**os.environ, "HOME": str(tmp_path)}


def test_the_public_api_is_small():
    assert package.__all__ == ["InputError", "Voice", "__version__"]


def test_command_and_api_say_the_same(voice, tmp_path):
    Voice(str(voice)).save(TEXT, tmp_path / "api.wav", rate=1.5)
    assert voicebuild("say", "--voice", voice, "--rate", 1.5, "-o", tmp_path / "a.wav", TEXT).returncode == 0
    voicebuild("say", "--voice", voice, "--rate", 1.5, "-o", tmp_path / "b.wav", stdin=f"\ufeff{TEXT}\r\n")
    assert len({(tmp_path / name).read_bytes() for name in ("api.wav", "a.wav", "b.wav")}) == 1
    assert soundfile.info(tmp_path / "api.wav").duration > 1.5


def test_volume_scales_and_never_clips(voice):
    usual, half, loud = (Voice(voice).synthesize(TEXT, volume=volume) for volume in (1, 0.5, 4))
    assert half.std() == pytest.approx(usual.std() / 2, rel=0.01)
    assert loud.std() > 3 * usual.std() and np.abs(loud).max() < 0.99


def test_a_sentence_is_spoken_before_the_rest_is_read(voice):
    read = []

    def lines():
        for number in range(1000):
            read.append(number)
            yield "ሰላም ነው።"

    assert len(next(Voice(voice).stream(lines()))) > 8000
    assert len(read) <= 2


@pytest.mark.parametrize("engine", ["units", "cepstral"])
def test_say_py_needs_only_numpy_and_works_after_a_move(voice, moved, tmp_path, engine):
    only_numpy = tmp_path / "packages"
    only_numpy.mkdir()
    for part in Path(np.__file__).parent.parent.glob("numpy*"):
        (only_numpy / part.name).symlink_to(part)
    done = subprocess.run(
        [sys.executable, "-S", moved / "say.py", "--engine", engine, TEXT],
        env={"PYTHONPATH": str(only_numpy), "LC_ALL": "C", "PYTHONUTF8": "0"},
        cwd="/",
        capture_output=True,
        check=True,
    )
    samples, _ = soundfile.read(io.BytesIO(done.stdout))
    assert np.allclose(samples, Voice(voice).synthesize(TEXT, engine=engine), atol=1e-4)


def test_the_cepstral_engine_needs_under_5_mb_and_no_recordings(moved):
    shutil.rmtree(moved / "wav")
    (moved / "model" / "units.arrays").unlink()
    assert (moved / "model" / "parameters.arrays").stat().st_size < 5e6
    assert Voice(moved).synthesize(TEXT, engine="cepstral").std() > 0.01


def test_text2wave_speaks_every_paragraph_after_a_move(moved, tmp_path, bare_home):
    text = f"{TEXT}\n\n«»\n\nቪዛ፡አገኘ፡፡ጨረሰ::\n"
    command = ["text2wave", "-eval", f"{moved.name}/load.scm", "-o", "out.wav"]
    done = subprocess.run(command, input=text.encode(), cwd=tmp_path, env=bare_home, capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"")
    expected = len(Voice(moved).synthesize(text)) / 16000
    assert soundfile.info(tmp_path / "out.wav").duration == pytest.approx(expected, abs=0.5)


def test_festival_itself_loads_the_voice_after_a_move(moved, tmp_path, bare_home):
    speak = '(utt.save.wave (utt.synth (Utterance Text "ሰላም")) "out.wav" (quote riff))'
    subprocess.run(["festival", "-b", moved / "load.scm", speak], cwd=tmp_path, env=bare_home, check=True)
    assert soundfile.read(tmp_path / "out.wav")[0].std() > 0.01


def test_two_voices_take_turns_in_one_festival(voice, stand_in_voice):
    require_program("festival")
    source = '(print (item.feat (cadr (utt.relation.items (SynthText "ቪዛ") (quote Unit))) "name"))'
    output = run_festival(
        f'(load "{voice}/load.scm") {source} (load "{stand_in_voice}/load.scm") {source}'
        f"(voice_small) {source}"
    )
    assert [line[:3] for line in output.splitlines()[-3:]] == ['"f_', '"v_', '"f_']


def test_festivals_own_join_methods_still_work(voice):
    require_program("festival")
    output = run_festival(
        f"""(load "{voice}/load.scm")
        (set! clunits_params (cons '(join_method windowed) clunits_params))
        (print (get_param 'num_samples (wave.info (utt.wave (SynthText "ሰላም፣ ደህና ነው"))) 0))"""
    )
    assert 8000 < int(output.split()[-1]) < 64000


def test_the_speakers_get_the_samples(voice, tmp_path):
    (tmp_path / "pacat").write_text(f"#!/bin/sh\n/bin/cat > '{tmp_path}/heard'\n")
    (tmp_path / "pacat").chmod(0o755)
    assert voicebuild("say", "--voice", voice, "--play", TEXT, env={"PATH": str(tmp_path)}).returncode == 0
    assert (tmp_path / "heard").stat().st_size == 2 * len(Voice(voice).synthesize(TEXT))


def test_a_letter_with_no_reading_is_heard_and_reported(voice, tmp_path):
    done = voicebuild("say", "--voice", voice, "-o", tmp_path / "out.wav", "ሰላም 中")
    assert done.returncode == 0 and "U+4E2D" in done.stderr
    assert soundfile.info(tmp_path / "out.wav").frames > len(Voice(voice).synthesize("ሰላም")) + 4000


def test_settings_out_of_range_are_refused(voice):
    assert voicebuild("say", "--voice", voice, "--rate", 9, TEXT).returncode == 2
    with pytest.raises(InputError, match=r"rate must be from 0\.5 to 3"):
        Voice(voice).synthesize(TEXT, rate=float("nan"))


def newer_format(folder):
    manifest = json.loads((folder / "manifest.json").read_bytes())
    (folder / "manifest.json").write_text(json.dumps(manifest | {"format_version": 99}))


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda folder: (folder / "manifest.json").unlink(), "not a voice"),
        (newer_format, "Upgrade voicebuild"),
        (lambda folder: (folder / "model" / "units.arrays").write_bytes(b""), "units.arrays: this file is"),
        (lambda folder: [os.truncate(path, 500) for path in (folder / "wav").iterdir()], "cut short"),
    ],
)
def test_a_damaged_voice_is_explained_and_spoils_no_output(moved, tmp_path, damage, message):
    damage(moved)
    (tmp_path / "out.wav").write_bytes(b"earlier")
    done = voicebuild("say", "--voice", moved, "-o", tmp_path / "out.wav", TEXT)
    assert done.returncode == 1 and message in done.stderr and "Traceback" not in done.stderr
    assert (tmp_path / "out.wav").read_bytes() == b"earlier"

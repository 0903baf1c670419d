"""The kit with fcntl and fork taken away, and with Windows' encoding, line ends and hold on open files."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import soundfile

from support import contents, differences, voicebuild

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="this imitates Windows on Linux")

LIMITS = str(Path(__file__).parent / "like_windows")
TEXT = "ሰላም ነው። 25 ብር"


@pytest.fixture
def windows(tmp_path):
    path = os.pathsep.join(filter(None, [LIMITS, os.environ.get("PYTHONPATH")]))
    home = {"HOME": str(tmp_path), "XDG_DATA_HOME": "", "XDG_CONFIG_HOME": ""}
    return {"PYTHONPATH": path, "PYTHONIOENCODING": "cp1252", **home}


def python(windows, *arguments):
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, env=os.environ | windows, capture_output=True, encoding="utf-8")


def test_the_imitation_takes_effect(windows, tmp_path):
    path = tmp_path / "a.txt"
    for code, error in {
        "import fcntl": "ModuleNotFoundError",
        "import os; os.fork": "AttributeError",
        f"open({str(path)!r}, 'w').write('\\u1200')": "UnicodeEncodeError",
        f"import os; f = open({str(path)!r}, 'w'); print(file=f, flush=True); os.remove(f.name)": "used",
    }.items():
        assert error in python(windows, "-c", code).stderr
    assert path.read_bytes() == b"\r\n"


def test_every_command_starts(windows):
    code = (
        "import importlib, voicebuild.cli.main as main\n"
        "for name in main.COMMANDS: importlib.import_module('voicebuild.cli.' + name.replace('-', '_'))"
    )
    done = python(windows, "-c", code)
    assert (done.returncode, done.stderr) == (0, "")


def test_a_voice_is_built_spoken_updated_and_shared_as_on_linux(windows, small_corpus, tmp_path):
    project = shutil.copytree(small_corpus, tmp_path / "የኔ project")
    voice = project / "voice"

    def run(*arguments, stdin=""):
        done = voicebuild(*arguments, stdin=stdin, env=windows)
        assert done.returncode == 0 and "Warning:" not in done.stderr.replace("Warning: The rec", ""), (
            done.stderr
        )
        return done.stdout

    run("build", project / "small.data", "--out", voice, "--draft", "--cold", "--jobs", 2)
    assert differences(contents(voice), contents(small_corpus / "voice")) == []

    voicebuild("say", "--voice", voice, "-o", tmp_path / "linux.wav", TEXT)
    run("say", "--voice", voice, "-o", tmp_path / "kit.wav", stdin=TEXT)
    assert python(windows, voice / "say.py", "-o", tmp_path / "own.wav", TEXT).returncode == 0
    assert soundfile.info(tmp_path / "linux.wav").duration > 1
    assert len({(tmp_path / f"{name}.wav").read_bytes() for name in ("linux", "kit", "own")}) == 1

    (voice / "lexicon/my_words.tsv").write_bytes("ሰላ'ም\r\n".encode("utf-8-sig"))
    run("rules", "--voice", voice)
    assert "l l a m" in run("g2p", "--voice", voice, "ሰላም")
    run("pack", voice, "-o", tmp_path / "voice.zip")
    run("install", tmp_path / "voice.zip")
    run("uninstall", "small")


def test_stand_in_speech_needs_no_fork(windows):
    code = (
        "from voicebuild.corpus.stand_in import speak_stand_in; from voicebuild.text import FrontEnd\n"
        "front = FrontEnd.load(); words = [front.words(text) for text in ('selam', 'dehna new')]\n"
        "print(*(audio.seconds for audio, _ in speak_stand_in(words, front.phoneset)))"
    )
    done = python(windows, "-c", code)
    assert [float(seconds) > 0.3 for seconds in done.stdout.split()] == [True, True], done.stderr

"""Runs Festival, and notices when it fails: it often reports an error and still exits with 0."""

import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path

from ..errors import InputError
from ..utterance import Boundary, Syllable, Utterance, Word
from .scheme import render, to_scheme

_HEAP_CELLS = "4000000"
_FAILURE = re.compile(
    r"SIOD ERROR|EST Error|ran out of storage|no predicted class|Segmentation|not member of"
)
_RESULT = "result\t"


def is_installed() -> bool:
    return shutil.which("festival") is not None


def run_festival(script: str) -> str:
    """What a Scheme program prints."""
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "script.scm")
        path.write_bytes(script.encode())
        return _run(["festival", "--heap", _HEAP_CELLS, "-b", str(path)], scratch)


def speak_with_festival(voice: Path, text: str, out: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        source, wave = Path(scratch, "text.txt"), Path(scratch, "speech.wav")
        source.write_bytes(f"{text}\n".encode())
        load = f"(load {to_scheme(str(voice.resolve() / 'load.scm'))})"
        _run(["text2wave", "-eval", load, "-o", str(wave), str(source)], scratch)
        if not wave.exists() or wave.stat().st_size <= 44:
            raise InputError(f"Festival made no sound with the voice {voice}.")
        shutil.copyfile(wave, out)


def look_up(folder: Path, name: str, words: Sequence[str]) -> list[tuple[Syllable, ...]]:
    """The syllables that `lex.lookup` gives, with the front end that was written into `folder`."""
    lines = _ask(folder, name, words=words, texts=[])
    if len(lines) != len(words):
        raise InputError(f"Festival answered for {len(lines)} of {len(words)} words.")
    return [_syllables(line) for line in lines]


def read_texts(folder: Path, name: str, texts: Sequence[str]) -> list[Utterance]:
    """The words that Festival makes of each text."""
    found: list[list[Word]] = []
    for line in _ask(folder, name, words=[], texts=texts):
        if line == "text":
            found.append([])
        else:
            text, boundary, syllables = line.split("\t")
            found[-1].append(Word(text, _syllables(syllables), boundary=Boundary(int(boundary))))
    return list(map(tuple, found))


def _ask(folder: Path, name: str, words: Sequence[str], texts: Sequence[str]) -> list[str]:
    script = render(
        "measure/inspect.scm.j2", name=name, folder=f"{folder.resolve()}/", words=words, texts=texts
    )
    return [line[len(_RESULT) :] for line in run_festival(script).split("\n") if line.startswith(_RESULT)]


def _syllables(text: str) -> tuple[Syllable, ...]:
    parts = (part.split() for part in text.split(";")[:-1])
    return tuple(Syllable(tuple(phones), stress == "1") for stress, *phones in parts)


def _run(command: list[str], home: str) -> str:
    """Run without the user's settings or any other voice, whose definitions could hide a fault."""
    if shutil.which(command[0]) is None:
        raise InputError(f"{command[0]} is not installed. On Debian, install the package `festival`.")
    Path(home, ".festivalvarsrc").write_bytes(b"(set! voice-path nil) (defvar system-voice-path nil)\n")
    done = subprocess.run(
        command,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        env={"SIODHEAPSIZE": _HEAP_CELLS, **os.environ, "HOME": home},
        check=False,
    )
    if done.returncode or _FAILURE.search(done.stderr):
        said = " ".join(done.stderr.split())[-500:]
        raise InputError(f"{command[0]} failed (exit status {done.returncode}): {said}")
    return done.stdout

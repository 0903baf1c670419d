"""Plays speech through whichever audio program the machine has."""

import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from ..audio import Audio, FloatArray, to_pcm16
from ..errors import InputError
from ..storage.wavfile import write_wav

# Each reads raw 16-bit mono samples from standard input.
PLAYERS = (
    "pacat --format=s16le --channels=1 --rate={rate}",
    "aplay -q -t raw -f S16_LE -c 1 -r {rate}",
    "play -q -t raw -e signed -b 16 -L -c 1 -r {rate} -",
    "ffplay -loglevel error -nodisp -autoexit -f s16le -ar {rate} -",
)


def play(sentences: Iterable[FloatArray], rate: int) -> None:
    commands = (player.format(rate=rate).split() for player in PLAYERS)
    if command := next((command for command in commands if shutil.which(command[0])), None):
        _pipe_to(command, sentences)
    elif sys.platform in ("darwin", "win32"):
        _play_files(sentences, rate)
    else:
        names = ", ".join(player.split()[0] for player in PLAYERS)
        raise InputError(f"There is no program to play sound with. Install one of {names}, or use -o FILE.")


def _pipe_to(command: list[str], sentences: Iterable[FloatArray]) -> None:
    with subprocess.Popen(command, stdin=subprocess.PIPE, bufsize=0) as player:
        assert player.stdin is not None
        with suppress(BrokenPipeError):
            for samples in sentences:
                player.stdin.write(to_pcm16(samples).tobytes())
    if player.returncode:
        raise InputError(f"{command[0]} could not play the sound. Check the audio device, or use -o FILE.")


def _play_files(sentences: Iterable[FloatArray], rate: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "sentence.wav"
        for samples in sentences:
            write_wav(path, Audio(samples, rate))
            if sys.platform == "win32":
                import winsound

                winsound.PlaySound(str(path), winsound.SND_FILENAME)
            else:
                subprocess.run(["afplay", path], check=False)

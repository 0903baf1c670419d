"""Reads the server's commands from standard input, and answers each."""

import gc
import os
import sys
import threading
from collections.abc import Iterator
from contextlib import closing, suppress
from itertools import takewhile
from pathlib import Path
from typing import BinaryIO

from ..errors import InputError
from ..synth.voice import Voice
from ..text.pronounce.memo import Memo
from .preferences import Preferences
from .reading import read
from .speaker import PAUSE, STOP, Message, Speaker

LANGUAGE = "am"
_KINDS = ("SPEAK", "CHAR", "KEY", "SOUND_ICON")
_BAD_VALUE = "303 ERROR INVALID PARAMETER OR VALUE"
# Between them they load and check everything that a first message would otherwise wait for.
_REHEARSAL = (
    ("SPEAK", '<speak><mark name="a"/>File 12.5%, ሰላም?</speak>'),
    ("CHAR", "A"),
    ("KEY", "shift_f1"),
)


def main(folder: Path) -> int:
    """The speechd.py in a voice."""
    # A stray print would break the protocol, so standard output becomes the log.
    output = os.dup(sys.stdout.fileno())
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    try:
        voice = _ready_voice(folder)
    except (InputError, OSError) as error:
        print(error, file=sys.stderr)
        cause = " ".join(str(error).split()).encode(errors="replace")
        if sys.stdin.buffer.readline():
            os.write(output, b"399-%s\n399 ERR CANT INIT MODULE\n" % cause)
        return 1
    _shrink_pipe(output)
    sys.setswitchinterval(0.001)  # the longest that a STOP waits for the making of speech
    # The server names a settings file. Any other caller gets only the marks that it sent.
    speaker = Speaker(voice, output, for_server=len(sys.argv) > 1)
    threading.Thread(target=Module(voice.name, sys.stdin.buffer, speaker).serve, daemon=True).start()
    speaker.run()
    return 0


def _shrink_pipe(output: int) -> None:
    """The server reads all the audio in the pipe before it can see a stop. Only Linux lets that be less."""
    with suppress(ImportError, AttributeError, OSError):
        import fcntl

        fcntl.fcntl(output, fcntl.F_SETPIPE_SZ, 4096)


def _ready_voice(folder: Path) -> Voice:
    Memo.most_entries = 500  # it runs all day, and listening is slow enough to need no larger caches
    voice = Voice(folder)
    for kind, text in _REHEARSAL:
        list(read(voice, kind, text, Preferences()))
    gc.freeze()  # or a collection in mid-message would walk the whole lexicon
    return voice


class Module:
    def __init__(self, name: str, commands: BinaryIO, speaker: Speaker) -> None:
        self._name, self._speaker, self._preferences = name, speaker, Preferences()
        self._lines = (line.decode(errors="replace").removesuffix("\n") for line in commands)

    def serve(self) -> None:
        """Until QUIT, or the end of the input."""
        with closing(self._speaker), suppress(BrokenPipeError):
            for line in self._lines:
                if line.strip() == "QUIT":
                    self._speaker.interrupt(STOP)
                    self._reply("210 OK QUIT")
                    return
                self._obey(line.strip())

    def _obey(self, command: str) -> None:
        if command in _KINDS:
            self._reply("202 OK RECEIVING MESSAGE")
            text = "\n".join(line.removeprefix(".") for line in self._block())
            self._speaker.speak(Message(command, text, self._preferences))
        elif command == "STOP":
            self._speaker.interrupt(STOP)
        elif command == "PAUSE":
            self._speaker.interrupt(PAUSE)
        elif command == "SET":
            self._reply("203 OK RECEIVING SETTINGS")
            self._reply(self._set())
        elif command == "INIT":
            self._reply(f"299-The voice {self._name} is ready.\n299 OK LOADED SUCCESSFULLY")
        elif command == "AUDIO":
            self._reply("207 OK RECEIVING AUDIO SETTINGS")
            if "audio_output_method=server" in list(self._block()):
                self._reply("203 OK AUDIO INITIALIZED")
            else:
                self._reply(
                    "300-Only the server can play this voice: that needs version 0.11.\n300 MODULE ERROR"
                )
        elif command == "LOGLEVEL":
            self._reply("207 OK RECEIVING LOGLEVEL SETTINGS")
            list(self._block())
            self._reply("203 OK LOGLEVEL SET")
        elif command.startswith("LIST VOICES"):
            self._reply(self._voices(*command.split()[2:3]))
        elif command.startswith(("DEBUG ON", "DEBUG OFF")):
            self._reply(f"200 OK DEBUGGING {command.split()[1]}")
        else:
            self._reply("300 ERR UNKNOWN COMMAND")

    def _set(self) -> str:
        reply = "203 OK SETTINGS RECEIVED"
        for line in self._block():
            name, _, value = line.partition("=")
            try:
                self._preferences = self._preferences.changed(name, value)
            except ValueError:
                reply = _BAD_VALUE
        return reply

    def _voices(self, language: str = LANGUAGE) -> str:
        if language.partition("-")[0].lower() != LANGUAGE:
            return "304 CANT LIST VOICES"
        return f"200-{self._name}\t{LANGUAGE}\tnone\n200 OK VOICE LIST SENT"

    def _block(self) -> Iterator[str]:
        return takewhile(lambda line: line != ".", self._lines)

    def _reply(self, lines: str) -> None:
        self._speaker.send(f"{lines}\n".encode())

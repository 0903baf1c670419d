"""Talks to an output module as Speech Dispatcher does, and to Speech Dispatcher as a screen reader does."""

import os
import re
import socket
import subprocess
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np

from voicebuild.audio import FULL_SCALE, FloatArray

PATIENCE_SECONDS = 60


class Heard(NamedTuple):
    samples: FloatArray
    rate: int
    marks: list[tuple[str, int]]  # each with the count of samples before it
    events: list[int]  # but for marks and audio


def with_marks(text: str) -> str:
    """As Orca sends it."""
    marked = re.sub(r"\S+", lambda word: f'<mark name="{word.start()}:{word.end()}"/>{word[0]}', text)
    return f"<speak>{marked}</speak>"


def resident_megabytes(pid: int) -> float:
    """Without mapped files, which the system may drop at any time."""
    status = Path(f"/proc/{pid}/status").read_text()
    return int(re.findall(r"RssAnon:\s*(\d+)", status)[0]) / 1000


class ModuleClient:
    def __init__(self, command: Sequence[str | Path], env: Mapping[str, str] | None = None) -> None:
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=env)
        assert self.process.stdin and self.process.stdout
        self._commands, self._replies = self.process.stdin, self.process.stdout

    def start(self) -> "ModuleClient":
        assert self.ask("INIT")[-1].startswith(b"299 ")
        assert self.tell("AUDIO", "audio_output_method=server").startswith(b"203 ")
        return self

    def close(self) -> None:
        self.process.kill()
        self.process.communicate()

    def write(self, line: str | bytes) -> None:
        self._commands.write((line if isinstance(line, bytes) else line.encode()) + b"\n")
        self._commands.flush()

    def read(self) -> list[bytes]:
        lines = [self._replies.readline()]
        while lines[-1][3:4] == b"-":
            lines.append(self._replies.readline())
        assert lines[-1], "the module has ended"
        return lines

    def ask(self, command: str | bytes) -> list[bytes]:
        self.write(command)
        return self.read()

    def tell(self, command: str, body: str | bytes) -> bytes:
        assert self.ask(command)[-1].startswith(b"2")
        data = body if isinstance(body, bytes) else body.encode()
        return self.ask((b"\n" + data).replace(b"\n.", b"\n..")[1:] + b"\n.")[-1]

    def set(self, **settings: object) -> None:
        reply = self.tell("SET", "\n".join(f"{name}={value}" for name, value in settings.items()))
        assert reply.startswith(b"203 "), reply

    def begin(self, text: str | bytes, kind: str = "SPEAK") -> None:
        assert self.tell(kind, text).startswith(b"200 ")

    def hear(self, text: str | bytes, kind: str = "SPEAK") -> Heard:
        self.begin(text, kind)
        return self.listen()

    def listen(self, until: Sequence[int] = (702, 703, 704)) -> Heard:
        data, rate, marks, events, code = bytearray(), 0, [], [], 0
        while code not in until:
            lines = self.read()
            if (code := int(lines[-1][:3])) == 705:
                fields = dict(line[4:].split(b"=") for line in lines[:-2])
                escaped = lines[-2].removeprefix(b"705-AUDIO\0")[:-1]
                chunk = escaped.replace(b"\x7d\x2a", b"\n").replace(b"\x7d\x5d", b"\x7d")
                assert len(chunk) == 2 * int(fields[b"num_samples"])
                data, rate = data + chunk, int(fields[b"sample_rate"])
            elif code == 700:
                marks.append((lines[0][4:-1].decode(), len(data) // 2))
            else:
                events.append(code)
        return Heard(np.frombuffer(data, "<i2") / FULL_SCALE, rate, marks, events)


class ServerClient:
    """Of a Speech Dispatcher on a socket of its own. Events that come before a reply wait in `events`."""

    def __init__(self, path: Path) -> None:
        self._link = connect(socket.AF_UNIX, str(path))
        self._replies = self._link.makefile("r", encoding="utf-8")
        self.events: list[list[str]] = []
        self.send("SET self CLIENT_NAME test:voicebuild:main")
        self.send("SET self NOTIFICATION all on")

    def close(self) -> None:
        self._replies.close()
        self._link.close()

    def send(self, command: str) -> list[str]:
        self._link.sendall(command.encode() + b"\r\n")
        while (reply := self._read())[0] >= 700:
            self.events.append(reply[1])
        assert reply[0] < 300, reply
        return reply[1]

    def set(self, **settings: object) -> None:
        for name, value in settings.items():
            self.send(f"SET self {name.upper()} {value}")

    def begin(self, text: str, kind: str = "SPEAK") -> str:
        """Returns the message's number."""
        if kind != "SPEAK":
            return self.send(f"{kind} {text}")[0]
        self.send(kind)
        return self.send(f"{text}\r\n.")[0]

    def wait(self, number: str, until: Sequence[str] = ("END", "CANCELED", "PAUSED")) -> list[list[str]]:
        """The message's events, each as any mark and then its name. Earlier messages' are dropped."""
        own: list[list[str]] = []
        while not own or own[-1][-1] not in until:
            event = self.events.pop(0) if self.events else self._read()[1]
            if event[0] == number:
                own.append(event[2:])
        return own

    def _read(self) -> tuple[int, list[str]]:
        lines = [self._replies.readline()]
        while lines[-1][3] == "-":
            lines.append(self._replies.readline())
        return int(lines[-1][:3]), [line[4:].strip() for line in lines]


def connect(family: int, address: str | tuple[str, int]) -> socket.socket:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while True:
        link = socket.socket(family)
        link.settimeout(PATIENCE_SECONDS)
        with suppress(OSError):
            link.connect(address)
            return link
        link.close()
        assert time.monotonic() < deadline, f"nothing listens on {address}"
        time.sleep(0.05)


def process_running(word: str, parent: int) -> int:
    """The child of `parent` that has `word` in its command."""
    children = (
        pid
        for task in Path(f"/proc/{parent}/task").iterdir()
        for pid in (task / "children").read_text().split()
    )
    return next(
        int(pid) for pid in children if os.fsencode(word) in Path(f"/proc/{pid}/cmdline").read_bytes()
    )

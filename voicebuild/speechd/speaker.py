"""Speaks messages in the main thread, while another thread brings them in and stops them."""

import _thread
import os
import queue
import signal
import threading
import time
import traceback
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from ..audio import FloatArray, to_pcm16
from ..ssml import Mark
from ..synth.performance import Event
from ..synth.voice import Voice
from .preferences import Preferences
from .reading import Icon, fault_signal, read

# The server reads a byte at a time, and can neither play a chunk nor stop until it has read all of it.
CHUNK_SAMPLES = 512
STOP, PAUSE = b"703 STOP\n", b"704 PAUSE\n"
# The server pauses only at a mark of its own, and waits for ever if none comes. It puts them after . ? and !,
# which Amharic seldom has. So the last one is repeated, or else one that means the start of the message.
_SERVER_MARK, _START_MARK = "__spd_", Mark("__spd_-1000")
_CHUNKS_BETWEEN_MARKS = 10
# A busy server that is still tidying up after one stop ignores the next, and then waits for ever.
_SECONDS_BETWEEN_STOPS = 0.04


@dataclass(eq=False)
class Message:
    kind: str
    text: str
    preferences: Preferences
    cancelled: bool = False
    resume_at: Mark = _START_MARK


class _Abandoned(BaseException):
    """Ends the making of speech that nobody will hear, which would keep the next key waiting."""


class Speaker:
    """Every message gets one 701, and then one of 702, 703 and 704, and nothing after that."""

    def __init__(self, voice: Voice, output: int, for_server: bool) -> None:
        self._voice, self._output, self._for_server = voice, output, for_server
        self._lock = threading.RLock()
        self._unfinished: deque[Message] = deque()  # the first has begun
        self._work: queue.SimpleQueue[Message | None] = queue.SimpleQueue()
        self._making: Message | None = None  # only while samples are computed, never while they are sent
        self._next_stop = 0.0
        signal.signal(signal.SIGINT, self._abandon)

    def send(self, data: bytes) -> None:
        with self._lock:
            while data:
                data = data[os.write(self._output, data) :]

    def speak(self, message: Message) -> None:
        with self._lock:
            self._unfinished.append(message)
            self.send(b"200 OK SPEAKING\n" + b"701 BEGIN\n" * (len(self._unfinished) == 1))
        self._work.put(message)

    def interrupt(self, event: bytes) -> None:
        # Before waiting for the lock, which the other thread would otherwise take again and again.
        for message in self._unfinished.copy():
            message.cancelled = True
        _thread.interrupt_main()
        if self._for_server and self._unfinished:
            time.sleep(max(0, self._next_stop - time.monotonic()))
        self._next_stop = time.monotonic() + _SECONDS_BETWEEN_STOPS
        with self._lock:
            while self._unfinished:
                if event == PAUSE and self._for_server:
                    # The server misses a mark that it reaches at once, so it gets a little silence to play.
                    rate = self._voice.sample_rate
                    self.send(_audio(np.zeros(rate // 10), rate) + _mark(self._unfinished[0].resume_at))
                self._finish(event)

    def close(self) -> None:
        """`run` returns once the messages so far have ended."""
        self._work.put(None)

    def run(self) -> None:
        while message := self._work.get():
            # After an OSError the server has gone, as the other thread is about to find.
            with suppress(OSError, _Abandoned):
                self._deliver(message)

    def _abandon(self, *_: object) -> None:
        if self._making and self._making.cancelled:
            self._making = None
            raise _Abandoned

    def _finish(self, event: bytes) -> None:
        self._unfinished.popleft()
        self.send(event + b"701 BEGIN\n" * bool(self._unfinished))

    def _deliver(self, message: Message) -> None:
        for data in self._encoded(message):
            with self._lock:
                if message.cancelled:
                    return
                self.send(data)
        with self._lock:
            if not message.cancelled:
                self._finish(b"702 END\n")

    def _events(self, message: Message) -> Iterator[Event | Icon]:
        try:
            self._making = message
            self._abandon()
            for event in read(self._voice, message.kind, message.text, message.preferences):
                self._making = None
                yield event
                self._making = message
                self._abandon()
            self._making = None
        except Exception:  # whatever it was, a blind user must not lose the voice for it
            self._making = None
            traceback.print_exc()
            yield from fault_signal(self._voice)

    def _encoded(self, message: Message) -> Iterator[bytes]:
        chunks = 0
        for event in self._events(message):
            if isinstance(event, Mark):
                yield _mark(event)
                if event.name.startswith(_SERVER_MARK):
                    message.resume_at = event
            elif isinstance(event, Icon):
                yield b"706-%s\n706 ICON\n" % bytes(event.path)
            else:
                for start in range(0, len(event), CHUNK_SAMPLES):
                    yield _audio(event[start : start + CHUNK_SAMPLES], self._voice.sample_rate)
                    chunks += 1
                    if self._for_server and chunks % _CHUNKS_BETWEEN_MARKS == 0:
                        yield _mark(message.resume_at)


def _mark(mark: Mark) -> bytes:
    return b"700-%s\n700 INDEX MARK\n" % mark.name.translate({0: " ", 10: " ", 13: " "}).encode()


def _audio(samples: FloatArray, rate: int) -> bytes:
    """The data is one line: a newline or 0x7d goes as 0x7d, then itself with bit 5 flipped."""
    data = to_pcm16(samples).tobytes().replace(b"\x7d", b"\x7d\x5d").replace(b"\n", b"\x7d\x2a")
    fields = {
        "bits": 16,
        "num_channels": 1,
        "sample_rate": rate,
        "num_samples": len(samples),
        "big_endian": 0,
    }
    header = "".join(f"705-{name}={value}\n" for name, value in fields.items())
    return b"%s705-AUDIO\0%s\n705 AUDIO\n" % (header.encode(), data)

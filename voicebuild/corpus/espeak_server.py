"""A program that speaks lines of phoneme codes with the eSpeak NG library named on its command line.

It is a process of its own because the library keeps state from one sentence to the next, and has
room only for a short data path: the caller starts this in the data folder. For each line of
standard input it writes one line of JSON, and then the 16-bit samples that the line announces.
"""

import ctypes
import json
import os
import sys
from typing import Any

_SYNCHRONOUS = 2
_PHONEME_EVENTS, _DONT_EXIT = 0x0001, 0x8000
_UTF8, _PHONEME_INPUT, _END_PAUSE = 0x0001, 0x0100, 0x1000
_END_OF_LIST, _PHONEME = 0, 7
_RATE, _VOLUME = 1, 2
_WORDS_PER_MINUTE = 160
_VOLUME_PERCENT = 70  # at 100 the loudest vowels meet the library's limiter


class _Event(ctypes.Structure):
    _fields_ = (
        ("type", ctypes.c_int),
        ("message", ctypes.c_uint),
        ("text_position", ctypes.c_int),
        ("length", ctypes.c_int),
        ("milliseconds", ctypes.c_int),
        ("sample", ctypes.c_int),
        ("user_data", ctypes.c_void_p),
        ("name", ctypes.c_char * 8),
    )


_Callback = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p, ctypes.c_int, ctypes.POINTER(_Event))


def _speak(library: ctypes.CDLL, rate: int, text: bytes) -> None:
    sound = bytearray()
    phonemes = []

    def receive(samples: int | None, count: int, events: Any) -> int:
        if samples:
            sound.extend(ctypes.string_at(samples, 2 * count))
        for event in events:
            if event.type == _END_OF_LIST:
                break
            if event.type == _PHONEME:
                phonemes.append((event.name.decode(), event.sample))
        return 0

    callback = _Callback(receive)
    library.espeak_SetSynthCallback(callback)
    library.espeak_ng_SetRandSeed(ctypes.c_long(1))
    flags = _UTF8 | _PHONEME_INPUT | _END_PAUSE
    if library.espeak_Synth(text, ctypes.c_size_t(len(text) + 1), 0, 1, 0, flags, None, None):
        raise RuntimeError("the synthesis failed")
    header = json.dumps({"rate": rate, "bytes": len(sound), "phonemes": phonemes})
    sys.stdout.buffer.write(header.encode() + b"\n" + sound)
    sys.stdout.buffer.flush()


def main(library_path: str) -> None:
    library = ctypes.CDLL(library_path)
    rate = library.espeak_Initialize(_SYNCHRONOUS, 1000, b".", _PHONEME_EVENTS | _DONT_EXIT)
    if rate <= 0 or library.espeak_SetVoiceByName(b"am"):
        sys.exit("its Amharic data did not load")
    library.espeak_SetParameter(_RATE, _WORDS_PER_MINUTE, 0)
    library.espeak_SetParameter(_VOLUME, _VOLUME_PERCENT, 0)
    for line in sys.stdin.buffer.read().splitlines():
        # A fork starts each sentence from the same state, so editing one prompt changes no other's sound.
        if not hasattr(os, "fork"):
            _speak(library, rate, line)
        elif (child := os.fork()) == 0:
            _speak(library, rate, line)
            os._exit(0)
        elif os.waitpid(child, 0)[1]:
            sys.exit("it stopped in the middle of a sentence")


if __name__ == "__main__":
    main(sys.argv[1])

"""An English pronouncing dictionary: sorted lines of a word and its ARPAbet phones, searched in place."""

from collections.abc import Callable
from functools import cached_property, partial
from pathlib import Path

from ...errors import InputError

DICTIONARY_FILE = "lexicon/english.dict"  # in a voice


class Dictionary:
    def __init__(self, read: Callable[[], bytes] = bytes) -> None:
        """`read` is called at the first look-up. Without it the dictionary is empty."""
        self._read = read

    @classmethod
    def of_voice(cls, voice: Path) -> "Dictionary":
        return cls(partial(_read_if_there, voice.absolute() / DICTIONARY_FILE))

    def __reduce__(self) -> tuple[object, ...]:
        return Dictionary, (self._read,)

    @cached_property
    def data(self) -> bytes:
        return self._read()

    def phones(self, word: str) -> list[str] | None:
        """None if it is not listed, and no phones if it is said by its letters."""
        data, key = self.data, f"{word} ".encode()
        low, high = 0, len(data)
        while low < high:
            start = data.rfind(b"\n", 0, (low + high) // 2) + 1
            end = data.find(b"\n", start) + 1 or len(data)
            line = data[start:end]
            if line.startswith(key):
                return line[len(key) :].decode("ascii", "replace").split()
            low, high = (end, high) if line < key else (low, start)
        return None


def _read_if_there(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except FileNotFoundError:
        return b""  # a voice of format 1 has none
    except OSError as error:
        raise InputError.at(path, None, f"this file cannot be read ({error.strerror}).") from None

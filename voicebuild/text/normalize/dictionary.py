"""An English pronouncing dictionary: sorted lines of a word and its ARPAbet phones, searched in place."""

from collections.abc import Callable
from functools import cached_property, partial
from pathlib import Path

from ...storage.checksums import check_sealed_lines, damaged

DICTIONARY_FILE = "lexicon/english.dict"  # in a voice


class Dictionary:
    def __init__(self, read: Callable[[], bytes] = bytes) -> None:
        """`read` is called at the first look-up. Without it the dictionary is empty."""
        self._read = read

    @classmethod
    def of_voice(cls, voice: Path) -> "Dictionary":
        return cls(partial(_read_sealed, voice.absolute() / DICTIONARY_FILE))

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


def _read_sealed(path: Path) -> bytes:
    try:
        data = path.read_bytes()
    except OSError as error:
        raise damaged(path, error.strerror or "") from None
    check_sealed_lines(data, path)
    return data

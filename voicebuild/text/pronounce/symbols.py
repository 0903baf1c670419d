"""The symbols that rules work on. Each has a one-character code, so that a word is a plain string."""

from collections.abc import Iterable, Sequence

LONG = ":"  # the first half of the geminate whose consonant follows
BREAK = "-"  # between syllables
NO_VOWEL = "!"  # after a consonant: insert no vowel here
HEAVY, LIGHT, STRESSED = "H", "L", "S"  # whole syllables, as the stress rules see them
BUILT_IN = (LONG, BREAK, NO_VOWEL, HEAVY, LIGHT, STRESSED)

APOSTROPHES = "'\u2019\u02bc"
_FIRST_CODE = 0xA1


class Symbols:
    """Built-in symbols are their own codes."""

    def __init__(self, names: Iterable[str]) -> None:
        self.codes = {name: name for name in BUILT_IN}
        self.codes |= {name: chr(_FIRST_CODE + index) for index, name in enumerate(names)}
        self.names = {code: name for name, code in self.codes.items()}

    def encode(self, names: Iterable[str]) -> str:
        return "".join([self.codes[name] for name in names])

    def decode(self, codes: str) -> list[str]:
        return [self.names[code] for code in codes]


def split_names(text: str, names: Sequence[str]) -> list[str] | None:
    """Cut text into names: at each point the longest that leaves a readable rest (hxxa is h xx a)."""
    known, longest = set(names), max(map(len, names))
    sizes = [0] * len(text) + [1]  # of the name that starts at each point; 0 where there is no way on
    for start in reversed(range(len(text))):
        for size in range(min(longest, len(text) - start), 0, -1):
            if sizes[start + size] and text[start : start + size] in known:
                sizes[start] = size
                break
    if not sizes[0]:
        return None
    found, start = [], 0
    while start < len(text):
        found.append(text[start : start + sizes[start]])
        start += sizes[start]
    return found

"""A listener's choices in how text is read."""

from typing import NamedTuple

LATIN_MODES = ("auto", "english", "ix")
PUNCTUATION_MODES = ("none", "some", "most", "all")  # each names the signs of those before it, and more
CAPITAL_MODES = ("never", "spelled", "always")


class Style(NamedTuple):
    latin: str = "auto"
    punctuation: str = "none"
    capitals: str = "spelled"  # when a capital is announced; a lone letter counts as spelled

    def check(self) -> None:
        modes = (LATIN_MODES, PUNCTUATION_MODES, CAPITAL_MODES)
        for name, value, known in zip(self._fields, self, modes, strict=True):
            if value not in known:
                raise ValueError(f"{name} must be one of {', '.join(known)}, not {value!r}.")


USUAL = Style()

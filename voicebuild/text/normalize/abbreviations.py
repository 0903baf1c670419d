"""Finds the longest abbreviation at a word, with any prefix and suffix written onto it."""

from collections.abc import Sequence

from .pieces import Piece
from .rules import MOST_PARTS, Rules, Words
from .wording import Wording, split_letter

SEPARATORS = ("/", ".")


class Abbreviations:
    def __init__(self, rules: Rules, wording: Wording) -> None:
        self._entries, self._suffixes, self._wording = rules.abbreviations, rules.suffixes, wording
        self._prefixes = {"": [""], **rules.terms["prefix"]}

    def match(self, pieces: Sequence[Piece], at: int, heads: int = 0) -> tuple[Words, int] | None:
        """The words, and the position after the abbreviation. `heads` counts those like ም/ before it."""
        if pieces[at].kind != "word" or pieces[at + 1].text not in SEPARATORS:
            return None
        for places in reversed(_chains(pieces, at)):
            written = "/".join(pieces[place].text for place in places)
            for prefix, (said,) in self._prefixes.items():
                if written.startswith(prefix):
                    found = self._entry(written[len(prefix) :], bool(prefix), pieces, places[-1] + 1, heads)
                    if found:
                        (first, *rest), end = found
                        return [said + first, *rest], end
        return None

    def _entry(
        self, key: str, prefixed: bool, pieces: Sequence[Piece], end: int, heads: int
    ) -> tuple[Words, int] | None:
        entries, following = self._entries, pieces[end].text
        if key in entries:
            return self._words(key, prefixed), end
        if following in SEPARATORS and key + "." in entries:
            return self._words(key + ".", prefixed), end + 1
        if following == "/" and key + "/" in entries:
            # With a prefix it could be a whole word before a closing slash, so no blank may follow.
            after = end + 1 + (pieces[end + 1].kind == "blank" and not prefixed)
            if self._can_follow_head(pieces, after, heads + 1):
                return self._words(key + "/", prefixed), after
        for cut in range(len(key) - 1, key.rfind("/") if "/" in key else len(key), -1):
            # The suffix either follows the last letter or has changed its vowel.
            consonant, vowel = split_letter(key[cut])
            for stem, suffix in ((key[:cut], key[cut:]), (key[:cut] + consonant, vowel + key[cut + 1 :])):
                if stem in entries and not stem.endswith("/") and suffix in self._suffixes:
                    *words, last = self._words(stem, prefixed)
                    return [*words, self._wording.attach(last, self._suffixes[suffix])], end
        return None

    def _words(self, key: str, prefixed: bool) -> Words:
        alone, after_prefix = self._entries[key]
        return after_prefix if prefixed else alone

    def _can_follow_head(self, pieces: Sequence[Piece], at: int, heads: int) -> bool:
        """A lone letter shows an abbreviation that the table lacks, which is not to be guessed at."""
        if pieces[at].kind != "word":
            return False
        return len(pieces[at].text) > 1 or (heads < MOST_PARTS and self.match(pieces, at, heads) is not None)


def _chains(pieces: Sequence[Piece], at: int) -> list[list[int]]:
    """The positions of one, two and more words that separators, and perhaps blanks, hold together."""
    chains = [[at]]
    while len(chains) < MOST_PARTS and pieces[at + 1].text in SEPARATORS:
        at += 3 if pieces[at + 2].kind == "blank" else 2
        if pieces[at].kind != "word":
            break
        chains.append([*chains[-1], at])
    return chains

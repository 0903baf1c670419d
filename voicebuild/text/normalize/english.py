"""Writes English words in fidel, as an Amharic speaker says them."""

import re
from functools import lru_cache

from .dictionary import Dictionary
from .rules import LEAST_STEM, SPELLING_REACH, WORD_EDGE, Rules, Words
from .wording import Wording, fuse


class English:
    """Words come in small letters."""

    def __init__(self, rules: Rules, wording: Wording, dictionary: Dictionary) -> None:
        self._rules, self._wording, self._dictionary = rules, wording, dictionary
        self.listed = lru_cache(1024)(self._listed)

    def read(self, word: str) -> Words:
        return self.listed(word) or self.derived(word) or self.by_letters(word)

    def _listed(self, word: str) -> Words | None:
        """By terms.tsv, or else by the dictionary."""
        if own := self._rules.terms["latin_word"].get(word):
            return own
        phones = self._dictionary.phones(word)
        if phones is None:
            return None
        return self._by_phones(word, phones) if phones else self._wording.spell(word)

    def common(self, word: str) -> Words | None:
        """If it is listed in another form too, as the dictionary's many surnames are not."""
        if not (said := self.listed(word)):
            return None
        for ending in self._rules.terms.get("english_inflection", ()):
            stem = word.removesuffix("e") if ending[0] in "aeiou" else word
            if self.listed(stem + ending):
                return said
        return said if self._with_ending(word) else None

    def derived(self, word: str) -> Words | None:
        """As a listed word with affixes, or as two words written together."""
        if found := self._with_ending(word):
            return found
        for prefix, said in self._rules.terms.get("english_prefix", {}).items():
            if word.startswith(prefix) and (found := self._inflected(word[len(prefix) :])):
                return said + found
        for cut in range(len(word) - LEAST_STEM, LEAST_STEM - 1, -1):
            first, second = word[:cut], word[cut:]
            can_split = self._can_be_part(first) and self._can_be_part(second)
            if can_split and (head := self.listed(first)) and (rest := self._inflected(second)):
                return head + rest
        return None

    def _can_be_part(self, word: str) -> bool:
        """Nearly any three letters are some name in the dictionary."""
        return len(word) > LEAST_STEM or word in self._rules.terms.get("english_part", ())

    def _inflected(self, word: str) -> Words | None:
        return (self.listed(word) or self._with_ending(word)) if len(word) >= LEAST_STEM else None

    def _with_ending(self, word: str) -> Words | None:
        for ending, (said, *_) in self._rules.terms.get("english_ending", {}).items():
            stem = word.removesuffix(ending)
            if LEAST_STEM <= len(stem) < len(word) and (
                found := self.listed(stem) or self.listed(stem + "e")
            ):
                *words, last = found
                return [*words, fuse(last, said) or last + said]
        return None

    def _by_phones(self, word: str, phones: list[str]) -> Words | None:
        """By english_sounds.tsv. The spelling is followed alongside, since it colours the weak vowels."""
        said, rest = "", [WORD_EDGE, *phones, WORD_EDGE]
        while rest:
            for wanted, spelled, sound, passed in self._rules.english.get(rest[0].rstrip("012"), ()):
                if _begins(rest, wanted) and (not spelled or re.fullmatch(spelled, word)):
                    said = fuse(said, sound) or said + sound
                    rest, word = rest[len(wanted) :], _after(word, passed)
                    break
            else:
                return None
        return [said] if said else None

    def by_letters(self, word: str) -> Words:
        """By latin_sounds.tsv."""
        said, at = "", 0
        while at < len(word):
            for before, letters, after, sound in self._rules.latin.get(word[at], ()):
                if (
                    word.startswith(letters, at)
                    and (not before or re.fullmatch(before, word[:at]))
                    and (not after or re.fullmatch(after, word[at + len(letters) :]))
                ):
                    said = fuse(said, sound) or said + sound
                    at += len(letters)
                    break
            else:
                return self._wording.spell(word)
        return [said] if said else self._wording.spell(word)


def _begins(phones: list[str], wanted: list[str]) -> bool:
    """A wanted phone with no digit may have any stress."""
    return len(phones) >= len(wanted) and all(
        want in (phone, phone.rstrip("012")) for want, phone in zip(wanted, phones, strict=False)
    )


def _after(spelling: str, letters: str) -> str:
    """What follows the nearest run of these letters, or all of the spelling if there is none near."""
    for at, letter in enumerate(spelling[:SPELLING_REACH]):
        if letter in letters:
            return spelling[at:].lstrip(letters)
    return spelling

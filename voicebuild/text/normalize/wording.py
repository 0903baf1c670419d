"""Puts digits and signs into words, and attaches affixes to them."""

import re
import string
from itertools import pairwise

from .rules import FIDEL_ROW, GEMINATE, MARKS, NO_MARKS, ROMAN_VALUES, SIXTH_ORDER, VOWEL_ROW, Rules, Words

_SMALL_LATIN = re.compile(r"[a-z][a-z']*")
_ASCII_BUT_APOSTROPHE = re.compile(r"[ -&(-~]")
_FIRST_ORDER_VOWEL = "ኧ"  # the vowel row's own first letter, አ, is read as the fourth


def split_letter(letter: str) -> tuple[str, str]:
    """A letter's consonant and its vowel, each as a letter: ቱ is ት and ኡ."""
    order = ord(letter) % FIDEL_ROW
    vowel = _FIRST_ORDER_VOWEL if order == 0 else "ዋ" if order == FIDEL_ROW - 1 else chr(VOWEL_ROW + order)
    return chr(ord(letter) - order + SIXTH_ORDER), vowel


def fuse(word: str, suffix: str) -> str | None:
    """The two with the word's last consonant and the suffix's first vowel as one letter, if they are such."""
    stem = word.removesuffix(GEMINATE)
    if not stem or not _starts_with_vowel(suffix) or ord(stem[-1]) % FIDEL_ROW != SIXTH_ORDER:
        return None
    if ord(stem[-1]) < ord("ሀ") or ord(stem[-1]) >= ord("ፘ") or _starts_with_vowel(stem[-1]):
        return None
    order = 0 if suffix[0] == _FIRST_ORDER_VOWEL else ord(suffix[0]) - VOWEL_ROW
    return stem[:-1] + chr(ord(stem[-1]) - SIXTH_ORDER + order) + word[len(stem) :] + suffix[1:]


def _starts_with_vowel(text: str) -> bool:
    return bool(text) and 0 < ord(text[0]) - VOWEL_ROW < FIDEL_ROW


def roman_value(numeral: str) -> int:
    values = [ROMAN_VALUES.get(letter, 0) for letter in numeral.lower()]
    return sum(-value if value < after else value for value, after in pairwise([*values, 0]))


class Wording:
    def __init__(self, rules: Rules) -> None:
        self._rules = rules
        parts = (part for rows in rules.numbers.values() for _, reading in rows for part in reading)
        self.number_words = frozenset([*(p for p in parts if isinstance(p, str)), *self.spell(string.digits)])

    def is_word(self, text: str) -> bool:
        """Whether it is wholly fidel or wholly I-X, and so can be pronounced."""
        if text.isascii():
            return _SMALL_LATIN.fullmatch(text) is not None
        return text[0] in self._rules.letters and _ASCII_BUT_APOSTROPHE.search(text) is None

    def spell(self, text: str) -> Words:
        """Each character by its name."""
        names, unknown = self._rules.names, self._rules.terms["message"]["unknown"]
        return [
            word
            for character in text
            for word in names.get(character, [character] if character in self._rules.letters else unknown)
        ]

    def name(self, character: str, capitals: bool) -> Words:
        """What tells a character from all others. `capitals` announces a capital letter."""
        name = self._rules.spelling.get(character) or self.spell(character)
        return [*self.message("capital"), *name] if capitals and "A" <= character <= "Z" else name

    def message(self, name: str) -> Words:
        return self._rules.terms["message"].get(name, [])

    def number(self, style: str, digits: str) -> Words:
        significant = digits.lstrip("0")
        for shape, parts in self._rules.numbers[style]:
            if len(shape) == len(significant) and all(map(_digit_fits, shape, significant)):
                words = []
                for part in parts:
                    if isinstance(part, str):
                        words.append(part)
                        continue
                    start, count, part_style = part
                    if (some := significant[start : start + count]).strip("0"):
                        words += self.number(part_style, some)
                return words
        return self.spell(significant or "0")

    def attach(self, word: str, suffix: str) -> str:
        """The word with a suffix. A word without marks stays so, for the word lists to decide on."""
        whole = self._join(word, suffix)
        return whole if any(mark in word for mark in MARKS + "'") else whole.translate(NO_MARKS)

    def _join(self, word: str, suffix: str) -> str:
        fused = fuse(word, suffix)
        for end, start, together in self._rules.joins:
            if suffix.startswith(start) and (word.endswith(end) if end else fused is None):
                return word[: len(word) - len(end)] + together + suffix[len(start) :]
        return fused or word + suffix

    def suffix(self, written: str) -> str | None:
        """The suffix so written, also where it repeats the consonant before it, as in 14ቱ."""
        suffixes = self._rules.suffixes
        if written in suffixes or not written:
            return suffixes.get(written)
        consonant, vowel = split_letter(written[0])
        return suffixes.get(vowel + written[1:]) if consonant in self._rules.terms["echo"] else None


def _digit_fits(wanted: str, digit: str) -> bool:
    return wanted in (".", digit)

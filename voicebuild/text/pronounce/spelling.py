"""Words as they are written, in fidel or I-X, with their marks."""

import re
from typing import NamedTuple

from ...errors import InputError
from .grammar import BITS, GEMINATE, WITH_VOWEL, WITHOUT_VOWEL, Grammar
from .memo import Memo
from .symbols import APOSTROPHES, BREAK, LONG, NO_VOWEL, Symbols, split_names

GEMINATE_MARK, VOWEL_MARK, NO_VOWEL_MARK = "\u135f", "\u135e", "\u135d"
MARK_BITS = {
    GEMINATE_MARK: GEMINATE,
    VOWEL_MARK: WITH_VOWEL,
    NO_VOWEL_MARK: WITHOUT_VOWEL,
    **dict.fromkeys(APOSTROPHES, GEMINATE),
}
_ANY_MARK = re.compile(f"[{''.join(MARK_BITS)}]")


class Spelled(NamedTuple):
    marked: str
    symbols: str


def unmarked(word: str) -> str:
    return _ANY_MARK.sub("", word)


def geminates_only(marked: str) -> str:
    return marked.replace(VOWEL_MARK, "").replace(NO_VOWEL_MARK, "")


def split_marks(word: str) -> tuple[str, int]:
    """The letters alone, and their marks. A mark before the first letter means nothing."""
    marks = 0
    for removed, found in enumerate(_ANY_MARK.finditer(word)):
        if letters_before := found.start() - removed:
            marks |= MARK_BITS[found[0]] << BITS * (letters_before - 1)
    return unmarked(word), marks


def marked_letters(marks: int) -> list[tuple[int, int]]:
    """The index and the bits of each letter that has marks."""
    return [(index, int(digit)) for index, digit in enumerate(reversed(f"{marks:o}")) if digit != "0"]


class Script:
    def __init__(self, grammar: Grammar, symbols: Symbols) -> None:
        self._symbols = symbols
        self._sounds = {letter: symbols.encode(names) for letter, names in grammar.letters.items()}
        self._to_sounds = {ord(letter): sounds for letter, sounds in self._sounds.items()}
        self.letters = frozenset(self._sounds)
        self._vowel = symbols.codes[grammar.settings["vowel"]]
        self._can_be_long = set(symbols.encode(set(grammar.consonants) - set(grammar.always_short)))
        self._ix_names = [phone.name for phone in grammar.phones] + [*APOSTROPHES, BREAK]
        self._plans = Memo(marked_letters)
        self._with_marks = Memo(self._mark_letter)

    def is_plain(self, word: str) -> bool:
        """Whether the word is fidel with no marks."""
        return bool(word) and self.letters.issuperset(word)

    def key(self, spelling: str) -> str:
        """The symbols of unmarked fidel. Spellings that sound alike have the same key."""
        return spelling.translate(self._to_sounds)

    def spell(self, key: str) -> str:
        """A spelling that has this key, in the first letters of the table that give its sounds."""
        letters = {sounds: letter for letter, sounds in reversed(self._sounds.items())}
        spelling, start = "", 0
        while start < len(key):
            sounds = key[start : start + 2] if key[start : start + 2] in letters else key[start]
            spelling, start = spelling + letters.get(sounds, sounds), start + len(sounds)
        return spelling

    def apply_marks(self, spelling: str, marks: int) -> Spelled:
        """Marks that a letter cannot take are left out."""
        texts, sounds = list(spelling), list(map(self._sounds.__getitem__, spelling))
        for index, bits in self._plans[marks]:
            texts[index], sounds[index] = self._with_marks[spelling[index], bits]
        # After the last letter the mark only says that the word is marked, and must not hide its end.
        return Spelled("".join(texts), "".join(sounds).rstrip(NO_VOWEL))

    def is_bare(self, letter: str) -> bool:
        return len(self._sounds[letter]) == 1

    def can_be_long(self, letter: str) -> bool:
        return self._sounds[letter][0] in self._can_be_long

    def read_ix(self, word: str) -> Spelled | None:
        """An I-X word with its geminates doubled, and its symbols; None if it is not I-X."""
        names = split_names(word, self._ix_names)
        sounds: list[str] = []
        is_long = False
        for name in names or ():
            if name in APOSTROPHES:
                is_long = True
            elif name != BREAK:
                code = self._symbols.codes[name]
                if code in self._can_be_long and sounds[-1:] == [code]:
                    sounds[-1] = LONG + code
                else:
                    sounds.append(LONG + code if is_long and code in self._can_be_long else code)
                is_long = False
        doubled = "".join(self._symbols.names[sound[-1]] * len(sound) for sound in sounds)
        return Spelled(doubled, "".join(sounds)) if sounds else None

    def refusal(self, word: str) -> InputError:
        """Why a word is neither fidel nor I-X."""
        spelling = unmarked(word)
        if not spelling.strip(BREAK):
            return InputError(f"{word!r} has no letters.")
        if spelling.isascii():
            return InputError(f"{word!r} is neither fidel nor a string of I-X phones.")
        letter = next(letter for letter in spelling if letter not in self.letters)
        return InputError(f"{word!r} has the unknown letter {letter!r} (U+{ord(letter):04X}).")

    def _mark_letter(self, letter_and_bits: tuple[str, int]) -> tuple[str, str]:
        letter, bits = letter_and_bits
        text, sounds = letter, self._sounds[letter]
        if bits & GEMINATE and self.can_be_long(letter):
            text, sounds = text + GEMINATE_MARK, LONG + sounds
        if bits & WITH_VOWEL and self.is_bare(letter):
            text, sounds = text + VOWEL_MARK, sounds + self._vowel
        elif bits & WITHOUT_VOWEL:
            text, sounds = text + NO_VOWEL_MARK, sounds + NO_VOWEL * self.is_bare(letter)
        return text, sounds

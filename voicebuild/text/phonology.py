"""From a word's symbols to its stressed syllables, by the rule tables."""

from collections.abc import Iterator
from operator import getitem
from typing import NamedTuple

from ..utterance import Syllable
from .grammar import STAGES, Grammar, Rule
from .memo import Memo
from .rewriting import Rewriter
from .symbols import BREAK, HEAVY, LIGHT, LONG, NO_VOWEL, STRESSED, Symbols

LONGEST_PIECE = 200  # symbols; a longer word is said in pieces, since Festival's stack is shallow


class Step(NamedTuple):
    stage: str
    rules: list[Rule]
    result: str


class Phonology:
    def __init__(self, grammar: Grammar, symbols: Symbols) -> None:
        self._symbols = symbols
        self._vowels = {phone.name for phone in grammar.phones if phone.is_vowel}
        sonority = {phone.name: phone.sonority for phone in grammar.phones}
        self._stages = {stage: Rewriter(grammar.chosen_rules(stage), symbols, sonority) for stage in STAGES}
        self._fidel, self._onsets, self._epenthesis, self._split, self._rounding, self._stress = (
            self._stages[stage].apply for stage in STAGES
        )
        self._both_stresses = Memo(self._make_syllables)
        self._weights = Memo(self._weight)
        self._stresses = Memo(self._stress_pattern)

    def syllables(self, word: str, is_fidel: bool = True) -> tuple[Syllable, ...]:
        if len(word) > LONGEST_PIECE:
            return tuple(syllable for piece in _pieces(word) for syllable in self.syllables(piece, is_fidel))
        word = self._epenthesis(self._onsets(self._fidel(word) if is_fidel else word)).replace(NO_VOWEL, "")
        parts = _parts(self._rounding(self._split(word)))
        stresses = self._stresses["".join(map(self._weights.__getitem__, parts))]
        return tuple(map(getitem, map(self._both_stresses.__getitem__, parts), stresses))

    def steps(self, word: str, is_fidel: bool) -> Iterator[Step]:
        """The rules that `syllables` applies, table by table."""
        for piece in _pieces(word):
            for stage, rewriter in self._stages.items():
                if stage == "fidel" and not is_fidel:
                    continue
                if stage == "syllables":
                    piece = piece.replace(NO_VOWEL, "")
                elif stage == "stress":
                    piece = "".join(self._weights[part] for part in _parts(piece))
                rules, piece = rewriter.fired(piece), rewriter.apply(piece)
                yield Step(stage, rules, " ".join(self._symbols.decode(piece)))

    def _make_syllables(self, part: str) -> tuple[Syllable, Syllable]:
        phones = tuple(self._symbols.decode(part))
        return Syllable(phones, False), Syllable(phones, True)

    def _weight(self, part: str) -> str:
        return LIGHT if self._symbols.names[part[-1]] in self._vowels else HEAVY

    def _stress_pattern(self, weights: str) -> list[bool]:
        return [weight == STRESSED for weight in self._stress(weights)]


def _pieces(word: str) -> list[str]:
    return [word[start : start + LONGEST_PIECE] for start in range(0, len(word), LONGEST_PIECE)]


def _parts(word: str) -> list[str]:
    """The syllables, with the first half of each geminate spelled as its consonant."""
    while LONG in word:
        before, _, after = word.rpartition(LONG)
        word = before + after.lstrip(BREAK)[:1] + after
    parts = word.split(BREAK)
    return [part for part in parts if part] if "" in parts else parts

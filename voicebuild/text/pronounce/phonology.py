"""From a word's symbols to its stressed syllables, by the rule tables."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import chain
from operator import itemgetter
from typing import NamedTuple

from ...utterance import Syllable
from .grammar import STAGES, Grammar, Rule
from .memo import Memo
from .rewrite_rules import Rewriter
from .symbols import BREAK, HEAVY, LIGHT, LONG, NO_VOWEL, STRESSED, Symbols

LONGEST_PIECE = 200  # symbols; a longer word is said in pieces, since Festival's stack is shallow
_GEMINATE = re.compile(f"{LONG}[{BREAK}{LONG}]*[^{BREAK}{LONG}\\n]")


class Step(NamedTuple):
    stage: str
    rules: list[Rule]
    result: str


class _Forms(NamedTuple):
    unstressed: Syllable
    stressed: Syllable
    weight: str  # empty if the rules have left the syllable no phones


class Phonology:
    def __init__(self, grammar: Grammar, symbols: Symbols) -> None:
        self._symbols = symbols
        self._vowels = {phone.name for phone in grammar.phones if phone.is_vowel}
        sonority = {phone.name: phone.sonority for phone in grammar.phones}
        self._stages = {stage: Rewriter(grammar.chosen_rules(stage), symbols, sonority) for stage in STAGES}
        self._fidel, self._onsets, self._epenthesis, self._split, self._rounding, self._stress = (
            self._stages[stage].apply for stage in STAGES
        )
        self._forms = Memo(self._forms_of)
        self._choosers = Memo(self._chooser)

    def syllables(self, words: Sequence[str], is_fidel: bool = True) -> list[tuple[Syllable, ...]]:
        """Each word's syllables. The rules run over all the words at once, which is much faster."""
        if not words:
            return []
        if max(map(len, words)) > LONGEST_PIECE:
            return [tuple(chain(*self.syllables(_pieces(word), is_fidel))) for word in words]
        text = "\n".join(words)
        text = self._epenthesis(self._onsets(self._fidel(text) if is_fidel else text)).replace(NO_VOWEL, "")
        forms, choosers = self._forms.__getitem__, self._choosers
        found = []
        for word in _spelled_out(self._rounding(self._split(text))).split("\n"):
            unstressed, stressed, weights = zip(*map(forms, word.split(BREAK)), strict=True)
            found.append(choosers[weights](unstressed + stressed))
        return found

    def steps(self, word: str, is_fidel: bool) -> Iterator[Step]:
        """The rules that `syllables` applies, table by table."""
        for piece in _pieces(word):
            for stage, rewriter in self._stages.items():
                if stage == "fidel" and not is_fidel:
                    continue
                if stage == "syllables":
                    piece = piece.replace(NO_VOWEL, "")
                elif stage == "stress":
                    piece = "".join(self._forms[part].weight for part in _spelled_out(piece).split(BREAK))
                rules, piece = rewriter.fired(piece), rewriter.apply(piece)
                yield Step(stage, rules, " ".join(self._symbols.decode(piece)))

    def _forms_of(self, part: str) -> _Forms:
        phones = tuple(self._symbols.decode(part))
        weight = "" if not phones else LIGHT if phones[-1] in self._vowels else HEAVY
        return _Forms(Syllable(phones, False), Syllable(phones, True), weight)

    def _chooser(self, weights: tuple[str, ...]) -> Callable[[tuple[Syllable, ...]], tuple[Syllable, ...]]:
        """Takes each syllable from the unstressed ones, or from the stressed ones that follow them."""
        present = [index for index, weight in enumerate(weights) if weight]
        marked = self._stress("".join(weights))
        places = [
            index + len(weights) * (mark == STRESSED) for index, mark in zip(present, marked, strict=True)
        ]
        return itemgetter(*places) if len(places) > 1 else lambda forms: tuple(forms[i] for i in places)


def _pieces(word: str) -> list[str]:
    return [word[start : start + LONGEST_PIECE] for start in range(0, len(word), LONGEST_PIECE)]


def _spelled_out(text: str) -> str:
    """With the first half of each geminate spelled as the consonant that follows."""
    for geminate in sorted(set(_GEMINATE.findall(text)), key=len, reverse=True):
        text = text.replace(geminate, geminate.replace(LONG, geminate[-1]))
    return text.replace(LONG, "")

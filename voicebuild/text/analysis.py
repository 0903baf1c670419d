"""Guesses the geminates of a word that is in no list, as prefixes, a stem and suffixes.

Every part has a cost, and the cheapest reading wins. festvox_templates/lexicon.scm does the same.
"""

from collections.abc import Mapping
from typing import NamedTuple

from .affixes import AffixFinder, Run
from .grammar import ALL_GEMINATES, BITS, END, START, Grammar, Pattern, Stem
from .memo import Memo
from .symbols import Symbols
from .wordlists import ANY_TYPE, SOURCE_BITS

LONGEST_WORD = 30  # letters; nothing longer is a word of the language
NEVER = 1000  # a cost that no reading may reach
ROUNDED = "w"  # ends the name of a root that has a rounded radical


class Reading(NamedTuple):
    cost: int
    marks: int
    prefixes: Run
    stem: str
    basis: Pattern | Stem
    root: str
    suffixes: Run


class Analyser:
    def __init__(self, grammar: Grammar, symbols: Symbols) -> None:
        self._patterns = grammar.patterns
        self._type_costs = grammar.type_costs
        self._plain = {symbols.codes[a]: symbols.codes[b] for a, b in grammar.plain_radicals.items()}
        forms = {affix.inner for affix in grammar.prefixes} & {affix.inner for affix in grammar.suffixes}
        self._form_bits = {form: 1 << index for index, form in enumerate(sorted(forms))}
        consonants = symbols.encode(grammar.consonants)
        self._to_shape = {ord(symbols.codes[name]): shape for name, shape in grammar.shapes.items()}
        self._rounded = set(symbols.encode(grammar.rounded))
        self._prefixes = AffixFinder(
            grammar.prefixes, START, self._form_bits, symbols, consonants, backwards=False
        )
        self._suffixes = AffixFinder(
            grammar.suffixes, END, self._form_bits, symbols, consonants, backwards=True
        )
        self._stems = [(stem, symbols.encode(stem.lost_vowel.split())) for stem in grammar.stems]
        self._plain_stems = Memo(self._stems_for)
        self._verb_stems = Memo(self._patterns_for)

    def read(
        self, key: str, words: Mapping[str, int], roots: Mapping[str, str], geminates: int | None = None
    ) -> Reading | None:
        """The cheapest reading. With `geminates`, the cheapest as a verb with just those geminates."""
        shape = key.translate(self._to_shape)
        size, letters = len(key), shape.count("C")
        if letters > LONGEST_WORD:
            return None
        best, best_cost, best_marks = None, NEVER, -1
        endings = self._suffixes.cuts(reversed(key))
        for start, letters_before, forms_before, before in self._prefixes.cuts(key):
            for length, letters_after, forms_after, after in endings:
                forms = forms_before & forms_after
                end = size - length
                if end <= start:
                    break
                if not forms:
                    continue
                stem, last_letter = key[start:end], letters - letters_after - 1
                if last_letter < 0:
                    break
                found: list[tuple[int, int, Pattern | Stem, str]] = []
                if geminates is None:
                    for plain, vowel in self._plain_stems[forms, last_letter + 1 - letters_before]:
                        if not plain.listed:
                            found.append((plain.cost, 0, plain, ""))
                        elif (entry := words.get(stem + vowel)) is not None:
                            found.append((plain.cost, entry >> SOURCE_BITS, plain, ""))
                if shape[start:end] in self._patterns:
                    for lead, pattern in self._verb_stems[forms, shape[start:end]]:
                        if not stem.startswith(lead) or pattern.stem.format(*stem) != stem:
                            continue
                        if pattern.before_vowel and shape[end : end + 1] in "C":
                            continue
                        last = stem[pattern.last_radical]
                        root = pattern.root.format(*stem) + self._plain.get(last, last)
                        if not self._rounded.isdisjoint(stem):
                            root += ROUNDED
                        found.append((self._cost(pattern, roots.get(root)), pattern.marks, pattern, root))
                for cost, marks, basis, root in found:
                    prefixes, suffixes = before[basis.form], after[basis.form]
                    cost += prefixes.cost + suffixes.cost
                    if cost > best_cost:
                        continue
                    marks = prefixes.marks | marks << BITS * letters_before
                    marks |= suffixes.marks << BITS * last_letter
                    if geminates is not None and marks & ALL_GEMINATES != geminates:
                        continue
                    if cost < best_cost or marks < best_marks:
                        best_cost, best_marks = cost, marks
                        best = (cost, marks, prefixes, stem, basis, root, suffixes)
        return None if best is None else Reading(*best)

    def _cost(self, pattern: Pattern, known_type: str | None) -> int:
        extra = self._type_costs.get(pattern.verb_type[:1], 0)
        if known_type == ANY_TYPE:
            return pattern.cost + extra
        if known_type and (not pattern.verb_type or not set(known_type).isdisjoint(pattern.verb_type)):
            return pattern.cost
        return pattern.unseen_cost + extra

    def _stems_for(self, forms_and_letters: tuple[int, int]) -> list[tuple[Stem, str]]:
        forms, letters = forms_and_letters
        cheapest: dict[tuple[str, bool, str], tuple[Stem, str]] = {}
        for stem, vowel in sorted(self._stems, key=lambda pair: -pair[0].cost):
            if self._form_bits.get(stem.form, 0) & forms and letters >= stem.least_letters:
                cheapest[stem.form, stem.listed, vowel] = stem, vowel
        return list(cheapest.values())

    def _patterns_for(self, forms_and_shape: tuple[int, str]) -> list[tuple[str, Pattern]]:
        forms, shape = forms_and_shape
        patterns = (Pattern(*fields) for fields in self._patterns[shape])
        return [(p.stem.partition("{")[0], p) for p in patterns if self._form_bits.get(p.form, 0) & forms]

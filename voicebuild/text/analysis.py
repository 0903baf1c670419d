"""Guesses the geminates of a word that is in no list, as prefixes, a stem and suffixes.

Every part has a cost, and the cheapest reading wins. festvox_templates/lexicon.scm does the same.
"""

from collections.abc import Mapping
from functools import partial
from operator import itemgetter
from typing import Any, NamedTuple

from .affixes import AffixFinder, Run
from .grammar import ALL_GEMINATES, BITS, END, START, Grammar, Pattern, Stem
from .memo import Memo
from .symbols import Symbols
from .wordlists import ANY_TYPE, SOURCE_BITS

LONGEST_WORD = 30  # letters; nothing longer is a word of the language
NEVER = 1000  # a cost that no reading may reach
ROUNDED = "w"  # ends the name of a root that has a rounded radical

# The least cost, the form, a Stem's lost vowel or a Pattern's first symbols, and that Stem or Pattern.
_Basis = tuple[int, str, str, Any]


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
        dearest_first = sorted(grammar.stems, key=lambda stem: -stem.cost)
        self._stems = [(stem, symbols.encode(stem.lost_vowel.split())) for stem in dearest_first]
        self._bases: Memo[int, Memo[str | int, list[_Basis]]] = Memo(
            lambda forms: Memo(partial(self._bases_for, forms))
        )
        self._verb_stems = Memo(self._patterns_for)

    def read(
        self,
        key: str,
        words: Mapping[str, int],
        roots: Mapping[str, str],
        geminates: int | None = None,
        below: int = NEVER,
    ) -> Reading | None:
        """The cheapest reading `below` a cost. With `geminates`, only as a verb whose stem has those."""
        # This runs for most words of any text, so each test comes before the work that it may save.
        shape = key.translate(self._to_shape)
        size, letters = len(key), shape.count("C")
        if letters > LONGEST_WORD:
            return None
        best, best_cost, best_marks = None, below, -1
        endings = self._suffixes.cuts(reversed(key))
        for start, letters_before, forms_before, least_before, before in self._prefixes.cuts(key):
            for length, letters_after, forms_after, least_after, after in endings:
                forms, end = forms_before & forms_after, size - length
                if not forms or end <= start or letters_after >= letters:
                    continue
                stem, least = key[start:end], least_before + least_after
                kind: str | int = shape[start:end]
                if kind not in self._patterns:
                    kind = letters - letters_after - letters_before
                for cost, form, text, basis in self._bases[forms][kind]:
                    if cost + least > best_cost:
                        break
                    if basis.__class__ is Stem:
                        entry = words.get(stem + text) if basis.listed else 0
                        if entry is None or geminates is not None:
                            continue
                        marks, root = entry >> SOURCE_BITS, ""
                    else:
                        if not stem.startswith(text) or basis.stem.format(*stem) != stem:
                            continue
                        if basis.not_before and shape[end : end + 1] in basis.not_before:
                            continue
                        last = stem[basis.last_radical]
                        marks, root = basis.marks, basis.root.format(*stem) + self._plain.get(last, last)
                        if not self._rounded.isdisjoint(stem):
                            root += ROUNDED
                        cost = self._cost(basis, roots.get(root))
                    prefixes, suffixes = before[form], after[form]
                    cost += prefixes.cost + suffixes.cost
                    if cost > best_cost:
                        continue
                    if geminates is not None:
                        # Only the stem need agree, since lists often leave out the affixes' geminates.
                        in_stem = (1 << BITS * (letters - letters_after)) - 1
                        if (geminates & in_stem) >> BITS * letters_before != marks & ALL_GEMINATES:
                            continue
                    marks = prefixes.marks | marks << BITS * letters_before
                    marks |= suffixes.marks << BITS * (letters - letters_after - 1)
                    if cost < best_cost or marks < best_marks:
                        best_cost, best_marks = cost, marks
                        best = (cost, marks, prefixes, stem, basis, root, suffixes)
        return None if best is None else Reading._make(best)

    def _cost(self, pattern: Pattern, known_type: str | None) -> int:
        extra = self._type_costs.get(pattern.verb_type[:1], 0)
        if known_type == ANY_TYPE:
            return pattern.cost + extra
        if known_type and (not pattern.verb_type or not set(known_type).isdisjoint(pattern.verb_type)):
            return pattern.cost
        return pattern.unseen_cost + extra

    def _bases_for(self, forms: int, kind: str | int) -> list[_Basis]:
        """What a stem may be, cheapest first, given its shape if a verb has it, and otherwise its letters."""
        shape, letters = (kind, kind.count("C")) if isinstance(kind, str) else ("", kind)
        cheapest: dict[tuple[str, bool, str], _Basis] = {}
        for stem, vowel in self._stems:
            if self._form_bits.get(stem.form, 0) & forms and letters >= stem.least_letters:
                cheapest[stem.form, stem.listed, vowel] = (stem.cost, stem.form, vowel, stem)
        bases = [
            *cheapest.values(),
            *[b for b in self._verb_stems[shape] if self._form_bits.get(b[1], 0) & forms],
        ]
        return sorted(bases, key=itemgetter(0))

    def _patterns_for(self, shape: str) -> list[_Basis]:
        bonus = min([0, *self._type_costs.values()])
        patterns = (Pattern(*fields) for fields in self._patterns.get(shape, ()))
        return [(min(p.cost, p.unseen_cost) + bonus, p.form, p.stem.partition("{")[0], p) for p in patterns]

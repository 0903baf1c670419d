"""Guesses the geminates of a word that is in no list, as prefixes, a stem and suffixes.

Every part has a cost, and the cheapest reading wins. lexicon.scm.j2 does the same.
Most words of any text come here, so the loops are flat, and each test comes before the work it may save.
"""

from collections.abc import Mapping
from functools import partial
from operator import itemgetter
from typing import NamedTuple

from .affixes import AffixFinder, Cut, Run
from .grammar import ALL_GEMINATES, BITS, END, START, Grammar, Pattern, Stem
from .memo import Memo
from .symbols import Symbols
from .wordlists import ANY_TYPE, SOURCE_BITS

LONGEST_WORD = 30  # letters; nothing longer is a word of the language
NEVER = 1000  # a cost that no reading may reach
ROUNDED = "w"  # ends the name of a root that has a rounded radical

# A stem's marks, its Pattern or Stem, its root, and the cuts before and after it.
_Find = tuple[int, Pattern | Stem, str, Cut, Cut]
# Its least cost, its form, its first symbols, its cost by the root's known types, itself.
_VerbStem = tuple[int, str, str, Mapping[str | None, int], Pattern]
# Its cost, its form, its lost vowel, itself.
_PlainStem = tuple[int, str, str, Stem]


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
        self._grammar, self._symbols = grammar, symbols
        self._plain = {symbols.codes[a]: symbols.codes[b] for a, b in grammar.plain_radicals.items()}
        self._to_shape = {ord(symbols.codes[name]): shape for name, shape in grammar.shapes.items()}
        self._rounded = set(symbols.encode(grammar.rounded))
        forms = {affix.inner for affix in grammar.prefixes} & {affix.inner for affix in grammar.suffixes}
        self._bits = bits = {form: 1 << index for index, form in enumerate(sorted(forms))}
        consonants = symbols.encode(grammar.consonants)
        self._prefixes = AffixFinder(grammar.prefixes, START, bits, symbols, consonants, backwards=False)
        self._suffixes = AffixFinder(grammar.suffixes, END, bits, symbols, consonants, backwards=True)
        self._listed_forms = sum({bits.get(stem.form, 0) for stem in grammar.stems if stem.listed})
        self._listed_stems = Memo(partial(self._plain_stems, True))
        self._unknown_stems = Memo(partial(self._plain_stems, False))
        self._least_unknown = min([stem.cost for stem in grammar.stems if not stem.listed], default=NEVER)
        self._stems_by_shape = Memo(self._verb_stems_of_shape)
        self._verb_stems = Memo(self._verb_stems_of_forms)

    def guess(self, key: str, words: Mapping[str, int], roots: Mapping[str, str]) -> int:
        """The marks of the cheapest reading. Of equally cheap ones, the least."""
        _, letters, finds = self._cheapest(key, words, roots, None, NEVER)
        if len(finds) == 1:
            return _marks(letters, finds[0])
        return min([_marks(letters, find) for find in finds], default=0)

    def read(
        self,
        key: str,
        words: Mapping[str, int],
        roots: Mapping[str, str],
        geminates: int | None = None,
        limit: int = NEVER,
    ) -> Reading | None:
        """The cheapest reading within a cost. With `geminates`, only as a verb whose stem has those."""
        cost, letters, finds = self._cheapest(key, words, roots, geminates, limit + 1)
        if not finds:
            return None
        find = min(finds, key=partial(_marks, letters)) if len(finds) > 1 else finds[0]
        _, basis, root, before, after = find
        prefixes, stem, suffixes = (
            before[5][basis.form],
            key[before[0] : len(key) - after[0]],
            after[5][basis.form],
        )
        return Reading(cost, _marks(letters, find), prefixes, stem, basis, root, suffixes)

    def _cheapest(
        self, key: str, words: Mapping[str, int], roots: Mapping[str, str], geminates: int | None, below: int
    ) -> tuple[int, int, list[_Find]]:
        """The least cost, the word's number of letters, and the readings that have that cost."""
        shape = key.translate(self._to_shape)
        size, letters = len(key), shape.count("C")
        best = below - 1
        finds: list[_Find] = []
        if letters > LONGEST_WORD:
            return best, letters, finds
        starts, endings = self._prefixes.cuts(key), self._suffixes.cuts(reversed(key))
        shapes = self._grammar.patterns
        listed_forms = self._listed_forms if geminates is None else 0
        for before in starts:
            start, letters_before, forms_before, least_before, costs_before, _ = before
            for after in endings:
                length, letters_after, forms_after, least_after, costs_after, _ = after
                forms = forms_before & forms_after
                if not forms:
                    continue
                end = size - length
                if forms & listed_forms:
                    stem_letters = letters - letters_before - letters_after
                    for cost, form, vowel, row in self._listed_stems[stem_letters, forms & listed_forms]:
                        if (entry := words.get(key[start:end] + vowel)) is not None:
                            cost += costs_before[form] + costs_after[form]
                            if cost <= best:
                                if cost < best:
                                    best, finds = cost, []
                                finds.append((entry >> SOURCE_BITS, row, "", before, after))
                if shape[start:end] not in shapes:
                    continue
                stem, least = key[start:end], least_before + least_after
                for cost, form, lead, costs, pattern in self._verb_stems[shape[start:end], forms]:
                    if cost + least > best:
                        break
                    around = costs_before[form] + costs_after[form]
                    if cost + around > best or not stem.startswith(lead):
                        continue
                    _, template, root, last, _, not_before, marks, _, _, _, _ = pattern
                    if (not_before and shape[end : end + 1] in not_before) or template.format(*stem) != stem:
                        continue
                    if geminates is not None:
                        # Only the stem need agree, since lists often leave out the affixes' geminates.
                        in_stem = (1 << BITS * (letters - letters_after)) - 1
                        if (geminates & in_stem) >> BITS * letters_before != marks & ALL_GEMINATES:
                            continue
                    root = root.format(*stem) + self._plain.get(stem[last], stem[last])
                    if not self._rounded.isdisjoint(stem):
                        root += ROUNDED
                    cost = costs[roots.get(root)] + around
                    if cost <= best:
                        if cost < best:
                            best, finds = cost, []
                        finds.append((marks, pattern, root, before, after))
        if geminates is None:
            return self._with_unknown_stems(starts, endings, letters, best, finds)
        return best, letters, finds

    def _with_unknown_stems(
        self, starts: list[Cut], endings: list[Cut], letters: int, best: int, finds: list[_Find]
    ) -> tuple[int, int, list[_Find]]:
        for before in starts:
            room = best - self._least_unknown - before[3]
            for after in endings:
                if after[3] <= room and (forms := before[2] & after[2]):
                    for cost, form, _, row in self._unknown_stems[letters - before[1] - after[1], forms]:
                        if (cost := cost + before[4][form] + after[4][form]) <= best:
                            if cost < best:
                                best, finds = cost, []
                            finds.append((0, row, "", before, after))
        return best, letters, finds

    def _plain_stems(self, listed: bool, letters_and_forms: tuple[int, int]) -> list[_PlainStem]:
        letters, forms = letters_and_forms
        cheapest = {}
        for row in sorted(self._grammar.stems, key=lambda row: -row.cost):
            if row.listed == listed and letters >= row.least_letters and self._bits.get(row.form, 0) & forms:
                vowel = self._symbols.encode(row.lost_vowel.split())
                cheapest[row.form, vowel] = (row.cost, row.form, vowel, row)
        return list(cheapest.values())

    def _verb_stems_of_forms(self, shape_and_forms: tuple[str, int]) -> list[_VerbStem]:
        shape, forms = shape_and_forms
        return [stem for stem in self._stems_by_shape[shape] if self._bits.get(stem[1], 0) & forms]

    def _verb_stems_of_shape(self, shape: str) -> list[_VerbStem]:
        bonus = min([0, *self._grammar.type_costs.values()])
        stems = []
        for pattern in map(Pattern._make, self._grammar.patterns[shape]):
            least, lead = min(pattern.cost, pattern.unseen_cost) + bonus, pattern.stem.partition("{")[0]
            costs = Memo(partial(self._cost, pattern))
            stems.append((least, pattern.form, lead, costs, pattern))
        return sorted(stems, key=itemgetter(0))

    def _cost(self, pattern: Pattern, known_type: str | None) -> int:
        extra = self._grammar.type_costs.get(pattern.verb_type[:1], 0)
        if known_type == ANY_TYPE:
            return pattern.cost + extra
        if known_type and (not pattern.verb_type or not set(known_type).isdisjoint(pattern.verb_type)):
            return pattern.cost
        return pattern.unseen_cost + extra


def _marks(letters: int, find: _Find) -> int:
    marks, basis, _, before, after = find
    form = basis.form
    return (
        before[5][form][1] | marks << BITS * before[1] | after[5][form][1] << BITS * (letters - after[1] - 1)
    )

"""Guesses the geminates of a word that is in no list, as prefixes, a stem and suffixes.

Every part has a cost, and the cheapest reading wins. lexicon.scm.j2 does the same.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from .affixes import AffixFinder, Cut, Run
from .grammar import ALL_GEMINATES, BITS, END, START, Grammar, Pattern, Stem
from .memo import Memo
from .symbols import Symbols
from .wordlists import ANY_TYPE, WordLists

LONGEST_WORD = 30  # letters; nothing longer is a word of the language
NEVER = 1000  # a cost that no reading may reach
ROUNDED = "w"  # ends the name of a root that has a rounded radical


class Split(NamedTuple):
    """A word cut into prefixes, a stem and suffixes."""

    before: Cut
    after: Cut
    forms: frozenset[str]  # those that both cuts allow
    stem: str
    letters: int  # in the stem
    shape: str  # of the stem, in the terms of Grammar.shapes
    next_shape: str  # of the symbol after the stem; empty at the word's end


class Reading(NamedTuple):
    split: Split
    basis: Pattern | Stem
    cost: int  # of the stem and the affixes together
    stem_marks: int
    is_known: bool  # a list has the stem, or the root with this type; never an irregular verb
    root: str = ""

    @property
    def prefixes(self) -> Run:
        return self.split.before.runs[self.basis.form]

    @property
    def suffixes(self) -> Run:
        return self.split.after.runs[self.basis.form]

    @property
    def marks(self) -> int:
        first_letter = self.split.before.letters
        last_letter = first_letter + self.split.letters - 1
        return (
            self.prefixes.marks
            | self.stem_marks << BITS * first_letter
            | self.suffixes.marks << BITS * last_letter
        )


def cheapest(readings: Iterable[Reading]) -> Reading | None:
    """Of equally cheap readings, the one with the least marks."""
    best = None
    for reading in readings:
        if (
            best is None
            or reading.cost < best.cost
            or (reading.cost == best.cost and reading.marks < best.marks)
        ):
            best = reading
    return best if best and best.cost < NEVER else None


class Analyser:
    def __init__(self, grammar: Grammar, symbols: Symbols) -> None:
        self._grammar, self._symbols = grammar, symbols
        self._plain = {symbols.codes[a]: symbols.codes[b] for a, b in grammar.plain_radicals.items()}
        self._to_shape = {ord(symbols.codes[name]): shape for name, shape in grammar.shapes.items()}
        self._rounded = set(symbols.encode(grammar.rounded))
        forms = {affix.inner for affix in grammar.prefixes} & {affix.inner for affix in grammar.suffixes}
        consonants = symbols.encode(grammar.consonants)
        self._prefixes = AffixFinder(grammar.prefixes, START, forms, symbols, consonants, backwards=False)
        self._suffixes = AffixFinder(grammar.suffixes, END, forms, symbols, consonants, backwards=True)
        self._stems_in = Memo(self._plain_stems)
        self._patterns_in = Memo(self._verb_stems)

    def read(self, key: str, lists: WordLists) -> Reading | None:
        splits = list(self._splits(key))
        return cheapest([*self._as_verbs(splits, lists), *self._as_plain_stems(splits, lists)])

    def verb_readings(self, key: str, lists: WordLists) -> Iterator[Reading]:
        return self._as_verbs(self._splits(key), lists)

    def read_marked_verb(self, key: str, marks: int, lists: WordLists) -> Reading | None:
        """Only the stem's geminates need agree with `marks`, since lists often leave out the affixes'."""

        def agrees(reading: Reading) -> bool:
            in_stem = ALL_GEMINATES & (1 << BITS * reading.split.letters) - 1
            return marks >> BITS * reading.split.before.letters & in_stem == reading.stem_marks & in_stem

        return cheapest(filter(agrees, self.verb_readings(key, lists)))

    def _splits(self, key: str) -> Iterator[Split]:
        shape = key.translate(self._to_shape)
        letters = shape.count("C")
        if letters > LONGEST_WORD:
            return
        endings = self._suffixes.cuts(reversed(key))
        for before in self._prefixes.cuts(key):
            for after in endings:
                start, end = before.symbols, len(key) - after.symbols
                if start < end and after.letters < letters and (forms := before.forms & after.forms):
                    inside = letters - before.letters - after.letters
                    yield Split(
                        before, after, forms, key[start:end], inside, shape[start:end], shape[end : end + 1]
                    )

    def _as_plain_stems(self, splits: Iterable[Split], lists: WordLists) -> Iterator[Reading]:
        for split in splits:
            for row, lost_vowel in self._stems_in[split.letters, split.forms]:
                marks = lists.marks_of(split.stem + lost_vowel) if row.listed else 0
                if marks is not None:
                    yield Reading(split, row, row.cost + _affix_cost(split, row.form), marks, row.listed)

    def _plain_stems(self, letters_and_forms: tuple[int, frozenset[str]]) -> list[tuple[Stem, str]]:
        """The cheapest row of each kind, listed ones first, with the code of its lost vowel."""
        letters, forms = letters_and_forms
        rows: dict[tuple[bool, str, str], Stem] = {}
        for row in sorted(self._grammar.stems, key=lambda row: (not row.listed, row.cost)):
            if row.form in forms and letters >= row.least_letters:
                rows.setdefault((row.listed, row.form, row.lost_vowel), row)
        return [(row, self._symbols.encode(row.lost_vowel.split())) for row in rows.values()]

    def _as_verbs(self, splits: Iterable[Split], lists: WordLists) -> Iterator[Reading]:
        for split in splits:
            for pattern in self._patterns_in[split.shape, split.forms]:
                if _fits(pattern, split):
                    root = self._root(pattern, split.stem)
                    cost, is_known = self._verb_cost(pattern, lists.roots.get(root))
                    cost += _affix_cost(split, pattern.form)
                    yield Reading(split, pattern, cost, pattern.marks, is_known, root)

    def _verb_stems(self, shape_and_forms: tuple[str, frozenset[str]]) -> list[Pattern]:
        """The likeliest first, since it gives the root where readings tie."""
        shape, forms = shape_and_forms
        patterns = [pattern for pattern in self._grammar.patterns.get(shape, ()) if pattern.form in forms]
        return sorted(patterns, key=lambda pattern: min(pattern.cost, pattern.unseen_cost))

    def _root(self, pattern: Pattern, stem: str) -> str:
        last = stem[pattern.last_radical]
        rounding = "" if self._rounded.isdisjoint(stem) else ROUNDED
        return pattern.root.format(*stem) + self._plain.get(last, last) + rounding

    def _verb_cost(self, pattern: Pattern, known_types: str | None) -> tuple[int, bool]:
        """The stem's cost, and whether the lists allow its root this stem."""
        doubt = self._grammar.type_costs.get(pattern.verb_type[:1], 0)
        if known_types == ANY_TYPE:
            return pattern.cost + doubt, True
        if known_types and (not pattern.verb_type or not set(known_types).isdisjoint(pattern.verb_type)):
            return pattern.cost, True
        return pattern.unseen_cost + doubt, False


def _fits(pattern: Pattern, split: Split) -> bool:
    if pattern.not_before and split.next_shape in pattern.not_before:
        return False
    return pattern.stem.format(*split.stem) == split.stem


def _affix_cost(split: Split, form: str) -> int:
    return split.before.runs[form].cost + split.after.runs[form].cost

"""Finds every run of affixes at one edge of a word.

The affix table is a small automaton. Its runs are too many to list, so they are gathered in a trie that
grows as words arrive, and each later word costs one dictionary look-up per symbol.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from .grammar import BITS, Affix
from .symbols import Symbols


class Run(NamedTuple):
    """The cheapest affixes that reach one state. Equal costs are decided by the marks."""

    cost: int
    marks: int
    affixes: tuple[Affix, ...]


class Cut(NamedTuple):
    """A place where a stem can begin or end."""

    symbols: int  # from the word's edge
    letters: int
    forms: int  # the bits of the forms in `runs`
    least_cost: int
    runs: dict[str, Run]


# An affix that is being read: its symbols still to come, the affix, and the run that it ends.
_Pending = tuple[str, Affix, Run]


class _Node:
    __slots__ = ("children", "cuts", "depth", "letters", "pending")

    def __init__(self, depth: int, letters: int, cuts: list[Cut], pending: list[_Pending]) -> None:
        self.depth, self.letters, self.cuts, self.pending = depth, letters, cuts, pending
        self.children: dict[str, _Node] = {}


class AffixFinder:
    def __init__(
        self,
        affixes: Sequence[Affix],
        edge: str,
        form_bits: Mapping[str, int],
        symbols: Symbols,
        consonants: str,
        *,
        backwards: bool,
    ) -> None:
        self._form_bits, self._consonants, self._backwards = form_bits, consonants, backwards
        self._names = symbols.names
        # By state, then by the next symbol of the word; affixes with no symbols are under "".
        self._from: dict[str, dict[str, list[tuple[str, Affix, int]]]] = {}
        for affix in affixes:
            codes = symbols.encode(affix.symbols)[:: -1 if backwards else 1]
            letters = sum(code in consonants for code in codes)
            self._from.setdefault(affix.outer, {}).setdefault(codes[:1], []).append((codes, affix, letters))
        self._root = _Node(0, 0, [], [("", Affix("", edge, [], [], 0, 0, "", 0), Run(0, 0, ()))])

    def cuts(self, inwards: Iterable[str]) -> list[Cut]:
        """The cuts, longest first, of a word whose symbols are given from its edge inwards."""
        node = self._root
        for symbol in inwards:
            node = node.children.get(symbol) or self._grow(node, symbol)
            if not node.pending:
                break
        return node.cuts

    def _grow(self, node: _Node, symbol: str) -> _Node:
        # An affix counts as read only now, when its inner neighbour is known.
        name = self._names[symbol]
        pending = [(rest[1:], affix, run) for rest, affix, run in node.pending if rest[:1] == symbol]
        arrivals = [(affix, run) for rest, affix, run in node.pending if not rest]
        reached: dict[str, Run] = {}
        while arrivals:
            affix, run = arrivals.pop()
            if affix.neighbours and name not in affix.neighbours:
                continue
            if affix.inner not in reached or run[:2] < reached[affix.inner][:2]:
                reached[affix.inner] = run
                for _, empty, _ in self._from.get(affix.inner, {}).get("", ()):
                    arrivals.append((empty, self._extend(run, empty, node.letters, 0)))
        for state, run in reached.items():
            for codes, affix, letters in self._from.get(state, {}).get(symbol, ()):
                pending.append((codes[1:], affix, self._extend(run, affix, node.letters, letters)))
        cuts = node.cuts
        if runs := {state: run for state, run in reached.items() if state in self._form_bits}:
            forms, least_cost = (
                sum(map(self._form_bits.__getitem__, runs)),
                min([run.cost for run in runs.values()]),
            )
            cuts = [Cut(node.depth, node.letters, forms, least_cost, runs), *cuts]
        child = _Node(node.depth + 1, node.letters + (symbol in self._consonants), cuts, pending)
        node.children[symbol] = child
        return child

    def _extend(self, run: Run, affix: Affix, letters_before: int, letters: int) -> Run:
        if self._backwards:
            marks = run.marks << BITS * letters | affix.marks
        else:
            marks = run.marks | affix.marks << BITS * letters_before
        return Run(run.cost + affix.cost, marks, (*run.affixes, affix) if affix.symbols else run.affixes)

"""Finds every run of affixes at one edge of a word.

The affix table is a small automaton. Its runs are too many to list, so they are gathered in a trie that
grows as words arrive, and each later word costs one dictionary look-up per symbol.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from .grammar import BITS, Affix
from .memo import Memo
from .symbols import Symbols


class Run(NamedTuple):
    """The cheapest affixes that reach one state. Equal costs are decided by the marks."""

    cost: int
    marks: int
    affixes: tuple[Affix, ...]


# A place where a stem can begin or end: its symbols and letters from the word's edge, the bits of the forms
# that the stem may have, the least cost, and each form's cost and run. A plain tuple unpacks much faster.
Cut = tuple[int, int, int, int, dict[str, int], dict[str, Run]]


# An affix that is being read: its symbols still to come, the affix, and the run that it ends.
_Pending = tuple[str, Affix, Run]


class _Node:
    __slots__ = ("arrivals", "children", "cuts", "depth", "letters", "pending")

    def __init__(self, depth: int, letters: int, cuts: list[Cut], pending: list[_Pending]) -> None:
        self.depth, self.letters, self.cuts, self.pending = depth, letters, cuts, pending
        self.children: dict[str, _Node] = {}
        # By the kind of the next symbol: the states reached here, and the node for words that go no further.
        self.arrivals: dict[tuple[bool, ...], tuple[dict[str, Run], _Node]] = {}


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
        neighbours = list({tuple(affix.neighbours) for affix in affixes})
        self._kinds: Memo[str, tuple[bool, ...]] = Memo(
            lambda symbol: tuple(self._names[symbol] in names for names in neighbours)
        )
        # By state and the next symbol of the word, which is "" for an affix that has no symbols.
        self._from: dict[tuple[str, str], list[tuple[str, Affix, int]]] = {}
        for affix in affixes:
            codes = symbols.encode(affix.symbols)[:: -1 if backwards else 1]
            letters = sum(code in consonants for code in codes)
            self._from.setdefault((affix.outer, codes[:1]), []).append((codes, affix, letters))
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
        kind = self._kinds[symbol]
        if kind not in node.arrivals:
            node.arrivals[kind] = self._arrive(node, self._names[symbol])
        reached, child = node.arrivals[kind]
        pending = [(rest[1:], affix, run) for rest, affix, run in node.pending if rest[:1] == symbol]
        for state, run in reached.items():
            for codes, affix, letters in self._from.get((state, symbol), ()):
                pending.append((codes[1:], affix, self._extend(run, affix, node.letters, letters)))
        if pending:
            child = _Node(node.depth + 1, node.letters + (symbol in self._consonants), child.cuts, pending)
        node.children[symbol] = child
        return child

    def _arrive(self, node: _Node, neighbour: str) -> tuple[dict[str, Run], _Node]:
        """An affix counts as read only when its inner neighbour is known."""
        arrivals = [(affix, run) for rest, affix, run in node.pending if not rest]
        reached: dict[str, Run] = {}
        while arrivals:
            affix, run = arrivals.pop()
            if affix.neighbours and neighbour not in affix.neighbours:
                continue
            if affix.inner not in reached or run[:2] < reached[affix.inner][:2]:
                reached[affix.inner] = run
                for _, empty, _ in self._from.get((affix.inner, ""), ()):
                    arrivals.append((empty, self._extend(run, empty, node.letters, 0)))
        cuts = node.cuts
        if costs := {state: run.cost for state, run in reached.items() if state in self._form_bits}:
            forms = sum(map(self._form_bits.__getitem__, costs))
            cuts = [(node.depth, node.letters, forms, min(costs.values()), costs, reached), *cuts]
        return reached, _Node(0, 0, cuts, [])

    def _extend(self, run: Run, affix: Affix, letters_before: int, letters: int) -> Run:
        if not (affix.symbols or affix.cost or affix.marks):
            return run
        if self._backwards:
            marks = run.marks << BITS * letters | affix.marks
        else:
            marks = run.marks | affix.marks << BITS * letters_before
        return Run(run.cost + affix.cost, marks, (*run.affixes, affix) if affix.symbols else run.affixes)

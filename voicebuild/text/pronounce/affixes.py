"""Finds every run of affixes at one edge of a word.

The affix table is a small automaton. Its runs are too many to list, so they are gathered in a trie that
grows as words arrive, and each later word costs one dictionary look-up per symbol.
"""

from collections.abc import Iterable, Sequence, Set
from typing import NamedTuple

from .grammar import BITS, Affix
from .memo import Memo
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
    forms: frozenset[str]  # that the stem may have
    runs: dict[str, Run]  # by form


class _Pending(NamedTuple):
    """An affix that is being read."""

    unread: str  # its symbols that are still to come
    affix: Affix
    run: Run  # that it ends


class _Step(NamedTuple):
    affix: Affix
    codes: str  # its symbols, from the word's edge inwards
    letters: int


class _Arrival(NamedTuple):
    reached: dict[str, Run]  # by state
    dead_end: "_Node"  # for words whose next symbol goes on with no affix


class _Node:
    __slots__ = ("arrivals", "children", "cuts", "depth", "letters", "pending")

    def __init__(self, depth: int, letters: int, cuts: list[Cut], pending: list[_Pending]) -> None:
        self.depth, self.letters, self.cuts, self.pending = depth, letters, cuts, pending
        self.children: dict[str, _Node] = {}
        self.arrivals: dict[tuple[bool, ...], _Arrival] = {}  # by the kind of the next symbol


class AffixFinder:
    def __init__(
        self,
        affixes: Sequence[Affix],
        edge: str,
        forms: Set[str],
        symbols: Symbols,
        consonants: str,
        *,
        backwards: bool,
    ) -> None:
        self._forms, self._consonants, self._backwards = forms, consonants, backwards
        self._names = symbols.names
        neighbours = list({tuple(affix.neighbours) for affix in affixes})
        self._kinds: Memo[str, tuple[bool, ...]] = Memo(
            lambda symbol: tuple(self._names[symbol] in names for names in neighbours)
        )
        # By state and the next symbol of the word, which is "" for an affix that has no symbols.
        self._from: dict[tuple[str, str], list[_Step]] = {}
        for affix in affixes:
            codes = symbols.encode(affix.symbols)[:: -1 if backwards else 1]
            letters = sum(code in consonants for code in codes)
            self._from.setdefault((affix.outer, codes[:1]), []).append(_Step(affix, codes, letters))
        self._root = _Node(0, 0, [], [_Pending("", Affix("", edge, [], [], 0, 0, "", 0), Run(0, 0, ()))])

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
        pending = [
            each._replace(unread=each.unread[1:]) for each in node.pending if each.unread.startswith(symbol)
        ]
        for state, run in reached.items():
            for step in self._from.get((state, symbol), ()):
                pending.append(_Pending(step.codes[1:], step.affix, self._extend(run, step, node.letters)))
        if pending:
            child = _Node(node.depth + 1, node.letters + (symbol in self._consonants), child.cuts, pending)
        node.children[symbol] = child
        return child

    def _arrive(self, node: _Node, neighbour: str) -> _Arrival:
        """An affix counts as read only when its inner neighbour is known."""
        finished = [(each.affix, each.run) for each in node.pending if not each.unread]
        reached: dict[str, Run] = {}
        while finished:
            affix, run = finished.pop()
            if affix.neighbours and neighbour not in affix.neighbours:
                continue
            rival = reached.get(affix.inner)
            if rival is None or (run.cost, run.marks) < (rival.cost, rival.marks):
                reached[affix.inner] = run
                for step in self._from.get((affix.inner, ""), ()):
                    finished.append((step.affix, self._extend(run, step, node.letters)))
        cuts = node.cuts
        if forms := frozenset(self._forms & reached.keys()):
            cuts = [Cut(node.depth, node.letters, forms, reached), *cuts]
        return _Arrival(reached, _Node(0, 0, cuts, []))

    def _extend(self, run: Run, step: _Step, letters_before: int) -> Run:
        affix = step.affix
        if not (affix.symbols or affix.cost or affix.marks):
            return run
        if self._backwards:
            marks = run.marks << BITS * step.letters | affix.marks
        else:
            marks = run.marks | affix.marks << BITS * letters_before
        return Run(run.cost + affix.cost, marks, (*run.affixes, affix) if affix.symbols else run.affixes)

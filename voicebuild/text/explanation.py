"""Says which entry or rule made each decision about a word."""

from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path

from .display import Said, hyphenated
from .front_end import FrontEnd
from .pronounce.analysis import ROUNDED, Reading
from .pronounce.grammar import Pattern
from .pronounce.spelling import geminates_only
from .pronounce.wordlists import ANY_TYPE, Source
from .tables.sources import HOMOGRAPHS, voice_tables
from .tables.tsv import Row
from .tables.word_tables import ICU_TRANSFORM, word_rows

_LISTS = {
    Source.USER: "your lexicon",
    Source.LEARNED: "what the recordings showed",
    Source.KIT: "the kit's list",
    Source.ICU: f"ICU's list ({ICU_TRANSFORM})",
}


class Explainer:
    def __init__(self, front_end: FrontEnd, voice: Path | None) -> None:
        self._front_end, self._voice = front_end, voice

    def explain(self, said: Said, *, rules_only: bool) -> Iterator[str]:
        front_end, word = self._front_end, said.word
        is_fidel = not word.marked.isascii()
        if not is_fidel:
            yield f"{word.marked}: I-X is said as it is written"
        elif said.written != word.text:
            yield f"{word.marked}: the writer's marks"
        elif rules_only:
            yield f"{word.marked}: no list and no guess (--rules-only)"
        elif said.rule:
            voice = f"the {said.rule.voice}, " * bool(said.rule.voice)
            yield f"{word.marked}: a homograph, read by its neighbours"
            yield f"  {HOMOGRAPHS}:{said.rule.line}: {voice}in the context {said.rule.text}"
        elif found := front_end.lists.find(word.text, front_end.script.key(word.text)):
            yield f"{word.marked}: {_LISTS[found.source]}{self._entry_place(word.text, *found)}"
        elif reading := front_end.analyse(word.text):
            yield f"{word.marked}: a guess, by the cheapest analysis (cost {reading.cost})"
            yield from self._parts(reading)
        else:
            yield f"{word.marked}: in no list, and no analysis fits, so no geminate is guessed"
        if not rules_only:
            yield from self._other_readings(said)

        sounds = front_end.read(word.marked).symbols
        yield f"letters: {' '.join(front_end.symbols.decode(sounds))}"
        for step in front_end.phonology.steps(sounds, is_fidel):
            if step.rules:
                result = hyphenated(word, stress=True) if step.stage == "stress" else step.result
                yield f"{step.stage}: {result}"
            for reason, times in Counter(f"{r.line}: {r.name}: {r.text}" for r in step.rules).items():
                yield f"  {step.stage}.tsv:{reason}" + f" ({times} times)" * (times > 1)

    def _other_readings(self, said: Said) -> Iterator[str]:
        lines: dict[str, list[str]] = {}
        for option in self._front_end.homographs.options(said.written):
            marked = self._front_end.script.apply_marks(said.written, option.marks).marked
            lines.setdefault(geminates_only(marked), []).append(str(option.rule.line))
        lines.pop(geminates_only(said.word.marked), None)
        for marked, numbers in lines.items():
            yield f"  {HOMOGRAPHS}:{','.join(numbers)}: in other contexts it is {marked}"

    def _parts(self, reading: Reading) -> Iterator[str]:
        front_end, basis = self._front_end, reading.basis
        for affix in reading.prefixes.affixes:
            yield f"  prefixes.tsv:{affix.line}: prefix {affix.text}"
        stem = "".join(front_end.symbols.decode(reading.split.stem))
        if isinstance(basis, Pattern):
            what = f"the {basis.form} stem {basis.text}{self._root(reading)}"
            yield f"  verb_stems.tsv:{basis.line}: {stem} is {what}"
        elif basis.listed:
            key = reading.split.stem + front_end.symbols.encode(basis.lost_vowel.split())
            spelling = front_end.script.spell(key)
            found = front_end.lists.find(key, key)
            source = f", from {_LISTS[found.source]}{self._entry_place(spelling, *found)}" if found else ""
            yield f"  stems.tsv:{basis.line}: stem {spelling}{source}"
        else:
            yield f"  stems.tsv:{basis.line}: {stem} is an unknown stem"
        for affix in reversed(reading.suffixes.affixes):
            yield f"  suffixes.tsv:{affix.line}: suffix {affix.text}"

    def _root(self, reading: Reading) -> str:
        _, colon, radicals = reading.root.partition(":")
        if not colon:
            return " of an irregular verb"
        lists = self._front_end.lists
        text = f" of the root {'-'.join(self._front_end.symbols.decode(radicals.removesuffix(ROUNDED)))}"
        if (types := lists.roots.get(reading.root)) is None:
            return f"{text}, which no list has"
        if types == ANY_TYPE:
            return f"{text}, which the lists have without its type"
        sources = {Source.USER.value: "your lexicon", Source.KIT.value: "verbs.tsv"}
        return (
            f"{text}, type {types} by {sources.get(lists.root_sources.get(reading.root, 0), 'a listed form')}"
        )

    def _entry_place(self, spelling: str, marks: int, source: Source) -> str:
        rows = self._rows.get((source, self._front_end.script.key(spelling)), [])
        rows = [row for row in rows if self._front_end.entry(row.word).marks == marks]
        rows.sort(key=lambda row: self._front_end.entry(row.word).spelling != spelling)
        return f", {rows[0].path}:{rows[0].line}" if rows else ""

    @cached_property
    def _rows(self) -> dict[tuple[Source, str], list[Row]]:
        tables = self._front_end.tables or (voice_tables(self._voice) if self._voice else None)
        found: dict[tuple[Source, str], list[Row]] = {}
        for source, rows in word_rows(tables) if tables else ():
            for row in rows:
                found.setdefault((source, self._front_end.entry(row.word).key), []).append(row)
        return found

"""`voicebuild rules --check`: every fault in the tables, and in the Scheme made from them, in one pass."""

import tempfile
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from pathlib import Path
from typing import NamedTuple

from ..corpus.prompts import read_prompts
from ..errors import InputError, Problem
from ..festvox import festival
from ..festvox.frontend import front_end_files, write_scheme
from ..festvox.frontend_scheme import render_front_end
from ..model.phrase_cues import phrase_cues
from ..resources import PROMPTS
from ..text import FrontEnd
from ..text.pronounce.spelling import unmarked
from ..text.pronounce.wordlists import Source
from ..text.tables.compiler import assemble, read_grammar
from ..text.tables.reading_faults import example_rows, example_text, reading_problems
from ..text.tables.reading_tables import read_tables
from ..text.tables.sources import CUES, HOMOGRAPHS, LEARNED, MY_WORDS, RECORD, VERBS, WORDS, Tables, kit_table
from ..text.tables.stored import FOLDER
from ..text.tables.word_tables import word_rows
from ..textfile import read_text
from .agreement import Sample, text_disagreements, word_disagreements
from .dead_rules import idle_morphology
from .examples import analysis_problems, example_words, rule_problems
from .homograph_checks import example_phrases, homograph_problems
from .word_checks import at_most, entry_problems, syllable_problems

_WORD_TABLES = (WORDS, MY_WORDS, LEARNED, VERBS)
_KIT_WORDS_TRIED = 300  # in Festival; the user's and the learned words are all tried
_PROMPTS_TRIED = 20


class Target(NamedTuple):
    """A folder whose Scheme should match the tables."""

    folder: Path
    name: str
    is_voice: bool


class Verdict(NamedTuple):
    problems: list[Problem]
    festival: str  # what was compared with Festival, or why nothing was


def check_rules(tables: Tables, target: Target | None = None, texts: Sequence[Path] = ()) -> Verdict:
    problems = list(tables.strays)
    faults: list[Problem] = []
    grammar, inventory = read_grammar(tables, faults)
    if faults:
        return Verdict(
            problems + faults, "Festival's agreement was not checked, since the rules do not load."
        )
    front_end = FrontEnd(assemble(grammar, tables, faults), tables)
    examples = list(example_words(tables))
    entries = [(row.word, row) for _, rows in reversed(word_rows(tables)) for row in rows]
    problems += faults
    problems += entry_problems(front_end, tables)
    problems += idle_morphology(grammar, tables)
    problems += rule_problems(front_end, tables)
    plain = _with_the_kits_words(front_end, tables)
    problems += analysis_problems(plain, tables)
    # The kit's examples were written for the kit's own analysis and normaliser.
    own = {name for name, table in tables.by_name.items() if table.origin != "kit"}
    if own & {HOMOGRAPHS, CUES} or own <= set(_WORD_TABLES):
        problems += homograph_problems(plain, tables)
    problems += syllable_problems(front_end, tables, inventory, entries + examples)
    problems += reading_problems(tables.path)
    phrase_cues(tables, front_end.phoneset)  # refuses a faulty row
    if target:
        problems += _stale_files(front_end, target)

    lines = [sample for path in texts for sample in _lines(path)]
    if not festival.is_installed():
        summary = "Festival is not installed, so its agreement with Python was not checked."
    else:
        words = [Sample(text, row.path, row.line) for text, row in examples] + _word_samples(tables)
        lines += _text_samples(tables)
        problems += _disagreements(front_end, target, words, lines)
        summary = (
            f"Festival was compared with Python on {len(words):,} words and {len(lines):,} lines of text."
        )
    return Verdict(list(dict.fromkeys(problems)), summary)


def _with_the_kits_words(front_end: FrontEnd, tables: Tables) -> FrontEnd:
    """The examples test the analysis, and must not fail because a user says one of their stems otherwise."""
    names = [name for name in _WORD_TABLES if tables.by_name[name].origin != "kit"]
    plain = tables._replace(by_name=tables.by_name | {name: kit_table(name) for name in names})
    try:
        return FrontEnd.from_tables(plain) if names else front_end
    except InputError:
        return front_end


def _stale_files(front_end: FrontEnd, target: Target) -> Iterator[Problem]:
    if target.is_voice:
        files = front_end_files(front_end, target.name)
        # The voice's copies of the tables matter only through what is made from them.
        files = {
            path: text for path, text in files.items() if not path.endswith((".tsv", f"{FOLDER}/{RECORD}"))
        }
    else:
        files = {f"festvox/{file}": text for file, text in render_front_end(front_end, target.name).items()}
    remedy = "Run this command without --check."
    for name, text in files.items():
        path = target.folder / name
        if not path.is_file():
            yield Problem(path, None, f"stale rules: this file is missing. {remedy}")
            continue
        lines = zip_longest(path.read_bytes().splitlines(), text.encode().splitlines())
        if line := next((number for number, (old, new) in enumerate(lines, 1) if old != new), None):
            yield Problem(path, line, f"stale rules: this is not what the tables give now. {remedy}")


def _word_samples(tables: Tables) -> list[Sample]:
    samples = []
    for source, rows in word_rows(tables):
        step = max(1, len(rows) // _KIT_WORDS_TRIED) if source == Source.KIT else 1
        samples += [Sample(unmarked(row.word), row.path, row.line) for row in rows[::step]]
    return samples


def _text_samples(tables: Tables) -> list[Sample]:
    rows = example_rows(read_tables(tables.path))
    samples = [Sample(example_text(row), row.path, row.line) for row in rows]
    samples += [Sample(text, row.path, row.line) for text, row in example_phrases(tables)]
    return samples + [Sample(p.text, p.path, p.line) for p in read_prompts(PROMPTS)[0][:_PROMPTS_TRIED]]


def _lines(path: Path) -> list[Sample]:
    return [
        Sample(line, path, number)
        for number, line in enumerate(read_text(path).split("\n"), 1)
        if line.strip()
    ]


def _disagreements(
    front_end: FrontEnd, target: Target | None, words: Sequence[Sample], lines: Sequence[Sample]
) -> list[Problem]:
    with tempfile.TemporaryDirectory() as scratch:
        try:
            if target and target.is_voice:
                # What matters in a voice is that its own two engines agree, stale or not.
                front_end = FrontEnd.from_voice(target.folder)
            else:
                target = Target(Path(scratch), "check", is_voice=False)
                write_scheme(front_end, target.folder, target.name)
            found = list(word_disagreements(front_end, target.folder, target.name, words))
            found += text_disagreements(front_end, target.folder, target.name, lines)
        except InputError as error:
            where = target.folder if target and target.is_voice else "the generated Scheme"
            return [Problem(where, None, f"Festival cannot be compared with Python: {error}")]
    return at_most(found, "disagreements with Festival")

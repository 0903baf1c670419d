"""Finds the faults in the normaliser's tables that do not stop them from loading."""

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import dropwhile
from pathlib import Path

from ...errors import Problem
from ...resources import LEXICON
from ..normalize.normalizer import Normalizer, Span, show
from ..normalize.rules import BLANKS, BREAKS, MARKS, Alternative, Element, Rules
from .reading_notation import TERM_TESTS, characters_of
from .reading_tables import (
    NEEDED_SETS,
    Tables,
    abbreviation_key,
    load_normalizer,
    number_shapes,
    read_tables,
    sets_in_abbreviations,
    short_prefixes,
    term_forms,
)
from .tsv import Row

_FIRST_RULES = ("text", "tidy", "for_ix", "for_english")
# Forms in these sets are not looked up as single pieces.
_UNSCANNED_SETS = ("message", "stop", "line_stop", "latin_word", "english_ending")
_SPOKEN_COLUMNS = {
    "abbreviations.tsv": ("spoken", "after_prefix"),
    "character_names.tsv": ("name",),
    "emoji.tsv": ("name",),
    "english_sounds.tsv": ("sound",),
    "joins.tsv": ("together",),
    "keys.tsv": ("name",),
    "spelling.tsv": ("name",),
    "latin_sounds.tsv": ("sound",),
    "numbers.tsv": ("reading",),
    "terms.tsv": ("spoken",),
}


def reading_problems(find: Callable[[str], Path]) -> list[Problem]:
    """Duplicates, rules that can never fire, and examples that no longer hold."""
    normalizer, tables = load_normalizer(find), read_tables(find)
    problems = [
        *_duplicates(tables),
        *_unspeakable(tables, normalizer.rules),
        *_unreachable_readings(tables["readings.tsv"], normalizer),
        *_unreachable_terms(tables, normalizer),
        *_hidden_numbers(tables["numbers.tsv"], normalizer.rules),
        *_hidden_sounds(tables["latin_sounds.tsv"]),
        *_failed_examples(tables, normalizer.without_marks()),
    ]
    if any(len({row.path for row in rows}) > 1 for rows in tables.values()):
        # The kit's rows that complete an older table were not written for the user's edits.
        problems = [problem for problem in problems if Path(problem.path or "").parent != LEXICON]
    return sorted(problems, key=lambda problem: (str(problem.path), problem.line or 0))


def example_rows(tables: Tables) -> list[Row]:
    return [row for rows in tables.values() for row in rows if "example" in row.columns and row.example]


def example_text(row: Row) -> str:
    """An example may hold what a table cannot, as \\n, \\t and \\u200b."""
    return row.example.replace("\\n", "\n").replace("\\t", "\t").replace("\\u200b", "\u200b")


def _duplicates(tables: Tables) -> Iterator[Problem]:
    prefixes = short_prefixes(tables["terms.tsv"])
    keys: dict[str, Callable[[Row], Iterable[str]]] = {
        "abbreviations.tsv": lambda row: map(abbreviation_key, row.written.split()),
        "character_names.tsv": lambda row: characters_of(row, row.characters),
        "emoji.tsv": lambda row: characters_of(row, row.characters),
        "spelling.tsv": lambda row: characters_of(row, row.characters),
        "keys.tsv": lambda row: row.keys.lower().split(),
        "joins.tsv": lambda row: [f"{row.end} with {row.start}"],
        "terms.tsv": lambda row: (f"{form} in {row.set}" for form, _ in term_forms(row, prefixes)),
    }
    for table, keys_of in keys.items():
        lines: dict[str, int] = {}
        for row in tables[table]:
            for key in keys_of(row):
                if lines.setdefault(key, row.line) != row.line:
                    yield row.problem(f"{key} is already on line {lines[key]}, which wins. Keep one of them.")


def _unspeakable(tables: Tables, rules: Rules) -> Iterator[Problem]:
    """What a table says must be fidel, or digits or a sign for a rule to read."""
    allowed = {*rules.letters, *MARKS}
    said = [
        (row, word)
        for table, columns in _SPOKEN_COLUMNS.items()
        for row in tables[table]
        for column in columns
        for word in row[column].split()
        if word not in ("-", "*") and not (table == "numbers.tsv" and word.startswith("<"))
    ]
    for row, (_, _, reading) in _with_compiled(tables["readings.tsv"], rules):
        said += [(row, source) for group in reading for _, source, _ in group if isinstance(source, str)]
    for row, word in said:
        is_piece = not {"set", "rule"}.isdisjoint(row.columns) and (
            word.isdecimal() or word == " " or word in rules.names
        )
        if not (allowed.issuperset(word) or word in BREAKS or is_piece):
            yield row.problem(f"{word} cannot be spoken. Write it in fidel.")


def _with_compiled(rows: list[Row], rules: Rules) -> list[tuple[Row, Alternative]]:
    remaining = {name: iter(alternatives) for name, alternatives in rules.grammar.items()}
    return [(row, next(remaining[row.rule])) for row in rows]


def _is_one_piece(text: str, normalizer: Normalizer) -> bool:
    pieces = normalizer.language.scanner.pieces(text)[1:-1]
    return text in BLANKS or [piece.text for piece in pieces] == [text]


def _unreachable_readings(rows: list[Row], normalizer: Normalizer) -> Iterator[Problem]:
    used = {*_FIRST_RULES, *_arguments(normalizer.rules, "rule")}
    earlier: dict[str, list[tuple[int, list[Element]]]] = {}
    for row, (_, elements, _) in _with_compiled(rows, normalizer.rules):
        if row.rule not in used and not row.rule.startswith("as_"):
            yield row.problem(f"this row can never fire: no rule uses <{row.rule}>.")
        for _, test, text in elements:
            if test == "text" and not _is_one_piece(text, normalizer):
                yield row.problem(f"{text} can never match: it is not one piece. Put spaces between pieces.")
        for line, needed in earlier.setdefault(row.rule, []):
            if list(elements[: len(needed)]) == needed:
                yield row.problem(f"this row can never fire: line {line} matches first. Move it above that.")
        needed = list(dropwhile(_is_optional, reversed(elements)))[::-1]
        earlier[row.rule].append((row.line, needed))


def _is_optional(element: Element) -> bool:
    often, _, _ = element
    return often in ("?", "*")


def _arguments(rules: Rules, *wanted: str) -> set[str]:
    elements = (element for rows in rules.grammar.values() for _, pattern, _ in rows for element in pattern)
    return {argument for _, test, argument in elements if test in wanted}


def _unreachable_terms(tables: Tables, normalizer: Normalizer) -> Iterator[Problem]:
    used = {*NEEDED_SETS, *sets_in_abbreviations(tables["abbreviations.tsv"])}
    used |= _arguments(normalizer.rules, *TERM_TESTS)
    for row in tables["terms.tsv"]:
        if row.set not in used:
            yield row.problem(f"this row can never fire: no rule in readings.tsv uses <{row.set}>.")
        for form, _ in term_forms(row, []):
            if row.set == "latin_word" and form != form.lower():
                yield row.problem(f"{form} can never match. Write it in small letters.")
            elif row.set not in _UNSCANNED_SETS and not _is_one_piece(form, normalizer):
                yield row.problem(f"{form} can never match: it is not one word, number or sign.")


def _hidden_numbers(rows: list[Row], rules: Rules) -> Iterator[Problem]:
    earlier: dict[str, list[str]] = {}
    for row in rows:
        shapes = [shape for shape, _ in number_shapes(row, list(rules.numbers))]
        above = earlier.setdefault(row.style, [])
        if all(any(re.fullmatch(wider, shape) for wider in above) for shape in shapes):
            yield row.problem("this row can never fire: rows above it fit all its numbers. Move it up.")
        above += shapes


def _hidden_sounds(rows: list[Row]) -> Iterator[Problem]:
    for index, row in enumerate(rows):
        for above in rows[:index]:
            before = above.before in ("", "*", row.before)
            after = above.after in ("", "*") or (above.letters, above.after) == (row.letters, row.after)
            if before and after and row.letters.startswith(above.letters):
                yield row.problem(
                    f"this row can never fire: line {above.line} fits first. Move it above that."
                )
                break


def _failed_examples(tables: Tables, normalizer: Normalizer) -> Iterator[Problem]:
    english = normalizer.language.english
    for row in example_rows(tables):
        text = example_text(row)
        if "sound" in row.columns:
            read = english.read if "phones" in row.columns else english.by_letters
            said = " ".join(read(text.lower()))
        else:
            rule = row.rule if "rule" in row.columns else ""
            spans = [Span(0, len(text), rule.removeprefix("as_"))] if rule.startswith("as_") else []
            said = show(normalizer.sentences(text, spans=spans), breaks=True).removesuffix("።")
        if said != " ".join(row.spoken.split()):
            yield row.problem(f"the example {row.example} is now spoken as «{said}», not as «{row.spoken}».")

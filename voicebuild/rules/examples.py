"""Tries the examples that the tables give, and the rules that they belong to."""

from collections.abc import Iterator

from ..errors import InputError, Problem
from ..text import FrontEnd
from ..text.display import hyphenated
from ..text.pronounce.grammar import STAGES, Rule
from ..text.pronounce.spelling import unmarked
from ..text.tables.sources import ANALYSIS_TABLES, Tables
from ..text.tables.tsv import Row
from .dead_rules import idle_rule


def examples_of(row: Row) -> list[str]:
    return [example.strip() for example in row.examples.split(",") if example.strip()]


def example_words(tables: Tables) -> Iterator[tuple[str, Row]]:
    for stage in STAGES:
        for row in tables.rows(f"{stage}.tsv"):
            yield from ((example.partition(">")[0].strip(), row) for example in examples_of(row))
    for name in ANALYSIS_TABLES:
        for row in tables.rows(name):
            yield from ((unmarked(example), row) for example in examples_of(row))


def rule_problems(front_end: FrontEnd, tables: Tables) -> Iterator[Problem]:
    """Every rule is tried in each rule set that it names, chosen or not."""
    grammar = front_end.grammar
    for stage in STAGES:
        setting = "stress" if stage == "stress" else "rules"
        under = {name: front_end.with_settings(**{setting: name}) for name in grammar.rule_sets(setting)}
        if stage == "stress":
            # Which syllables are heavy depends on the other rules; the examples are for the kit's default.
            default = next(row.value for row in tables.kit_rows("settings.tsv") if row.setting == "rules")
            if default in grammar.rule_sets("rules"):
                under = {name: chosen.with_settings(rules=default) for name, chosen in under.items()}
        rows = {row.line: row for row in tables.rows(f"{stage}.tsv")}
        for rule in grammar.rules[stage]:
            row, names = rows[rule.line], rule.rule_set.split()
            # A rule for all sets need only suit one, since the others may divide its example differently.
            groups = [list(under.values())] if "all" in names else [[under[name]] for name in names]
            for group in groups:
                if all(reasons := [idle_rule(chosen, stage, rule) for chosen in group]):
                    yield row.problem(f"the rule {rule.name!r} can never fire: {reasons[0]}")
                    continue
                for example in examples_of(row):
                    if all(faults := [_example_fault(chosen, stage, rule, example) for chosen in group]):
                        yield row.problem(f"the example {example!r} no longer holds: {faults[-1]}")


def _example_fault(front_end: FrontEnd, stage: str, rule: Rule, example: str) -> str | None:
    written, arrow, wanted = (part.strip() for part in example.partition(">"))
    if not arrow:
        return "write it as WORD > SYLLABLES."
    try:
        word = front_end.as_written(written)
    except InputError as error:
        return str(error)
    if (got := hyphenated(word, stress=stage == "stress")) != wanted:
        return f"the rules give {got}."
    steps = front_end.phonology.steps(front_end.read(written).symbols, not word.marked.isascii())
    if not any(step.stage == stage and rule in step.rules for step in steps):
        return "this rule plays no part in it."
    return None


def analysis_problems(front_end: FrontEnd, tables: Tables) -> Iterator[Problem]:
    rows = [row for name in ANALYSIS_TABLES for row in tables.rows(name)]
    for row in rows:
        for example in examples_of(row):
            spelling = unmarked(example)
            try:
                got, wanted = (
                    front_end.without_entries([spelling]).pronounce(spelling),
                    front_end.as_written(example),
                )
            except InputError as error:
                yield row.problem(f"the example {example!r} no longer holds: {error}")
                continue
            if got.phones != wanted.phones:
                yield row.problem(
                    f"the example {example!r} no longer holds: the analysis gives {got.marked}."
                )

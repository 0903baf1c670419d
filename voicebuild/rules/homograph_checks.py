"""Faults in homographs.tsv: rules that can never fire, and examples that no longer hold."""

from collections.abc import Iterator

from ..errors import Problem
from ..text import FrontEnd
from ..text.pronounce.homographs import ContextRule
from ..text.pronounce.spelling import geminates_only, unmarked
from ..text.tables.sources import HOMOGRAPHS, Tables
from ..text.tables.tsv import Row
from .examples import examples_of

_ANY_WORD = "*"


def example_phrases(tables: Tables) -> Iterator[tuple[str, Row]]:
    for row in tables.rows(HOMOGRAPHS):
        yield from ((unmarked(example), row) for example in examples_of(row))


def homograph_problems(front_end: FrontEnd, tables: Tables) -> Iterator[Problem]:
    rows = {row.line: row for row in tables.rows(HOMOGRAPHS)}
    rules = front_end.compiled.homographs.rules
    for index, rule in enumerate(rules):
        row = rows[rule.line]
        if rival := _hidden_by(rule, rules[:index]):
            yield row.problem(f"this rule can never fire: line {rival.line} comes first. Move it above that.")
            continue
        for example in examples_of(row):
            if fault := _example_fault(front_end, rule, example):
                yield row.problem(f"the example {example!r} no longer holds: {fault}")


def _hidden_by(rule: ContextRule, earlier: list[ContextRule]) -> ContextRule | None:
    """The earlier rule that takes the last of this one's words, always or in the same context."""
    left = {*rule.marks, *rule.roots}
    for other in earlier if left else ():
        same_neighbours = (other.left, other.right) in (([], []), (rule.left, rule.right))
        same_word = other.itself == rule.itself or other.itself == (_ANY_WORD, False, False)
        if same_neighbours and same_word and not (left := left - {*other.marks, *other.roots}):
            return other
    return None


def _example_fault(front_end: FrontEnd, rule: ContextRule, example: str) -> str | None:
    wanted = {unmarked(word): word for word in example.split() if unmarked(word) != word}
    for tokens in front_end.normalizer.sentences(unmarked(example)):
        written = [token.text for token in tokens]
        words = front_end.utterance(tokens)
        for index, word in enumerate(words):
            if not any(option.rule == rule for option in front_end.homographs.options(written[index])):
                continue
            if wanted and word.text not in wanted:
                continue
            option = front_end.homographs.choose(written[index], words, index)
            if option is None or option.rule != rule:
                return f"line {option.rule.line} comes first." if option else "the context does not fit it."
            said = geminates_only(word.marked)
            right = geminates_only(front_end.as_written(wanted.get(word.text, word.text)).marked)
            return None if said == right else f"the rule gives {said}."
    return "none of its marked words is one that this rule names."

"""Faults in the word lists: repeated and conflicting entries, marks that do nothing, illegal syllables."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache

from ..errors import InputError, Problem
from ..text import FrontEnd
from ..text.display import hyphenated
from ..text.pronounce.grammar import GEMINATE, WITH_VOWEL, WITHOUT_VOWEL, Rule, Term
from ..text.pronounce.rewrite_rules import Rewriter
from ..text.pronounce.spelling import marked_letters, split_marks
from ..text.pronounce.wordlists import Source
from ..text.tables.notation import Inventory
from ..text.tables.sources import SETTINGS, VERBS, WORDS, Tables
from ..text.tables.tsv import Row
from ..text.tables.word_tables import word_rows

_MOST_REPORTED = 10  # one bad rule can spoil thousands of words


def entry_problems(front_end: FrontEnd, tables: Tables) -> Iterator[Problem]:
    layers = dict(word_rows(tables))
    # A copy of the kit's list is split between two layers, but to its editor it is one file.
    for rows in (tables.rows(WORDS), layers[Source.LEARNED], layers[Source.USER], tables.rows(VERBS)):
        yield from _repeats(rows)
        for row in rows:
            yield from _idle_marks(front_end, row)


def _repeats(rows: Iterable[Row]) -> Iterator[Problem]:
    first: dict[str, Row] = {}
    for row in rows:
        spelling, marks = split_marks(row[0])
        if (earlier := first.setdefault(spelling, row)) is not row:
            place = f"line {earlier.line}" + f" of {earlier.path.name}" * (earlier.path != row.path)
            same_type = "type" not in row.columns or earlier.type == row.type
            if split_marks(earlier[0])[1] == marks and same_type:
                yield row.problem(f"duplicate entry: {row[0]} is already on {place}. Keep one.")
            else:
                yield row.problem(
                    f"conflicting entry: {row[0]} differs from {earlier[0]} on {place}. Keep one."
                )


def _idle_marks(front_end: FrontEnd, row: Row) -> Iterator[Problem]:
    script = front_end.script
    spelling, marks = split_marks(row[0])
    if not script.letters.issuperset(spelling):
        return
    if not row[0].startswith(spelling[:1]):
        yield row.problem(f"{row[0]} begins with a mark. A mark follows its letter.")
    for index, bits in marked_letters(marks):
        letter = spelling[index]
        if bits & GEMINATE and not script.can_be_long(letter):
            yield row.problem(f"the consonant of {letter} in {row[0]} cannot be long. Remove the mark.")
        if bits & WITH_VOWEL and bits & WITHOUT_VOWEL:
            yield row.problem(f"conflicting marks: {letter} in {row[0]} both forces and forbids a vowel.")
        elif bits & WITH_VOWEL and not script.is_bare(letter):
            yield row.problem(f"{letter} in {row[0]} has a vowel already. Remove the mark that forces one.")


def syllable_problems(
    front_end: FrontEnd, tables: Tables, inventory: Inventory, words: Sequence[tuple[str, Row]]
) -> Iterator[Problem]:
    """The words whose syllables or stress the chosen rules get into no legal shape."""
    settings = front_end.grammar.settings
    for name in front_end.grammar.rule_sets("rules"):
        if f"syllables {name}" not in settings:
            stage, rule = next(
                (stage, rule)
                for stage, rules in front_end.grammar.rules.items()
                for rule in rules
                if name in rule.rule_set.split()
            )
            message = (
                f"unknown rule set {name!r}. Correct it, or give `syllables {name}` a row in {SETTINGS}."
            )
            yield Problem(tables.path(f"{stage}.tsv"), rule.line, message)
    if not (shapes := settings.get(f"syllables {settings['rules']}")):
        return
    start, end = Term("^", "^", []), Term("$", "$", [])
    rules = [
        Rule("", 0, "", [start, *inventory.terms(shape), end], [], [], [], "") for shape in shapes.split(",")
    ]
    legal = Rewriter(
        rules, front_end.symbols, {phone.name: phone.sonority for phone in front_end.grammar.phones}
    )

    @cache
    def is_legal(phones: tuple[str, ...]) -> bool:
        return bool(legal.fired(front_end.symbols.encode(phones)))

    found = []
    for text, row in words:
        try:
            word = front_end.as_written(text)
        except InputError:
            continue
        if illegal := next((phones for phones, _ in word.syllables if not is_legal(phones)), None):
            message = f"illegal syllable {''.join(illegal)} in {text} ({hyphenated(word)})."
            found.append(row.problem(f"{message} Correct its marks, or the rule that `g2p --explain` shows."))
        elif (stresses := sum(stressed for _, stressed in word.syllables)) != 1:
            found.append(row.problem(f"{text} gets {stresses} stresses, not one. Correct stress.tsv."))
    yield from at_most(found, "words have illegal syllables or stress")


def at_most(problems: list[Problem], what: str) -> list[Problem]:
    if len(problems) <= _MOST_REPORTED + 1:
        return problems
    rest = problems[_MOST_REPORTED]._replace(
        message=f"{len(problems) - _MOST_REPORTED} more {what}, from here on."
    )
    return [*problems[:_MOST_REPORTED], rest]

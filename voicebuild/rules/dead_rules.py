"""Finds rewrite rules and affixes that can never apply."""

import random
from collections.abc import Iterator, Sequence

from ..errors import Problem
from ..text import FrontEnd
from ..text.pronounce.grammar import END, START, Affix, Grammar, Rule, Term
from ..text.pronounce.symbols import BREAK, HEAVY, LIGHT, LONG, NO_VOWEL, STRESSED
from ..text.tables.sources import Tables

_TRIES = 1000


def idle_rule(front_end: FrontEnd, stage: str, rule: Rule) -> str | None:
    """Why a rule never fires, or None if some word makes it.

    Words are made to fit the rule and run through all the tables, so a rule is also idle when an earlier
    table takes away what it looks for.
    """
    chance = random.Random(0)
    rivals: dict[str, int] = {}
    for _ in range(_TRIES):
        if not (word := _fitting_word(front_end, rule, chance)):
            continue
        for is_fidel in (False, True):
            fired = [
                r
                for step in front_end.phonology.steps(word, is_fidel)
                if step.stage == stage
                for r in step.rules
            ]
            if rule in fired:
                return None
            for name in {f"{other.name!r} (line {other.line})" for other in fired if other.line < rule.line}:
                rivals[name] = rivals.get(name, 0) + 1
    if rivals and max(rivals.values()) > _TRIES:
        rival = max(sorted(rivals), key=rivals.__getitem__)
        return f"the rule {rival} always comes first. Move it above that rule, or delete it."
    return "no word reaches it in the shape that it looks for. Correct its context, or delete it."


def _fitting_word(front_end: FrontEnd, rule: Rule, chance: random.Random) -> str | None:
    grammar = front_end.grammar
    consonants = [name for name in grammar.consonants if name not in grammar.always_short]
    vowels = [phone.name for phone in grammar.phones if phone.is_vowel]
    terms = [*rule.left, *rule.target, *rule.right]

    def padding(edge: Term, anchor: str) -> list[str]:
        count = 0 if edge.kind == anchor else chance.randrange(4)
        return [chance.choice(chance.choice((consonants, vowels))) for _ in range(count)]

    names = padding(terms[0], "^")
    variables: dict[str, str] = {}
    for term in terms:
        if term.kind == "variable":
            names.append(variables.setdefault(term.text, chance.choice(term.members)))
        elif term.members:
            count = 1 if term.kind == "one" else chance.randrange(2 if term.kind == "?" else 3)
            names += chance.choices(term.members, k=count)
    names += padding(terms[-1], "$")

    # Breaks and weights come from the rules, so the word gets only what would give rise to them.
    light = [consonants[0], vowels[0]]
    spelled = {HEAVY: [*light, consonants[1]], LIGHT: light, STRESSED: light, BREAK: []}
    names = [part for name in names for part in spelled.get(name, [name])]
    for before, name, after in zip(["", *names], names, [*names[1:], ""], strict=False):
        if (name == LONG and after not in grammar.consonants) or (
            name == NO_VOWEL and before not in consonants
        ):
            return None
    return front_end.symbols.encode(names)


def idle_morphology(grammar: Grammar, tables: Tables) -> Iterator[Problem]:
    """Affixes and stems that lie on no way from the start of a word to its end."""
    stems = {(stem.form, "stems.tsv", stem.line) for stem in grammar.stems}
    for rows in grammar.patterns.values():
        stems |= {(pattern.form, "verb_stems.tsv", pattern.line) for pattern in rows}
    sides = {"prefixes.tsv": (grammar.prefixes, START), "suffixes.tsv": (grammar.suffixes, END)}
    reached = {
        name: _closure({edge}, [(a.outer, a.inner) for a in affixes])
        for name, (affixes, edge) in sides.items()
    }
    meeting = set.intersection(*reached.values(), {form for form, _, _ in stems})

    for form, name, line in sorted(stems):
        if form not in meeting:
            message = f"this stem can never fire: prefixes and suffixes must both lead to the form {form!r}."
            yield Problem(tables.path(name), line, message)
    for name, (affixes, _) in sides.items():
        useful = _closure(meeting, [(affix.inner, affix.outer) for affix in affixes])
        for affix in affixes:
            if affix.outer not in reached[name]:
                message = f"this affix can never fire: nothing leads to the state {affix.outer!r}."
                yield Problem(tables.path(name), affix.line, message)
            elif affix.inner not in useful:
                message = f"this affix can never fire: the state {affix.inner!r} leads to no stem."
                yield Problem(tables.path(name), affix.line, message)
        yield from _repeated(affixes, tables, name)


def _closure(states: set[str], steps: Sequence[tuple[str, str]]) -> set[str]:
    states = set(states)
    while more := {to for start, to in steps if start in states} - states:
        states |= more
    return states


def _repeated(affixes: Sequence[Affix], tables: Tables, name: str) -> Iterator[Problem]:
    lines: dict[tuple[str, str, str], int] = {}
    for affix in affixes:
        if (step := (affix.outer, affix.inner, affix.text)) in lines:
            message = f"duplicate affix: {affix.text} is already on line {lines[step]}. Keep one."
            yield Problem(tables.path(name), affix.line, message)
        lines.setdefault(step, affix.line)

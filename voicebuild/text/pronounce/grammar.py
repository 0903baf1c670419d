"""The tables of lexicon/ as checked data, which the Python interpreters run and the Scheme is made from."""

import re
from typing import Any, NamedTuple

from ...phoneset import Phone

# A word's marks are one number, with three bits for each letter, the first letter lowest.
GEMINATE, WITH_VOWEL, WITHOUT_VOWEL = 1, 2, 4
BITS = 3
ALL_GEMINATES = int("001" * 64, 2)

# The rule tables, in the order in which they apply.
STAGES = ("fidel", "onsets", "epenthesis", "syllables", "rounding", "stress")
START, END = "word", "end"  # the states where a word's prefixes start and its suffixes end


class Term(NamedTuple):
    """One item of a rule's context."""

    kind: str  # "one", "?", "*", "variable", "^", "$" or "<"
    text: str  # as the table has it, without ? or *
    members: list[str]


class Rule(NamedTuple):
    name: str
    line: int
    rule_set: str  # one or more names, or "all"
    left: list[Term]
    target: list[Term]
    right: list[Term]
    output: list[str]  # symbols and variables
    text: str

    @property
    def effect(self) -> tuple[object, ...]:
        """What the rule does, whatever its name and place."""
        return self.left, self.target, self.right, self.output


class Affix(NamedTuple):
    """A step from one state to another, in the direction from the word's edge to its stem."""

    outer: str
    inner: str
    symbols: list[str]
    neighbours: list[str]  # what may stand next to it on the stem's side; empty for anything
    marks: int  # a suffix's begin at the letter before its first consonant
    cost: int
    text: str
    line: int


class Pattern(NamedTuple):
    """One stem of a verb class. Its strings are in symbol codes, with {N} for the stem's Nth symbol."""

    form: str
    stem: str
    root: str  # all but the last radical; empty for an irregular verb
    last_radical: int
    verb_type: str  # the letters of the types that have this stem; empty for all
    not_before: str  # if it has lost its last vowel: the shapes that cannot follow, nor can the word's end
    marks: int
    cost: int
    unseen_cost: int  # when the root is in no list
    text: str
    line: int

    @property
    def radicals(self) -> list[int]:
        """Their places in the stem."""
        return [*map(int, re.findall(r"{(\d+)}", self.root)), self.last_radical]

    def doubles_first(self, shape: str) -> bool:
        """Whether the first radical is long, in a stem of this shape."""
        return bool(self.marks >> BITS * shape[: self.radicals[0]].count("C") & GEMINATE)


class Stem(NamedTuple):
    """A stem with no inner pattern: one found in the word lists, or an unknown one."""

    form: str
    listed: bool
    lost_vowel: str  # that the listed word has at its end, and loses to a suffix
    least_letters: int
    cost: int
    line: int


class Grammar(NamedTuple):
    phones: list[Phone]
    always_short: list[str]
    diphthongs: list[str]
    letters: dict[str, list[str]]  # a consonant and at most one vowel
    settings: dict[str, str]
    rules: dict[str, list[Rule]]
    prefixes: list[Affix]
    suffixes: list[Affix]
    stems: list[Stem]
    patterns: dict[str, list[Pattern]]  # by the shapes of their symbols
    shapes: dict[str, str]  # C for a consonant; a vowel's class, if it has one
    rounded: list[str]
    plain_radicals: dict[str, str]
    type_costs: dict[str, int]

    @property
    def symbol_names(self) -> list[str]:
        return [phone.name for phone in self.phones] + self.diphthongs

    @property
    def consonants(self) -> list[str]:
        return [phone.name for phone in self.phones if not phone.is_vowel]

    def rule_sets(self, setting: str) -> list[str]:
        """The values that the setting `rules` or `stress` can take."""
        stages = STAGES[-1:] if setting == "stress" else STAGES[:-1]
        rules = [rule for stage in stages for rule in self.rules[stage]]
        return sorted({name for rule in rules for name in rule.rule_set.split()} - {"all"})

    def chosen_rules(self, stage: str) -> list[Rule]:
        chosen = self.settings["stress" if stage == "stress" else "rules"]
        return [rule for rule in self.rules[stage] if {"all", chosen} & {*rule.rule_set.split()}]

    @classmethod
    def from_json(cls, fields: list[Any]) -> "Grammar":
        def rule(row: list[Any]) -> Rule:
            raw: Any = Rule(*row)
            parts = ("left", "target", "right")
            return raw._replace(**{part: [Term(*term) for term in getattr(raw, part)] for part in parts})

        raw: Any = cls(*fields)
        return raw._replace(
            phones=[Phone(*phone) for phone in raw.phones],
            rules={stage: [rule(row) for row in rows] for stage, rows in raw.rules.items()},
            prefixes=[Affix(*row) for row in raw.prefixes],
            suffixes=[Affix(*row) for row in raw.suffixes],
            stems=[Stem(*row) for row in raw.stems],
            patterns={shape: [Pattern(*row) for row in rows] for shape, rows in raw.patterns.items()},
        )

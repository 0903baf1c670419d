"""Turns the tables into a front end."""

import re
from functools import partial
from itertools import product
from pathlib import Path

from ...errors import InputError, Problem
from ..pronounce.grammar import STAGES, Affix, Grammar, Pattern, Rule
from ..pronounce.pronouncer import Pronouncer
from ..pronounce.symbols import Symbols
from ..pronounce.wordlists import WordLists
from .affix_tables import (
    VOWEL_CLASSES,
    empty_loops,
    parse_affixes,
    parse_stem,
    parse_verb_class,
    symbol_shapes,
)
from .homograph_tables import read_homographs
from .notation import Inventory, RowError, one_of, parse_rows, whole_number
from .reading_english import ENGLISH_CREDIT
from .reading_tables import load_normalizer
from .sound_tables import parse_rule, read_classes, read_letters, read_phones, read_settings
from .sources import SETTINGS, Tables
from .stored import Compiled
from .tsv import Row
from .word_tables import build_lists, icu_credit

_ETHIOPIC = [chr(code) for code in range(0x1200, 0x135B)]


def compile_front_end(tables: Tables, memo: Path | None = None) -> Compiled:
    problems: list[Problem] = []
    grammar, _ = read_grammar(tables, problems)
    if problems:
        raise InputError.listing(problems)
    compiled = assemble(grammar, tables, problems, memo)
    if problems:
        raise InputError.listing(problems)
    return compiled


def assemble(grammar: Grammar, tables: Tables, problems: list[Problem], memo: Path | None = None) -> Compiled:
    """With the word lists' sound entries. The others are added to `problems`."""
    normalizer = load_normalizer(tables.path)
    pronouncer = Pronouncer(grammar, WordLists.empty())
    build_lists(pronouncer, tables, problems, memo)
    homographs = read_homographs(pronouncer, tables, problems)
    return Compiled(grammar, pronouncer.lists, normalizer, [icu_credit(), ENGLISH_CREDIT], homographs)


def read_grammar(tables: Tables, problems: list[Problem]) -> tuple[Grammar, Inventory]:
    """The rows that are sound. The others are added to `problems`."""
    phones, always_short = read_phones(tables.rows("phones.tsv"), problems)
    if not problems and len({phone.is_vowel for phone in phones}) < 2:
        problems.append(Problem(tables.path("phones.tsv"), None, "the table needs vowels and consonants."))
    if problems:
        # Every other table names the phones, and would only repeat the fault.
        raise InputError.listing(problems)
    inventory = read_classes(tables.rows("classes.tsv"), phones, problems)
    diphthongs = inventory.symbols[len(phones) :]
    letters = read_letters(tables.rows("letters.tsv"), inventory, problems)
    if not problems and (
        missing := [letter for letter in _ETHIOPIC if letter.isalpha() and letter not in letters]
    ):
        message = (
            f"uncovered letters: no row has {' '.join(missing)}. Add them, or their words cannot be said."
        )
        rows = tables.rows("letters.tsv")
        near = min(rows, key=lambda row: abs(ord(row.letters[0]) - ord(missing[0])), default=None)
        problems.append(Problem(tables.path("letters.tsv"), near.line if near else None, message))
    rules = {}
    for stage in STAGES:
        parse = partial(parse_rule, inventory=inventory, stage=stage)
        rules[stage] = parse_rows(tables.rows(f"{stage}.tsv"), parse, problems)
    problems += _unspelled(diphthongs, letters, rules["rounding"], tables.path("rounding.tsv"))

    settings = read_settings(tables, problems)
    kept_before = {pair[0]: pair[-1] for pair in _pairs(settings["kept before"])}
    symbols = Symbols(inventory.symbols)
    parse_class = partial(parse_verb_class, inventory=inventory, symbols=symbols, kept_before=kept_before)
    patterns: dict[str, list[Pattern]] = {}
    for stems in parse_rows(tables.rows("verb_stems.tsv"), parse_class, problems):
        for shape, pattern in stems:
            patterns.setdefault(shape, []).append(pattern)

    grammar = Grammar(
        phones=phones,
        always_short=always_short,
        diphthongs=diphthongs,
        letters=letters,
        settings={name: row.value for name, row in settings.items()},
        rules=rules,
        prefixes=_read_affixes(tables.rows("prefixes.tsv"), inventory, False, problems),
        suffixes=_read_affixes(tables.rows("suffixes.tsv"), inventory, True, problems),
        stems=parse_rows(tables.rows("stems.tsv"), partial(parse_stem, inventory=inventory), problems),
        patterns=patterns,
        shapes=symbol_shapes(inventory),
        rounded=inventory.classes.get("rounded", []),
        plain_radicals={},
        type_costs={},
    )
    kit_costs = [row for row in tables.kit_rows(SETTINGS) if row.setting == "type costs"]
    parse_rows([*kit_costs, *settings.values()], partial(_take_setting, grammar, inventory), problems)
    return grammar, inventory


def _read_affixes(
    rows: list[Row], inventory: Inventory, is_suffix: bool, problems: list[Problem]
) -> list[Affix]:
    parse = partial(parse_affixes, inventory=inventory, is_suffix=is_suffix)
    affixes = [affix for group in parse_rows(rows, parse, problems) for affix in group]
    problems += dict.fromkeys(empty_loops(affixes, rows))
    return affixes


def _pairs(row: Row) -> list[list[str]]:
    return [pair.split() for pair in row.value.split(",") if pair.strip()]


def _take_setting(grammar: Grammar, inventory: Inventory, row: Row) -> None:
    name = row.setting.lower()
    pairs = _pairs(row)
    if name in ("palatals", "type costs", "kept before") and any(len(pair) != 2 for pair in pairs):
        raise RowError("write pairs, with commas between them.")
    if name in ("rules", "stress"):
        grammar.settings[name] = one_of(row.value, f"setting `{name}`", grammar.rule_sets(name))
    elif name == "vowel":
        grammar.settings[name] = one_of(row.value, "inserted vowel", inventory.classes["vowel"])
    elif name == "palatals":
        grammar.plain_radicals.update({inventory.symbol(a): inventory.symbol(b) for a, b in pairs})
    elif name == "type costs":
        for verb_type, cost in pairs:
            if not re.fullmatch("[A-Za-z]", verb_type):
                raise RowError(f"{verb_type!r} cannot name a type. Use one Latin letter.")
            grammar.type_costs[verb_type] = whole_number(cost, "cost")
    elif name == "kept before":
        for vowel_class in (name for pair in pairs for name in pair):
            if vowel_class not in VOWEL_CLASSES:
                raise RowError(f"{vowel_class!r} is none of the vowel classes {', '.join(VOWEL_CLASSES)}.")
    elif name == "root evidence":
        grammar.settings[name] = str(whole_number(row.value, "cost"))
    else:
        for shape in row.value.split(","):
            inventory.terms(shape)


def _unspelled(
    diphthongs: list[str], letters: dict[str, list[str]], rules: list[Rule], path: Path
) -> list[Problem]:
    """A diphthong that outlived the rules would be no phone of the voice."""
    spelled = {
        names
        for rule in rules
        if rule.rule_set == "all" and not rule.left and not rule.right and len(rule.target) <= 2
        for names in product(*[term.members for term in rule.target])
    }
    problems = [
        Problem(
            path, None, f"uncovered letter: no rule spells the {names[-1]} of {letter} as phones. Add one."
        )
        for letter, names in letters.items()
        if names[-1] in diphthongs and spelled.isdisjoint([tuple(names), (names[-1],)])
    ]
    for rule in rules:
        kept = [name for term in rule.left for name in term.members] + rule.output
        if left_over := next((name for name in kept if name in diphthongs), None):
            problems.append(
                Problem(path, rule.line, f"this rule leaves the diphthong {left_over} unspelled.")
            )
    return problems

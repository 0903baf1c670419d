"""Reads the tables of prefixes, suffixes and stems."""

import re
from collections.abc import Iterator
from itertools import pairwise, product

from ...errors import Problem
from ..pronounce.grammar import BITS, GEMINATE, WITH_VOWEL, Affix, Pattern, Stem
from ..pronounce.symbols import LONG, Symbols, split_names
from .notation import NONE, NOTHING, VARIABLES, Inventory, RowError, items, one_of, whole_number
from .sources import VERB_FORMS
from .tsv import Row

VOWEL_CLASSES = ("E", "A", "U")
_INSERTED = "_"
_MOST_OPTIONS = 4


def parse_affixes(row: Row, inventory: Inventory, *, is_suffix: bool) -> list[Affix]:
    cost = whole_number(row.cost, "cost")
    if not (row.forms and row["from"] and row.to):
        raise RowError("an affix needs its forms, the state that it leads from, and those that it leads to.")
    affixes = []
    for text in items(row.forms):
        if is_suffix:
            neighbour, _, form = text.rpartition("+")
        else:
            form, _, neighbour = text.partition("+")
        neighbours = inventory.members(neighbour) if neighbour else []
        names = [] if form == NOTHING else _split(form, [*inventory.symbols, _INSERTED, LONG])
        symbols, marks = _without_marks(names, inventory.classes["C"], first_letter=int(is_suffix))
        for outer, inner in product(row["from"].split(), row.to.split()):
            affixes.append(Affix(outer, inner, symbols, neighbours, marks, cost, text, row.line))
    return affixes


def empty_loops(affixes: list[Affix], rows: list[Row]) -> Iterator[Problem]:
    """Steps that read nothing and come round to where they began would be taken for ever."""
    empty = [affix for affix in affixes if not affix.symbols]
    for affix in empty:
        reached = {affix.inner}
        while more := {step.inner for step in empty if step.outer in reached} - reached:
            reached |= more
        if affix.outer in reached:
            message = f"affixes of the form 0 lead from {affix.outer!r} back to it. Break the loop."
            yield Problem(rows[0].path, affix.line, message)


def parse_stem(row: Row, inventory: Inventory) -> Stem:
    kind, _, vowel = row.stem.partition(" ")
    listed = one_of(kind, "stem", ("listed", "unknown")) == "listed"
    vowel = inventory.symbol(vowel.strip()) if vowel else ""
    letters, cost = whole_number(row.letters, "number of letters"), whole_number(row.cost, "cost")
    return Stem(row.form, listed, vowel, letters, cost, row.line)


def symbol_shapes(inventory: Inventory) -> dict[str, str]:
    shapes = dict.fromkeys(inventory.classes["C"], "C")
    for name in VOWEL_CLASSES:
        shapes |= dict.fromkeys(inventory.classes.get(name, ()), name)
    return shapes


def parse_verb_class(
    row: Row, inventory: Inventory, symbols: Symbols, kept_before: dict[str, str]
) -> list[tuple[str, Pattern]]:
    """Each stem of the row, with its shape."""
    costs = whole_number(row.cost, "cost"), whole_number(row.unseen, "cost of an unseen root")
    if row.type != "any" and not re.fullmatch("[A-Za-z]{1,8}", row.type):
        raise RowError(f"the type is {row.type!r}. Write the letters of the types, or `any`.")
    verb_type = "" if row.type == "any" else row.type
    radicals = [name for name in row.root if name in VARIABLES]
    if not (radicals and re.fullmatch("[1-9a-z]+", row.root)) and row.root != NONE:
        raise RowError(f"the root is {row.root!r}. Write its consonants as digits, or `none`.")
    # 122 and 123 are the same kind of root.
    kind = re.sub("[1-9]", "C", row.root) + ":"
    shapes = symbol_shapes(inventory)
    allowed = [*inventory.symbols, _INSERTED, *VARIABLES, *VOWEL_CLASSES]
    consonants = [*inventory.classes["C"], *VARIABLES]
    found = []
    for form in VERB_FORMS:
        for text in row[form].split() if row[form] != NONE else ():
            for spelled, lost in _options(text):
                not_before = "C" + kept_before.get(lost, "") if lost else ""
                names, marks = _without_marks(_split(spelled, allowed), consonants, first_letter=0)
                if not names or {name for name in names if name in VARIABLES} != set(radicals):
                    raise RowError(f"the stem {text} must have just the digits of its root, {row.root}.")
                shape = stem = ""
                for index, name in enumerate(names):
                    if name in symbols.codes:
                        shape, stem = (
                            shape + shapes.get(name, symbols.codes[name]),
                            stem + symbols.codes[name],
                        )
                    elif name in VARIABLES:
                        shape, stem = shape + "C", stem + f"{{{names.index(name)}}}"
                    else:
                        shape, stem = shape + name, stem + f"{{{index}}}"
                places = [names.index(name) for name in radicals] or [0]
                root = kind + "".join(f"{{{place}}}" for place in places[:-1]) if radicals else ""
                root_fields = root, places[-1]
                fields = *root_fields, verb_type, not_before, marks, *costs, spelled, row.line
                found.append((shape, Pattern(form, stem, *fields)))
    return found


def _options(text: str) -> Iterator[tuple[str, str]]:
    """The stem with and without each bracketed part, and the last vowel if it has lost that."""
    parts = re.split(r"\(([^()]*)\)", text)
    if len(parts) > 2 * _MOST_OPTIONS + 1:
        raise RowError(f"the stem {text} has more than {_MOST_OPTIONS} parts in brackets.")
    for chosen in product(*[(part, "") if index % 2 else (part,) for index, part in enumerate(parts)]):
        yield "".join(chosen), parts[-2] if text.endswith(")") and not chosen[-2] else ""


def _split(text: str, names: list[str]) -> list[str]:
    found = split_names(text, names)
    if found is None:
        raise RowError(f"{text!r} has an unknown phone. The phones are in phones.tsv.")
    return found


def _without_marks(names: list[str], consonants: list[str], first_letter: int) -> tuple[list[str], int]:
    symbols: list[str] = []
    marks, letter = 0, first_letter - 1
    for previous, name in pairwise(["", *names]):
        if name in (_INSERTED, LONG) or (name in consonants and name == previous):
            # In a prefix, a mark after the last vowel belongs to the letter that follows.
            ahead = name == _INSERTED and not first_letter and previous not in consonants
            if letter + ahead < 0:
                raise RowError(f"{name} must follow a consonant.")
            marks |= (WITH_VOWEL if name == _INSERTED else GEMINATE) << BITS * (letter + ahead)
        else:
            symbols.append(name)
            letter += name in consonants
    return symbols, marks

"""Writes the normaliser's tables and their interpreter as a voice's NAME_tokenizer.scm."""

import re
from collections.abc import Sequence

from ..text.normalize import Normalizer, rules
from .scheme import Symbol, render

_OFTEN = {"": None, "?": "perhaps", "*": "repeated", "&": "ahead", "!": "not_ahead"}


def render_tokenizer(normalizer: Normalizer, name: str) -> str:
    """Scheme that defines (NAME::select_tokenizer) and (NAME::reset_tokenizer)."""
    tables = normalizer.rules
    return render(
        "normalize/tokenizer.scm.j2",
        name=name,
        constants=rules,
        letters=[[letter] for letter in tables.letters],
        folds=[[character, *becomes] for character, becomes in tables.folds.items() if character != "\0"],
        names=[[character, *words] for character, words in tables.names.items()],
        numbers=tables.numbers,
        grammar={rule: [_alternative(*row) for row in rows] for rule, rows in tables.grammar.items()},
        terms={
            group: [[written, *words] for written, words in entries.items()]
            for group, entries in tables.terms.items()
        },
        abbreviations=[[written, *readings] for written, readings in tables.abbreviations.items()],
        suffixes=list(tables.suffixes.items()),
        joins=tables.joins,
        latin={
            first: [(_regex(before), letters, _regex(after), sound) for before, letters, after, sound in rows]
            for first, rows in tables.latin.items()
        },
    )


def _alternative(starts: Sequence[str], elements: Sequence[rules.Element], reading: rules.Reading) -> object:
    pattern = [
        (_OFTEN[often] and Symbol(_OFTEN[often]), Symbol(test), _argument(test, argument))
        for often, test, argument in elements
    ]
    said = [[(joint, source, reader or None) for joint, source, reader in group] for group in reading]
    return [[Symbol(kind)] for kind in starts], pattern, said


def _argument(test: str, argument: str) -> str | None:
    return Symbol(argument) if test == "kind" else _regex(argument) if test == "shape" else argument


def _regex(shape: str) -> str | None:
    """Festival escapes the brackets and bars that Python leaves bare."""
    return re.sub(r"[()|]", r"\\\g<0>", f"({shape})") if shape else None

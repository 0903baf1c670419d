"""Writes the normaliser's tables and their interpreter as a voice's NAME_tokenizer.scm."""

import re
from collections.abc import Sequence

from ..text.normalize import PUNCTUATION_MODES, Normalizer, rules
from ..text.normalize.dictionary import DICTIONARY_FILE
from .scheme import Symbol, render

_OFTEN = {"": None, "?": "perhaps", "*": "repeated", "&": "ahead", "!": "not_ahead", "~": "anywhere"}


def render_tokenizer(normalizer: Normalizer, name: str) -> str:
    """Scheme that defines (NAME::select_tokenizer) and (NAME::reset_tokenizer)."""
    tables = normalizer.rules
    return render(
        "normalize/tokenizer.scm.j2",
        name=name,
        constants=rules,
        blanks=[[blank] for blank in rules.BLANKS],
        soft_hyphen=ord(rules.SOFT_HYPHEN),
        naming_modes=PUNCTUATION_MODES[:0:-1],
        dictionary=DICTIONARY_FILE,
        letters=[[letter] for letter in tables.letters],
        folds=[[character, *becomes] for character, becomes in tables.folds.items() if character != "\0"],
        names=[[character, *words] for character, words in tables.names.items()],
        spelling=[[character, *words] for character, words in tables.spelling.items()],
        numbers=tables.numbers,
        number_words=[[word] for word in sorted(normalizer.language.wording.number_words)],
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
        english={
            first: [(phones, _regex(spelled), sound, passes) for phones, spelled, sound, passes in rows]
            for first, rows in tables.english.items()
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

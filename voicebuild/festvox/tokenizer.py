"""Writes the normaliser's tables and their interpreter as a voice's NAME_tokenizer.scm."""

import re
from collections.abc import Iterable, Mapping, Sequence

from ..text.normalize import PUNCTUATION_MODES, Normalizer, rules
from ..text.normalize.dictionary import DICTIONARY_FILE
from .scheme import Code, Symbol, render, to_scheme

_OFTEN = {"": None, "?": "perhaps", "*": "repeated", "&": "ahead", "!": "not_ahead", "~": "anywhere"}
_NEXT_STRING, _NEXT_ENTRY = "\ud800", "\ud801"  # no table can hold a lone surrogate


def render_tokenizer(normalizer: Normalizer, name: str) -> str:
    """Scheme that defines (NAME::select_tokenizer) and (NAME::reset_tokenizer)."""
    tables = normalizer.rules
    return render(
        "normalize/tokenizer.scm.j2",
        name=name,
        constants=rules,
        blanks=_entries(dict.fromkeys(rules.BLANKS, ())),
        soft_hyphen=ord(rules.SOFT_HYPHEN),
        naming_modes=PUNCTUATION_MODES[:0:-1],
        dictionary=DICTIONARY_FILE,
        letters=_entries(dict.fromkeys(tables.letters, ())),
        folds=_entries({character: plain for character, plain in tables.folds.items() if character != "\0"}),
        names=_entries(tables.names),
        spelling=_entries(tables.spelling),
        numbers=tables.numbers,
        number_words=_entries(dict.fromkeys(sorted(normalizer.language.wording.number_words), ())),
        grammar={rule: [_alternative(*row) for row in rows] for rule, rows in tables.grammar.items()},
        terms={group: _entries(entries) for group, entries in tables.terms.items()},
        abbreviations=_entries(
            {written: map(" ".join, readings) for written, readings in tables.abbreviations.items()}
        ),
        suffixes=_entries({written: [said] for written, said in tables.suffixes.items()}),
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


def _entries(table: Mapping[str, Iterable[str]]) -> Code:
    """A line ("KEY" "VALUE" ...) for each. Quoting thousands of strings as one saves every build 0.1 s."""
    text = to_scheme(_NEXT_ENTRY.join([_NEXT_STRING.join([key, *values]) for key, values in table.items()]))
    return Code("(" + text.replace(_NEXT_STRING, '" "').replace(_NEXT_ENTRY, '")\n("') + ")" if table else "")


def _alternative(starts: Sequence[str], elements: Sequence[rules.Element], reading: rules.Reading) -> object:
    pattern = [
        (_OFTEN[often] and Symbol(_OFTEN[often]), Symbol(test), _argument(test, argument))
        for often, test, argument in elements
    ]
    said = [[(joint, source, reader or None) for joint, source, reader in group] for group in reading]
    return [[Symbol(start) if start in rules.KINDS else start] for start in starts], pattern, said


def _argument(test: str, argument: str) -> str | None:
    return Symbol(argument) if test == "kind" else _regex(argument) if test == "shape" else argument


def _regex(shape: str) -> str | None:
    """Festival escapes the brackets and bars that Python leaves bare."""
    return re.sub(r"[()|]", r"\\\g<0>", f"({shape})") if shape else None

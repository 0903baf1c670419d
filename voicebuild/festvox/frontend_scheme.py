"""The front end's tables as Scheme."""

import re
from collections.abc import Iterable
from string import Formatter

from ..errors import InputError
from ..phoneset import HEIGHTS, SILENCE, VOWEL_PLACES, Phone
from ..text import FrontEnd
from ..text.pronounce.analysis import LONGEST_WORD, NEVER, ROUNDED
from ..text.pronounce.grammar import END, STAGES, START, Affix, Pattern, Rule, Term
from ..text.pronounce.memo import Memo
from ..text.pronounce.phonology import LONGEST_PIECE
from ..text.pronounce.spelling import MARK_BITS
from ..text.pronounce.symbols import APOSTROPHES
from ..text.pronounce.wordlists import Listing
from .scheme import Symbol, render, to_scheme
from .tokenizer import render_tokenizer

_ATOM = re.compile(r"[A-Za-z0-9_]+|-[0-9]+|[-:!?*^$<]")
_CONSONANT_TYPES = {
    "stop": "s",
    "affricate": "a",
    "fricative": "f",
    "nasal": "n",
    "liquid": "l",
    "glide": "r",
}


def render_front_end(front_end: FrontEnd, name: str) -> dict[str, str]:
    """The text of each file of festvox/, by its name."""
    name = _bare(name)
    phones = [_phone(phone) for phone in front_end.phoneset]
    parts = {
        "phoneset": render("pronounce/phoneset.scm.j2", name=name, phones=phones, silence=SILENCE),
        "lts": _letter_to_sound(front_end, name),
        "syllabify": _syllabifier(front_end, name),
        "words": _word_lists(front_end, name),
        "lexicon": _lexicon(front_end, name),
        "tokenizer": render_tokenizer(front_end.normalizer, name),
    }
    parts["frontend"] = render("pronounce/frontend.scm.j2", name=name, parts=list(parts))
    return {f"{name}_{part}.scm": text for part, text in parts.items()}


def _bare(item: object) -> str:
    """A name or a number as Scheme reads it. Anything that could be read as more is refused."""
    if not isinstance(item, Symbol) and not _ATOM.fullmatch(str(item)):
        raise InputError(f"{item!r} cannot be a name in Scheme. Check the tables, or build the voice again.")
    return str(item)


def _text(value: object) -> Symbol:
    return Symbol(to_scheme(value))


def _list(*items: object) -> Symbol:
    """A list of names, numbers, and the results of `_text` and `_list`."""
    return Symbol("(" + " ".join(map(_bare, items)) + ")")


def _digits(marks: int) -> list[str]:
    return list(reversed(f"{marks:o}")) if marks else []


def _phone(phone: Phone) -> str:
    def sign(true: bool) -> str:
        return "+" if true else "-"

    if phone.name == SILENCE:
        features = "- 0 0 0 0 0 0 - 0"
    elif phone.is_vowel:
        height, front = HEIGHTS.index(phone.height) + 1, VOWEL_PLACES.index(phone.place) + 1
        features = f"+ s {height} {front} {sign(phone.rounded)} 0 0 0 0"
    else:
        features = f"- 0 0 0 {sign(phone.rounded)} {_CONSONANT_TYPES[phone.manner]} {_bare(phone.place[0])}"
        features += f" {sign(phone.is_voiced)} {sign(phone.voicing == 'ejective')}"
    return f"{_bare(phone.name):3} {features}"


def _letter_to_sound(front_end: FrontEnd, name: str) -> str:
    grammar = front_end.grammar
    letters = [_list(_text(letter), *names) for letter, names in grammar.letters.items()]
    return render(
        "pronounce/lts.scm.j2",
        name=name,
        consonants=_list(*grammar.consonants),
        always_short=_list(*grammar.always_short),
        vowels=_list(*[phone.name for phone in grammar.phones if phone.is_vowel]),
        inserted_vowel=_bare(grammar.settings["vowel"]),
        sonority=_list(*[_list(phone.name, phone.sonority) for phone in grammar.phones]),
        mark_characters=MARK_BITS,
        apostrophes=list(APOSTROPHES),
        longest_name=max(len(phone.name) for phone in grammar.phones),
        letters=[" ".join(letters[start : start + 8]) for start in range(0, len(letters), 8)],
    )


def _syllabifier(front_end: FrontEnd, name: str) -> str:
    classes: dict[str, str] = {}

    def term(term: Term) -> str:
        text = term.text
        if text.startswith("{") or text.endswith("}"):
            text = _list("or", *term.members)
        elif term.kind != "variable" and term.members not in ([], [text]):
            classes[text] = _list(text, *term.members)
        return _list(term.kind, text) if term.kind in "?*" else text

    def rule(rule: Rule) -> str:
        contexts = [_list(*map(term, terms)) for terms in (rule.left, rule.target, rule.right)]
        return _list(Symbol(_text(rule.name).ljust(40)), *contexts, _list(*rule.output))

    grammar = front_end.grammar
    stages = {stage: [rule(each) for each in grammar.chosen_rules(stage)] for stage in STAGES}
    return render(
        "pronounce/syllabify.scm.j2",
        name=name,
        rule_set=grammar.settings["rules"],
        classes=list(classes.values()),
        stages=stages,
        longest_piece=LONGEST_PIECE,
    )


def _lexicon(front_end: FrontEnd, name: str) -> str:
    grammar = front_end.grammar

    neighbours: dict[str, str] = {}

    def steps(affixes: Iterable[Affix], direction: int) -> dict[str, dict[str, list[str]]]:
        states: dict[str, dict[str, list[str]]] = {}
        for affix in affixes:
            symbols = affix.symbols[::direction]
            fields = [_list(*symbols), _text(affix.inner), affix.cost, _list(*_digits(affix.marks))]
            if affix.neighbours:
                label = _text(affix.text.split("+")[::direction][-1])
                neighbours[label] = _list(label, *affix.neighbours)
                fields.append(label)
            first = _bare(symbols[0]) if symbols else "none"
            states.setdefault(affix.outer, {}).setdefault(first, []).append(_list(*fields))
        return states

    affixes = {"prefixes": steps(grammar.prefixes, 1), "suffixes": steps(grammar.suffixes, -1)}
    stems = [
        _list(
            _text(stem.form),
            stem.least_letters,
            stem.cost,
            _text(stem.listed),
            *stem.lost_vowel.split(),
        )
        for stem in grammar.stems
    ]
    return render(
        "pronounce/lexicon.scm.j2",
        name=name,
        affixes=affixes,
        neighbours=list(neighbours.values()),
        stems=stems,
        shapes=_pairs(grammar.shapes.items()),
        rounded=_list(*grammar.rounded),
        plain_radicals=_pairs(grammar.plain_radicals.items()),
        type_costs=_pairs(grammar.type_costs.items()),
        start=START,
        end=END,
        never=NEVER,
        longest_word=LONGEST_WORD,
    )


def _pairs(pairs: Iterable[tuple[str, object]]) -> str:
    return _list(*[_list(*pair) for pair in pairs])


def _word_lists(front_end: FrontEnd, name: str) -> str:
    names, letters = front_end.symbols.names, front_end.script.letters
    to_names = {ord(code): f"{_bare(symbol)} " for code, symbol in names.items()}

    def source_and_marks(value: int) -> str:
        listing = Listing.unpack(value)
        return " ".join([listing.source.name.lower(), *_digits(listing.marks)])

    values = Memo(source_and_marks)
    words = [
        f"({_text(key)} {values[value]})"
        if key[0] in letters
        else f"(({key.translate(to_names)[:-1]}) {values[value]})"
        for key, value in front_end.lists.words.items()
    ]
    roots = []
    for root, types in front_end.lists.roots.items():
        kind, _, radicals = root.partition(":")
        spelled = ["rounded" if code == ROUNDED else names[code] for code in radicals]
        roots.append(_list(_list(_text(kind), *spelled), *types))
    verb_stems = [
        _list(
            _list(*[names.get(code, code) for code in shape]),
            *[Symbol(f"\n {_pattern(p, names)}") for p in rows],
        )
        for shape, rows in front_end.grammar.patterns.items()
    ]
    return render(
        "pronounce/words.scm.j2",
        name=name,
        credits=front_end.credits,
        words="\n".join(sorted(words)),
        roots="\n".join(sorted(roots)),
        verb_stems="\n".join(verb_stems).replace(" \n", "\n"),
    )


def _pattern(pattern: Pattern, names: dict[str, str]) -> str:
    stem: list[str] = []
    for literal, place, _, _ in Formatter().parse(pattern.stem):
        stem += [names[code] for code in literal] + ([place] if place else [])
    kind, _, radicals = pattern.root.partition(":")
    return _list(
        _text(pattern.form),
        _list(*stem),
        _list(*pattern.not_before),
        _list(*_digits(pattern.marks)),
        _list(*pattern.verb_type),
        pattern.cost,
        pattern.unseen_cost,
        _text(kind or None),
        _list(*re.findall(r"\d+", radicals), pattern.last_radical),
    )

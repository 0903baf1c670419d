"""The front end's tables as Scheme."""

from collections.abc import Iterable
from string import Formatter

from ..phoneset import HEIGHTS, SILENCE, VOWEL_PLACES, Phone
from ..text import FrontEnd
from ..text.pronounce import homographs
from ..text.pronounce.analysis import LONGEST_WORD, NEVER, ROUNDED
from ..text.pronounce.grammar import END, STAGES, START, Affix, Pattern, Rule, Term
from ..text.pronounce.homographs import ACTIVE, PASSIVE, Cue
from ..text.pronounce.memo import Memo
from ..text.pronounce.phonology import LONGEST_PIECE
from ..text.pronounce.spelling import MARK_BITS
from ..text.pronounce.symbols import APOSTROPHES
from ..text.pronounce.wordlists import Listing
from ..utterance import Boundary
from .scheme import Code, code_list, join_code, render, to_code, to_scheme
from .tokenizer import render_tokenizer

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
    name = to_code(name)
    phones = [_phone(phone) for phone in front_end.phoneset]
    parts = {
        "phoneset": render("pronounce/phoneset.scm.j2", name=name, phones=phones, silence=SILENCE),
        "lts": _letter_to_sound(front_end, name),
        "syllabify": _syllabifier(front_end, name),
        "words": _word_lists(front_end, name),
        "lexicon": _lexicon(front_end, name),
        "homographs": _homographs(front_end, name),
        "tokenizer": render_tokenizer(front_end.normalizer, name),
    }
    parts["frontend"] = render("pronounce/frontend.scm.j2", name=name, parts=list(parts))
    return {f"{name}_{part}.scm": text for part, text in parts.items()}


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
        features = f"- 0 0 0 {sign(phone.rounded)} {_CONSONANT_TYPES[phone.manner]} {to_code(phone.place[0])}"
        features += f" {sign(phone.is_voiced)} {sign(phone.voicing == 'ejective')}"
    return Code(f"{to_code(phone.name):3} {features}")


def _letter_to_sound(front_end: FrontEnd, name: str) -> str:
    grammar = front_end.grammar
    letters = [code_list(to_scheme(letter), *names) for letter, names in grammar.letters.items()]
    return render(
        "pronounce/lts.scm.j2",
        name=name,
        consonants=code_list(*grammar.consonants),
        always_short=code_list(*grammar.always_short),
        vowels=code_list(*[phone.name for phone in grammar.phones if phone.is_vowel]),
        inserted_vowel=to_code(grammar.settings["vowel"]),
        sonority=code_list(*[code_list(phone.name, phone.sonority) for phone in grammar.phones]),
        mark_characters=MARK_BITS,
        apostrophes=list(APOSTROPHES),
        longest_name=max(len(phone.name) for phone in grammar.phones),
        letters=[join_code(letters[start : start + 8]) for start in range(0, len(letters), 8)],
    )


def _syllabifier(front_end: FrontEnd, name: str) -> str:
    classes: dict[str, str] = {}

    def term(term: Term) -> str:
        text = term.text
        if text.startswith("{") or text.endswith("}"):
            text = code_list("or", *term.members)
        elif term.kind != "variable" and term.members not in ([], [text]):
            classes[text] = code_list(text, *term.members)
        return code_list(term.kind, text) if term.kind in "?*" else text

    def rule(rule: Rule) -> str:
        contexts = [code_list(*map(term, terms)) for terms in (rule.left, rule.target, rule.right)]
        return code_list(Code(to_scheme(rule.name).ljust(40)), *contexts, code_list(*rule.output))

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
            fields = [
                code_list(*symbols),
                to_scheme(affix.inner),
                affix.cost,
                code_list(*_digits(affix.marks)),
            ]
            if affix.neighbours:
                label = to_scheme(affix.text.split("+")[::direction][-1])
                neighbours[label] = code_list(label, *affix.neighbours)
                fields.append(label)
            first = to_code(symbols[0]) if symbols else "none"
            states.setdefault(affix.outer, {}).setdefault(first, []).append(code_list(*fields))
        return states

    affixes = {"prefixes": steps(grammar.prefixes, 1), "suffixes": steps(grammar.suffixes, -1)}
    stems = [
        code_list(
            to_scheme(stem.form),
            stem.least_letters,
            stem.cost,
            to_scheme(stem.listed),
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
        rounded=code_list(*grammar.rounded),
        plain_radicals=_pairs(grammar.plain_radicals.items()),
        type_costs=_pairs(grammar.type_costs.items()),
        start=START,
        end=END,
        never=NEVER,
        longest_word=LONGEST_WORD,
    )


def _pairs(pairs: Iterable[tuple[str, object]]) -> str:
    return code_list(*[code_list(*pair) for pair in pairs])


def _word_lists(front_end: FrontEnd, name: str) -> str:
    names, letters = front_end.symbols.names, front_end.script.letters
    to_names = {ord(code): f"{to_code(symbol)} " for code, symbol in names.items()}

    def source_and_marks(value: int) -> str:
        listing = Listing.unpack(value)
        return " ".join([listing.source.name.lower(), *_digits(listing.marks)])

    values = Memo(source_and_marks)
    words = [
        f"({to_scheme(key)} {values[value]})"
        if key[0] in letters
        else f"(({key.translate(to_names)[:-1]}) {values[value]})"
        for key, value in front_end.lists.words.items()
    ]
    roots = [code_list(_root(root, names), *types) for root, types in front_end.lists.roots.items()]
    verb_stems = [
        code_list(
            code_list(*[names.get(code, code) for code in shape]),
            *[Code(f"\n {_pattern(p, shape, names)}") for p in rows],
        )
        for shape, rows in front_end.grammar.patterns.items()
    ]
    return render(
        "pronounce/words.scm.j2",
        name=name,
        credits=front_end.credits,
        words=Code("\n".join(sorted(words))),
        roots=join_code(sorted(roots), "\n"),
        verb_stems=Code("\n".join(verb_stems).replace(" \n", "\n")),
    )


def _root(root: str, names: dict[str, str]) -> Code:
    kind, _, radicals = root.partition(":")
    return code_list(to_scheme(kind), *["rounded" if code == ROUNDED else names[code] for code in radicals])


def _pattern(pattern: Pattern, shape: str, names: dict[str, str]) -> str:
    stem: list[str] = []
    for literal, place, _, _ in Formatter().parse(pattern.stem):
        stem += [names[code] for code in literal] + ([place] if place else [])
    kind = pattern.root.partition(":")[0]
    return code_list(
        to_scheme(pattern.form),
        code_list(*stem),
        code_list(*pattern.not_before),
        code_list(*_digits(pattern.marks)),
        code_list(*pattern.verb_type),
        pattern.cost,
        pattern.unseen_cost,
        to_scheme(kind or None),
        code_list(*pattern.radicals),
        PASSIVE if pattern.doubles_first(shape) else ACTIVE,
    )


def _homographs(front_end: FrontEnd, name: str) -> str:
    table, symbols = front_end.compiled.homographs, front_end.symbols

    def cues(items: Iterable[Cue]) -> Code:
        return to_scheme(list(items))

    def key(codes: str) -> Code:
        return code_list(*symbols.decode(codes))

    sets = [
        to_scheme(
            [
                label,
                [[word] for word in members.words],
                [pattern.replace("*", ".*") for pattern in members.patterns],
                members.sets,
                members.unless or None,
            ]
        )
        for label, members in table.sets.items()
    ]
    rules = [
        code_list(
            code_list(*[code_list(key(codes), *_digits(marks)) for codes, marks in rule.marks.items()]),
            rule.voice or "nil",
            code_list(*[code_list(_root(root, symbols.names)) for root in rule.roots]),
            cues(rule.left),
            to_scheme(rule.itself),
            cues(rule.right),
        )
        for rule in table.rules
    ]
    keys = sorted({codes for rule in table.rules for codes in rule.marks})
    return render(
        "pronounce/homographs.scm.j2",
        name=name,
        sets=sets,
        rules=rules,
        keys=code_list(*[code_list(key(codes)) for codes in keys]),
        verb_cues=cues(dict.fromkeys(rule.itself for rule in table.rules if rule.roots)),
        reach=homographs.REACH,
        edge=homographs.EDGE,
        question=homographs.QUESTION,
        question_boundary=Boundary.QUESTION,
        not_fidel=homographs.NOT_FIDEL,
        longest_word=LONGEST_WORD,
    )

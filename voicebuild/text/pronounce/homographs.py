"""Chooses among the readings of one spelling by the words around it. homographs.scm.j2 does the same.

A rule sees no further than the breaks on either side, so it does not matter how a text is cut into
utterances.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from ...utterance import Boundary, Word
from .analysis import LONGEST_WORD, Reading, cheapest
from .grammar import Pattern
from .memo import Memo
from .pronouncer import Pronouncer
from .spelling import unmarked
from .wordlists import Source

REACH = 12  # words on each side
ACTIVE, PASSIVE = "active", "passive"
# Neighbours are compared by their sounds: see `sounds_of`. These stand where there are none.
EDGE, QUESTION, NOT_FIDEL = "edge", "question", "/;"


class WordSet(NamedTuple):
    words: list[str]
    patterns: list[str]  # with * for any letters
    sets: list[str]
    unless: str  # the set of its exceptions, if it has any


class Cue(NamedTuple):
    """One item of a rule's context."""

    word_set: str
    is_negated: bool
    is_repeated: bool


class ContextRule(NamedTuple):
    marks: dict[str, int]  # by the key of each word that the rule names
    voice: str  # ACTIVE or PASSIVE if it names verbs instead
    roots: list[str]
    left: list[Cue]  # the nearest first
    itself: Cue
    right: list[Cue]
    text: str
    line: int


class Homographs(NamedTuple):
    rules: list[ContextRule]
    sets: dict[str, WordSet]

    @classmethod
    def from_json(cls, rules: Iterable[Any] = (), sets: Mapping[str, Any] | None = None) -> "Homographs":
        def rule(raw: Any) -> ContextRule:
            left, right = ([Cue(*cue) for cue in cues] for cues in (raw.left, raw.right))
            return raw._replace(left=left, itself=Cue(*raw.itself), right=right)

        word_sets = {name: WordSet(*fields) for name, fields in (sets or {}).items()}
        return cls([rule(ContextRule(*fields)) for fields in rules], word_sets)


class Option(NamedTuple):
    """A rule for some word, and the marks that it would give it."""

    rule: ContextRule
    marks: int


def letter_sounds(names: Sequence[str]) -> str:
    """A letter as patterns see it: /CONSONANT-VOWEL; so that a pattern cannot stop inside one."""
    consonant, *vowel = names
    return f"/{consonant}-{''.join(vowel)};"


class HomographChooser:
    def __init__(self, homographs: Homographs, pronouncer: Pronouncer) -> None:
        self._rules, self._sets, self._pronouncer = homographs.rules, homographs.sets, pronouncer
        self._keys = {key for rule in self._rules for key in rule.marks}
        self._roots = {root for rule in self._rules for root in rule.roots}
        self._options = Memo(self._find_options)
        self._is_member = Memo(self._find_in_set)

    def options(self, written: str) -> list[Option]:
        """The rules for a word, in order. There are none once its writer or the user has marked it."""
        return self._options[written]

    def choose(self, written: str, words: Sequence[Word], index: int) -> Option | None:
        """The first rule that fits `words[index]`, which was written so."""
        if not (options := self.options(written)):
            return None
        left, right = self._before(words, index), self._after(words, index)
        fitting = (
            o for o in options if self._follow(o.rule.left, left) and self._follow(o.rule.right, right)
        )
        return next(fitting, None)

    def in_context(self, written: Sequence[str], words: Sequence[Word]) -> tuple[Word, ...]:
        """The words, which were pronounced one by one, with each homograph as its neighbours suggest."""
        said = list(words)
        for index, (text, word) in enumerate(zip(written, words, strict=True)):
            if options := self.options(text):
                apply_marks = self._pronouncer.script.apply_marks
                marked = {option.marks: apply_marks(text, option.marks).marked for option in options}
                option = self.choose(text, words, index)
                chosen = self._pronouncer.as_written(marked[option.marks]) if option else word
                readings = tuple(marked.values()) + (word.marked,) * (len(marked) == 1)
                said[index] = chosen._replace(guessed=True, boundary=word.boundary, readings=readings)
        return tuple(said)

    def _find_options(self, written: str) -> list[Option]:
        script, lists = self._pronouncer.script, self._pronouncer.lists
        if not script.is_plain(written):
            return []
        key = script.key(written)
        if (listing := lists.find(written, key)) and listing.source == Source.USER:
            return []
        verbs = self._in_both_voices(key)
        if not verbs and key not in self._keys:
            return []
        sounds, options = self._sounds_of(written), []
        for rule in self._rules:
            verb = cheapest(v for v in verbs if v.root in rule.roots and _voice(v) == rule.voice)
            marks = verb.marks if verb else rule.marks.get(key)
            if marks is not None and self._fits(rule.itself, sounds):
                options.append(Option(rule, marks))
        return options

    def _in_both_voices(self, key: str) -> list[Reading]:
        """The word's readings as a form of a verb of the table that is spelled alike in the other voice."""
        readings = self._pronouncer.analyser.verb_readings(key, self._pronouncer.lists)
        known = [reading for reading in readings if reading.is_known and reading.root in self._roots]
        return [
            one
            for one in known
            if any(
                (other.root, other.basis.form) == (one.root, one.basis.form) and _voice(other) != _voice(one)
                for other in known
            )
        ]

    def _sounds_of(self, word: str) -> str:
        spelling, letters = unmarked(word), self._pronouncer.grammar.letters
        if len(spelling) > LONGEST_WORD or not self._pronouncer.script.is_plain(spelling):
            return NOT_FIDEL
        return "".join(letter_sounds(letters[letter]) for letter in spelling)

    def _before(self, words: Sequence[Word], index: int) -> list[str]:
        found: list[str] = []
        for place in range(index - 1, index - 1 - REACH, -1):
            if place < 0 or words[place].boundary:
                return [*found, EDGE]
            found.append(self._sounds_of(words[place].text))
        return found

    def _after(self, words: Sequence[Word], index: int) -> list[str]:
        found: list[str] = []
        for place in range(index, index + REACH):
            if words[place].boundary or place + 1 == len(words):
                return [*found, QUESTION if words[place].boundary == Boundary.QUESTION else EDGE]
            found.append(self._sounds_of(words[place + 1].text))
        return found

    def _follow(self, cues: Sequence[Cue], neighbours: Sequence[str]) -> bool:
        if not cues:
            return True
        cue = cues[0]
        if cue.is_repeated and self._follow(cues[1:], neighbours):
            return True
        if not (neighbours and self._fits(cue, neighbours[0])):
            return False
        return self._follow(cues if cue.is_repeated else cues[1:], neighbours[1:])

    def _fits(self, cue: Cue, sounds: str) -> bool:
        return self._is_member[cue.word_set, sounds] != cue.is_negated

    def _find_in_set(self, name_and_sounds: tuple[str, str]) -> bool:
        name, sounds = name_and_sounds
        members = self._sets[name]
        if members.unless and self._is_member[members.unless, sounds]:
            return False
        return (
            sounds in members.words
            or any(_matches(pattern, sounds) for pattern in members.patterns)
            or any(self._is_member[inner, sounds] for inner in members.sets)
        )


def _voice(reading: Reading) -> str:
    """Where the spelling hides the passive's ተ, it has made the first radical long."""
    pattern = reading.basis
    return PASSIVE if isinstance(pattern, Pattern) and pattern.doubles_first(reading.split.shape) else ACTIVE


def _matches(pattern: str, sounds: str) -> bool:
    """Like fnmatch, which would spend longer compiling the patterns than a sentence takes to speak."""
    first, *inner, last = pattern.split("*")
    if not (sounds.startswith(first) and sounds.endswith(last)):
        return False
    position = len(first)
    for part in inner:
        if (found := sounds.find(part, position)) < 0:
            return False
        position = found + len(part)
    return position <= len(sounds) - len(last)

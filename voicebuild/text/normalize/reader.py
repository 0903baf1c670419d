"""Reads one passage: tidies its pieces, decides what its Latin letters are, and applies the rules."""

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager
from itertools import islice

from .grammar import Language, Match, Matcher, Said
from .pieces import Piece, blank_text
from .rules import BLANKS, BREAKS, IN_NUMBERS, MOST_PASSAGE_BYTES, Words
from .style import PUNCTUATION_MODES, Style

Guard = Callable[[], AbstractContextManager[None]]  # may turn a failure into an error that names its cause

_PART = 400  # characters
_BETWEEN_WORDS = re.compile("[ሀ-ፚ]{2}[፡።](?=[ሀ-ፚ]{2})")


def moved(said: Iterable[Said], by: int) -> Iterable[Said]:
    return (Said(text, offset + by) for text, offset in said) if by else said


class Reader:
    def __init__(self, language: Language, style: Style, guard: Guard) -> None:
        self._language, self._style, self._guard = language, style, guard
        self._rules, self._wording = language.rules, language.wording
        self._capitals = style.capitals != "never"
        modes = PUNCTUATION_MODES[1 : PUNCTUATION_MODES.index(style.punctuation) + 1]
        self._asked_for = {
            sign: words
            for mode in modes
            for sign, words in self._rules.terms.get(f"{mode}_signs", {}).items()
        }

    def spell(self, text: str) -> Iterator[Said]:
        """Every character by the name that tells it from the others."""
        rules = self._rules
        for offset, character in enumerate(text):
            has_name = character in rules.spelling or character in rules.names
            with self._guard():
                for plain in character if has_name else self._language.scanner.fold(character) or character:
                    words = [*self._wording.name(plain, self._capitals), "<phrase>"]
                    yield from (Said(word, offset) for word in words)

    def lone_name(self, text: str) -> Words | None:
        """The name of the text's only character, if it has just one."""
        folded = (plain for character in text for plain in self._language.scanner.fold(character))
        visible = "".join(islice((plain for plain in folded if plain not in BLANKS), 2))
        alone = text if text in self._rules.names else visible
        if alone not in self._rules.names and alone not in self._rules.spelling:
            return None
        with self._guard():
            if alone in self._rules.terms.get("lone_number", ()):
                return self._wording.spell(alone)
            return self._wording.name(alone, self._capitals)

    def read(self, text: str, first_rule: str = "") -> Iterator[Said]:
        """Words and breaks. `first_rule` is tried before the rule `text`."""
        start = 0
        while start < len(text):
            # Text joined by ፡ alone can be one huge passage, whose first words should not wait for the rest.
            cut = _BETWEEN_WORDS.search(text, start + _PART) if len(text) > MOST_PASSAGE_BYTES else None
            end = cut.end() if cut else len(text)
            with self._guard():
                yield from moved(self._read(text[start:end], first_rule), start)
            start = end

    def _read(self, text: str, first_rule: str) -> Iterator[Said]:
        pieces = self._tidied(self._with_named_signs(self._language.scanner.pieces(text)))
        matcher = Matcher(self._language, pieces, self._capitals)
        matcher.states = self._states(pieces, matcher)
        dotless, numerals = self._rules.terms.get("dotless", ()), self._wording.number_words
        at, after_number = 0, False
        while at < len(pieces) - 1:
            piece = pieces[at]
            if not first_rule and _is_running_text(pieces, at) and piece.text not in dotless:
                yield Said(piece.text, piece.offset)
                at, after_number = at + 2, False
                continue
            found = self._named_sign(pieces, at) or matcher.match(first_rule, at) or matcher.match("text", at)
            said, end = found or Match([Said(piece.text, piece.offset)], at + 1)
            if said := self._speakable(said):
                # Two numbers in a row would be heard as one: 20 and 5 as 25.
                typed = {piece.text for piece in pieces[at:end]}
                first, last = said[0].text, said[-1].text
                if after_number and (piece.kind == "digits" or (first in numerals and first not in typed)):
                    yield Said("<phrase>", piece.offset)
                after_number = last in numerals and last not in typed
                if self._style.capitals == "always" and not first_rule and "A" <= piece.text[:1] <= "Z":
                    yield from (Said(word, piece.offset) for word in self._wording.message("capital"))
                yield from said
            at = end

    def _speakable(self, said: list[Said]) -> list[Said]:
        """What no rule has put into words is spelled, so no table can make a word vanish unseen."""
        spoken = []
        for word in said:
            if word.text in BREAKS or self._wording.is_word(word.text):
                spoken.append(word)
            else:
                spoken += [Said(name, word.offset) for name in self._wording.spell(word.text.strip(BLANKS))]
        return spoken

    def _with_named_signs(self, pieces: list[Piece]) -> list[Piece]:
        """Hides the signs that are asked for from the rules, but for those inside 3.5, 1,000 and 4:30."""
        for at, piece in enumerate(pieces if self._asked_for else ()):
            if piece.text in self._asked_for and not (
                piece.text in IN_NUMBERS and pieces[at - 1].kind == pieces[at + 1].kind == "digits"
            ):
                pieces[at] = piece._replace(kind="named")
        return pieces

    def _named_sign(self, pieces: list[Piece], at: int) -> Match | None:
        _, sign, offset = pieces[at]
        if sign not in self._asked_for:
            return None
        words = self._wording.spell(sign)
        if pieces[at + 1].kind in ("blank", "edge") or not sign.isascii():
            words += [word for word in self._asked_for[sign][:1] if word in BREAKS]
        return Match([Said(word, offset) for word in words], at + 1)

    def _tidied(self, pieces: list[Piece]) -> list[Piece]:
        """With each match of the rule `tidy` replaced by one piece for each word that it says."""
        matcher = Matcher(self._language, pieces, self._capitals)
        tidied, at = pieces[:1], 0
        while at < len(pieces) - 1:
            if _is_running_text(pieces, at):
                new = pieces[at : at + 2]
                at += 2
            elif found := matcher.match("tidy", at):
                kind_of = self._language.scanner.kind
                new = [Piece(kind_of(text), text, offset) for text, offset in found.said if text]
                at = found.end
            else:
                new = [pieces[at]] if at else []
                at += 1
            for piece in new:
                if piece.kind == tidied[-1].kind == "blank":
                    tidied[-1] = piece._replace(text=blank_text(tidied[-1].text + piece.text))
                elif piece.kind != "blank" or len(tidied) > 1:
                    tidied.append(piece)
        return [*(tidied[:-1] if tidied[-1].kind == "blank" else tidied), pieces[-1]]

    def _states(self, pieces: list[Piece], matcher: Matcher) -> tuple[str, ...]:
        if self._style.latin == "ix":
            return "in_ix", "ix_mode"
        if self._style.latin == "english" or any(piece.kind == "word" for piece in pieces):
            return ()

        def evidence(rule: str) -> int:
            found = (matcher.match(rule, at) for at, piece in enumerate(pieces) if piece.kind == "latin")
            return sum(int(text) for one in found if one for text, _ in one.said if _is_number(text))

        if "for_ix" in self._rules.grammar and evidence("for_ix") < evidence("for_english"):
            return ()
        return ("in_ix",)


def _is_number(text: str) -> bool:
    return text.isascii() and text.isdecimal()


def _is_running_text(pieces: list[Piece], at: int) -> bool:
    """A fidel word, a space and another: most of any text, so no rule is tried there."""
    return pieces[at].kind == "word" and pieces[at + 1].text in (" ", "\n") and pieces[at + 2].kind == "word"

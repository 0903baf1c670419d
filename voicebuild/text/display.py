"""Pronunciations as people type and read them."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ..errors import InputError
from ..utterance import Word
from .front_end import FrontEnd
from .pronounce.spelling import geminates_only


class Said(NamedTuple):
    written: str  # with the writer's marks
    word: Word


def words_of(front_end: FrontEnd, text: str, *, rules_only: bool) -> list[Said]:
    """One word, or the words that a number, an abbreviation or a phrase is read as."""
    say = front_end.as_written if rules_only else front_end.pronounce
    try:
        return [Said(text, say(text))] if text else []
    except InputError:
        if unknown := front_end.unknown_letters(text):
            letters = ", ".join(f"{letter!r} (U+{ord(letter[0]):04X})" for letter in unknown)
            raise InputError(f"{text!r} has letters with no reading: {letters}.") from None
        tokens = [token.text for sentence in front_end.normalizer.sentences(text) for token in sentence]
        return [Said(token, say(token)) for token in tokens]


def words_of_each(
    front_end: FrontEnd, texts: Sequence[str], *, rules_only: bool
) -> list[list[Said] | InputError]:
    """`words_of` each text, or why it has none."""
    plain = [text for text in texts if not rules_only and front_end.script.is_plain(text)]
    found: dict[str, list[Said] | InputError] = {
        w.text: [Said(w.text, w)] for w in front_end.pronounce_all(plain)
    }
    for text in texts:
        if text not in found:
            try:
                found[text] = words_of(front_end, text, rules_only=rules_only)
            except InputError as error:
                found[text] = error
    return [found[text] for text in texts]


def guessed_words(front_end: FrontEnd, lines: Iterable[str]) -> tuple[list[tuple[str, int]], int]:
    """A text's guessed words, marked and counted, the most frequent first; and its number of words."""
    counts = Counter(token.text for sentence in front_end.normalizer.stream(lines) for token in sentence)
    words = front_end.pronounce_all([text for text, _ in counts.most_common()])
    return [(word.marked, counts[word.text]) for word in words if word.guessed], counts.total()


def hyphenated(word: Word, *, stress: bool = False) -> str:
    """The syllables, as mix-lixk-kixt. With `stress`, the stressed one is in capitals."""
    parts = [
        "".join(phones).upper() if stress and stressed else "".join(phones)
        for phones, stressed in word.syllables
    ]
    return "-".join(parts)


def columns(given: str, said: Sequence[Said]) -> str:
    syllables = " ".join([hyphenated(word) for _, word in said])
    phones = " ".join([" ".join(syllable.phones) for _, word in said for syllable in word.syllables])
    marked = " ".join(
        [geminates_only(word.marked) if text == word.text else word.marked for text, word in said]
    )
    return f"{given}\t{syllables}\t{phones}\t{marked}"

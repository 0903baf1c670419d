"""Pronunciations as people type and read them."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ..errors import InputError
from ..utterance import Word
from .front_end import FrontEnd, Warn
from .pronounce.homographs import ContextRule
from .pronounce.spelling import geminates_only


class Said(NamedTuple):
    written: str  # with the writer's marks
    word: Word
    rule: ContextRule | None = None  # that chose a homograph's reading


def running_words(
    front_end: FrontEnd, text: str, *, rules_only: bool, warn: Warn | None = None
) -> list[Said]:
    """The spoken words of running text, each as it is said in its sentence."""
    said = []
    for tokens in front_end.normalizer.sentences(text, warn):
        if rules_only:
            said += [Said(token.text, front_end.as_written(token.text)) for token in tokens]
            continue
        words = front_end.utterance(tokens)
        for index, (token, word) in enumerate(zip(tokens, words, strict=True)):
            option = front_end.homographs.choose(token.text, words, index)
            said.append(Said(token.text, word, option.rule if option else None))
    return said


def words_of(front_end: FrontEnd, text: str, *, rules_only: bool) -> list[Said]:
    """One word, or the words that a number, an abbreviation or a phrase is read as."""
    say = front_end.as_written if rules_only else front_end.pronounce
    try:
        return [Said(text, say(text))] if text else []
    except InputError:
        if unknown := front_end.unknown_letters(text):
            letters = ", ".join(f"{letter!r} (U+{ord(letter[0]):04X})" for letter in unknown)
            raise InputError(f"{text!r} has letters with no reading: {letters}.") from None
        return running_words(front_end, text, rules_only=rules_only)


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


def marked_text(said: Sequence[Said]) -> str:
    """With the geminates marked, and any other marks that the writer gave."""
    return " ".join(
        geminates_only(each.word.marked) if each.written == each.word.text else each.word.marked
        for each in said
    )


def columns(given: str, said: Sequence[Said]) -> str:
    syllables = " ".join(hyphenated(each.word) for each in said)
    phones = " ".join(phone for each in said for phone in each.word.phones)
    return f"{given}\t{syllables}\t{phones}\t{marked_text(said)}"

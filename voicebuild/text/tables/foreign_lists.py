"""Reads other people's word lists: marked words, or tables of a word and its pronunciation."""

import csv
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from ...errors import InputError, Problem
from ...textfile import read_text
from ..pronounce.analysis import LONGEST_WORD
from ..pronounce.grammar import ALL_GEMINATES, BITS, GEMINATE, WITH_VOWEL, WITHOUT_VOWEL
from ..pronounce.pronouncer import Pronouncer
from ..pronounce.spelling import marked_letters, unmarked
from ..pronounce.symbols import LONG
from .notation import RowError
from .tsv import LIMIT_BYTES, without_invisibles

_BETWEEN_WORDS = re.compile("[\\s,;.\u1361-\u1368]+")
_MOST_CANDIDATES = 16  # ways to mark the start of a word; a real word has one or two
_FIDEL = re.compile("[\u1200-\u135a]")


def read_word_list(pronouncer: Pronouncer, path: Path) -> list[tuple[str, str]]:
    """Each marked word with its note. Any fault refuses the whole file, so nothing is half imported."""
    entries: dict[str, tuple[str, str, int]] = {}
    problems: list[Problem] = []
    in_heading = True
    for line, fields in _rows(path):
        if in_heading and not _FIDEL.search("".join(fields)):
            in_heading = len(fields) == 1  # a title may be followed by the names of the columns
            continue
        in_heading = False
        try:
            for marked, note in _entries(pronouncer, fields):
                earlier, _, earlier_line = entries.setdefault(unmarked(marked), (marked, note, line))
                if earlier != marked:
                    raise RowError(
                        f"conflicting entry: {marked} is {earlier} on line {earlier_line}. Keep one."
                    )
        except (RowError, InputError) as error:
            problems.append(Problem(path, line, str(error)))
    if not entries and not problems:
        problems.append(Problem(path, None, "there is no word of fidel in this file."))
    if problems:
        raise InputError.listing(problems)
    return [(marked, note) for marked, note, _ in entries.values()]


def _rows(path: Path) -> Iterator[tuple[int, list[str]]]:
    text = without_invisibles(read_text(path, limit_bytes=LIMIT_BYTES))
    for number, line in enumerate(text.split("\n"), 1):
        separator = next((mark for mark in "\t;,|" if mark in line), "\t")
        try:
            fields = [field.strip() for field in next(csv.reader([line], delimiter=separator), [])]
        except csv.Error as error:
            raise InputError.at(path, number, f"this row cannot be read ({error}).") from None
        end = next((index for index, field in enumerate(fields) if field.startswith("#")), len(fields))
        if fields := [field for field in fields[:end] if field]:
            yield number, fields


def _entries(pronouncer: Pronouncer, fields: list[str]) -> list[tuple[str, str]]:
    first, *others = fields
    words = [word for word in _BETWEEN_WORDS.split(first) if word]
    if len(words) != 1:
        return [(_checked(pronouncer, word), "") for word in words]
    word = _checked(pronouncer, words[0])
    spelling = unmarked(word)
    # The word again, marked; the last column of g2p's output is that.
    for field in reversed(others):
        if unmarked(field) == spelling:
            return [(_checked(pronouncer, field), "")]
    if not others:
        return [(word, "")]
    sounds = others[0].strip("/[]").replace(".", "-").replace(" ", "-")
    if pronouncer.script.read_ix(sounds) is None:
        return [(word, " ".join(others))]
    if (marked := _marked_to_sound_like(pronouncer, spelling, sounds)) is None:
        message = f"{others[0]!r} is not {spelling} with other geminates or ix."
        raise RowError(f"{message} An entry can give only those. If it is a note, put # before it.")
    return [(marked, "")]


def _checked(pronouncer: Pronouncer, word: str) -> str:
    if word.isascii():
        raise RowError(f"{word!r} is not fidel. The first column must be the word as it is written.")
    return pronouncer.as_written(word).marked


def _marked_to_sound_like(pronouncer: Pronouncer, spelling: str, ix: str) -> str | None:
    script = pronouncer.script
    if len(spelling) > LONGEST_WORD:
        return None
    vowel = pronouncer.grammar.settings["vowel"]

    def marked(marks: int, letters: int = len(spelling)) -> str:
        return script.apply_marks(spelling[:letters], marks).marked

    def heard(word: str) -> tuple[str, ...]:
        return _plainly(pronouncer.as_written(word).phones)

    def fewest(marks: int, wanted: tuple[str, ...]) -> int:
        if heard(marked(marks & ALL_GEMINATES)) == wanted:
            return marks & ALL_GEMINATES
        for index, _ in marked_letters(marks & ~ALL_GEMINATES):
            fewer = marks & ~((WITH_VOWEL | WITHOUT_VOWEL) << BITS * index)
            marks = fewer if heard(marked(fewer)) == wanted else marks
        return marks

    # A pronunciation that shows any inserted vowel is taken to show them all.
    names = pronouncer.symbols.decode(pronouncer.read(ix).symbols)
    exact = _plainly([names[index + 1] if name == LONG else name for index, name in enumerate(names)])
    for wanted in (exact, heard(ix)) if vowel in exact else (heard(ix), exact):
        found = [0]
        for index, letter in enumerate(spelling):
            lengths = (0, GEMINATE) if script.can_be_long(letter) else (0,)
            vowels = (WITHOUT_VOWEL, WITH_VOWEL) if script.is_bare(letter) else (0,)
            found = [marks | (a | b) << BITS * index for marks in found for a in lengths for b in vowels]
            found = [marks for marks in found if _may_begin(heard(marked(marks, index + 1)), wanted, vowel)]
            found = found[:_MOST_CANDIDATES]
        for marks in found:
            if heard(marked(marks)) == wanted:
                return marked(fewest(marks, wanted))
    return None


def _may_begin(start: tuple[str, ...], wanted: tuple[str, ...], vowel: str) -> bool:
    """Cut short, a word may gain an inserted vowel at its end."""
    return wanted[: len(start)] == start or (start[-1] == vowel and wanted[: len(start) - 1] == start[:-1])


def _plainly(phones: Sequence[str]) -> tuple[str, ...]:
    """Without the differences between transcribers: no glottal stop, and kx as k w."""
    plain: list[str] = []
    for phone, following in zip(phones, [*phones[1:], ""], strict=True):
        if phone in ("kx", "gx", "qx", "hx"):
            plain += [phone[0]] + ["w"] * (following != phone)
        elif phone != "ax":
            plain.append(phone)
    return tuple(plain)

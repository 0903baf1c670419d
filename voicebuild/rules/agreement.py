"""Compares real Festival with Python, on the Scheme that was written into a folder."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest
from pathlib import Path
from typing import NamedTuple

from ..errors import InputError, Problem
from ..festvox import festival
from ..text import FrontEnd
from ..text.display import hyphenated
from ..utterance import Word


class Sample(NamedTuple):
    text: str
    path: Path | str
    line: int | None


def word_disagreements(
    front_end: FrontEnd, folder: Path, name: str, words: Sequence[Sample]
) -> Iterator[Problem]:
    ours = {}
    for sample in words:
        try:
            ours[sample] = front_end.pronounce(sample.text)
        except InputError:
            continue  # reported where the table is read
    theirs = festival.look_up(folder, name, [sample.text for sample in ours])
    for (sample, word), syllables in zip(ours.items(), theirs, strict=True):
        if syllables != word.syllables:
            yield _disagreement(sample, word, word._replace(syllables=syllables))


def text_disagreements(
    front_end: FrontEnd, folder: Path, name: str, texts: Sequence[Sample]
) -> Iterator[Problem]:
    """Words, syllables, stress and boundaries must all be the same."""
    theirs = festival.read_texts(folder, name, [sample.text for sample in texts])
    for sample, spoken in zip(texts, theirs, strict=True):
        for our, their in zip_longest(front_end.words(sample.text), spoken):
            if not (our and their) or (our.syllables, our.boundary) != (their.syllables, their.boundary):
                yield _disagreement(sample, our, their)
                break


def _disagreement(sample: Sample, our: Word | None, their: Word | None) -> Problem:
    def show(word: Word | None) -> str:
        if word is None:
            return "nothing"
        return hyphenated(word, stress=True) + f" and a {word.boundary.name.lower()} break" * bool(
            word.boundary
        )

    text = our.text if our else "the end of the text"
    return Problem(
        sample.path, sample.line, f"Festival disagrees on {text}: it says {show(their)}, Python {show(our)}."
    )

"""Running text as sentences, each as it was written."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from ..corpus.prompts import read_prompts
from ..prompt_design.readable import FESTVOX_PROMPT, paragraphs_of, tidy_lines
from ..text import FrontEnd

# In characters of text, of which a reader says about eight a second.
LONGEST_SENTENCE, LONGEST_PART = 220, 120
_GAP = re.compile(r"(?<=\w)\W+(?=\w)")
_WORD = re.compile(r"\w+")
_CONTEXT = 30


class Sentence(NamedTuple):
    text: str
    line: int
    runs_on: bool = False  # it is a part of a long sentence, and the next part follows


def read_sentences(text: str, path: Path, front_end: FrontEnd) -> list[Sentence]:
    """A line that ends without a stop, such as a title, is a sentence too, unless the text is wrapped."""
    if FESTVOX_PROMPT.search(text[:1000]):
        return [Sentence(prompt.text, prompt.line) for prompt in read_prompts(path)[0]]
    lines = tidy_lines(text)
    sentences = []
    for paragraph in paragraphs_of(lines, front_end):
        joined = "\n".join(lines[paragraph])
        line = paragraph.start + 1
        for start, end in pairwise([0, *_sentence_starts(joined, front_end), len(joined)]):
            if any(map(str.isalnum, written := " ".join(joined[start:end].split()))):
                sentences.append(Sentence(written, line))
            line += joined.count("\n", start, end)
    return sentences


def ends_a_sentence(before: str, after: str, front_end: FrontEnd) -> bool:
    """The normaliser decides, since it knows abbreviations and quotations. `before` ends with its spaces."""

    def count(text: str) -> int:
        return sum(1 for _ in front_end.normalizer.sentences(text.replace("\n", " ")))

    word = _WORD.search(after)
    before = before[-_CONTEXT:]
    return word is not None and count(before + after[: word.end()]) > max(1, count(before))


def _sentence_starts(paragraph: str, front_end: FrontEnd) -> Iterator[int]:
    start = 0
    for place in _word_starts(paragraph):
        before = paragraph[max(start, place - _CONTEXT) : place]
        punctuated = not before.rstrip()[-1:].isalnum()
        if punctuated and ends_a_sentence(before, paragraph[place : place + _CONTEXT], front_end):
            yield (start := place)


def _word_starts(text: str) -> Iterator[int]:
    """Each with any quotation mark or bracket that opens it."""
    for gap in _GAP.finditer(text):
        signs = gap[0]
        # A mark of gemination is inside its word.
        if all(sign == "'" or unicodedata.category(sign) == "Mn" for sign in signs):
            continue
        opening = len(signs)
        while opening and (
            unicodedata.category(signs[opening - 1]) in ("Pi", "Ps")
            or (signs[opening - 1] in "\"'<" and any(map(str.isspace, signs[:opening])))
        ):
            opening -= 1
        yield gap.start() + opening


def places_to_divide(text: str, front_end: FrontEnd) -> dict[int, int]:
    """From a number of spoken words, to where they end in the text. Never inside a date, for example."""
    said = [word.text for word in front_end.words(text)]
    places = {}
    for place in _word_starts(text):
        before, after = (
            [word.text for word in front_end.words(part)] for part in (text[:place], text[place:])
        )
        if before and after and before + after == said:
            places[len(before)] = place
    return places


def in_parts(sentences: Sequence[Sentence]) -> list[Sentence]:
    """Long sentences in parts of about equal length, to be divided afresh once their pauses are known."""
    parts = []
    for sentence in sentences:
        text, edges = sentence.text, [0]
        if len(text) > LONGEST_SENTENCE:
            size = len(text) / (len(text) // LONGEST_PART + 1)
            for place in _word_starts(text):
                between_words = all(map(str.isalpha, text[max(0, place - 3) : place - 1] + text[place]))
                if place >= size * len(edges) and (between_words or place - edges[-1] > 1.5 * size):
                    edges.append(place)
        for start, end in pairwise([*edges, len(text)]):
            parts.append(Sentence(text[start:end].strip(), sentence.line, end < len(text)))
    return parts

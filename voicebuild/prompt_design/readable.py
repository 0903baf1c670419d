"""Finds the sentences of a text that a speaker can read aloud in only one way."""

import re
import unicodedata
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import pairwise, takewhile
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from ..corpus.prompts import read_prompts
from ..textfile import read_text
from ..utterance import Boundary, Utterance

if TYPE_CHECKING:
    from ..text import FrontEnd

LARGEST_TEXT = 16 * 2**20  # bytes
FEWEST_WORDS, MOST_WORDS = 3, 20
MOST_LETTERS = 13  # in a word; longer ones are mostly two words run together
_WIDEST_WRAP = 132  # characters

_MARKS = "\u135d\u135e\u135f'"
# Latin letters are left out: a speaker might read them as English, or spell them.
_WORD = re.compile(rf"[^\W\d_\x00-\u024f](?:[^\W\d_\x00-\u024f]|[{_MARKS}])*")
_UNMARKED = str.maketrans("", "", _MARKS)
_INVISIBLE = re.compile("[\u00ad\u200b-\u200f\u2060]")
FESTVOX_PROMPT = re.compile(r'^\s*\(\s*\S+\s+".*"\s*\)\s*$', re.MULTILINE)
_AWKWARD = "\"'.…/\\%&*#@§¶•·"


class Sentence(NamedTuple):
    text: str
    words: Utterance


def read_paragraphs(path: Path, front_end: "FrontEnd") -> list[str]:
    """Running text, one sentence a line, or the texts of a Festvox prompt list."""
    text = read_text(path, LARGEST_TEXT)
    if path.is_file() and FESTVOX_PROMPT.search(text[:1000]):
        return [prompt.text for prompt in read_prompts(path)[0]]
    return unwrap(tidy_lines(text), front_end)


def tidy_lines(text: str) -> list[str]:
    return [" ".join(line.split()) for line in _INVISIBLE.sub("", text).split("\n")]


def unwrap(lines: Sequence[str], front_end: "FrontEnd") -> list[str]:
    """Joins lines that were broken at a fixed width, whose halves would pass for sentences."""
    return [" ".join(lines[paragraph]) for paragraph in paragraphs_of(lines, front_end)]


def paragraphs_of(lines: Sequence[str], front_end: "FrontEnd") -> list[slice]:
    """The lines of each paragraph: one, unless the text was wrapped."""
    filled = [line for line in lines if line]
    if not filled:
        return []
    width = sorted(map(len, filled))[len(filled) * 9 // 10]
    sample = filled[:: 1 + len(filled) // 200]
    # Only wrapped text often ends a sentence in the middle of a line.
    wrapped = (
        width <= _WIDEST_WRAP and sum(_holds_an_end(line, front_end) for line in sample) >= len(sample) / 10
    )
    paragraphs, first = [], 0
    for end, (line, following) in enumerate(zip(lines, [*lines[1:], ""], strict=True), 1):
        if not (wrapped and line and following and len(line) + 1 + len(following.split()[0]) >= 0.8 * width):
            paragraphs += [slice(first, end)] * bool(line)
            first = end
    return paragraphs


def _holds_an_end(line: str, front_end: "FrontEnd") -> bool:
    return any(word.boundary >= Boundary.SENTENCE for word in front_end.words(line)[:-1])


def readable_sentences(paragraph: str, front_end: "FrontEnd") -> Iterator[Sentence]:
    """Those that are spoken just as written, which rules out digits, symbols and abbreviations."""
    tokens = list(_WORD.finditer(paragraph))
    written = [token[0].translate(_UNMARKED) for token in tokens]
    starts: dict[tuple[str, ...], list[int]] = {}
    for index in range(len(written)):
        starts.setdefault(tuple(written[index : index + FEWEST_WORDS]), []).append(index)
    passed = 0
    for words in front_end.utterances(paragraph):
        spoken = [word.text.translate(_UNMARKED) for word in words]
        places = starts.get(tuple(spoken[:FEWEST_WORDS]), [])
        nearest = bisect_left(places, passed)
        for first in places[nearest : nearest + MOST_WORDS]:
            if written[first : first + len(spoken)] == spoken:
                passed = first + len(spoken)
                if _is_easy(spoken) and (text := _plain_text(paragraph, tokens[first:passed])):
                    yield Sentence(text, words)
                break


def _is_easy(words: Sequence[str]) -> bool:
    return FEWEST_WORDS <= len(words) <= MOST_WORDS and max(map(len, words)) <= MOST_LETTERS


def _plain_text(paragraph: str, tokens: Sequence[re.Match[str]]) -> str | None:
    """The words with their closing mark; None where quotes, brackets or the like come between them."""
    if not all(_is_plain(paragraph[left.end() : right.start()]) for left, right in pairwise(tokens)):
        return None
    end = tokens[-1].end()
    tail = paragraph[end : end + 4]
    closing = "".join(takewhile(lambda sign: sign == "." or _is_plain(sign), tail))
    return paragraph[tokens[0].start() : end] + "".join(closing.split())


@lru_cache(maxsize=1024)
def _is_plain(gap: str) -> bool:
    return len(gap) <= 4 and all(
        sign == " " or (unicodedata.category(sign) == "Po" and sign not in _AWKWARD) for sign in gap
    )

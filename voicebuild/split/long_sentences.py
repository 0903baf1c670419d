"""Divides sentences that are too long for one recording where the reader paused."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from ..text import FrontEnd
from .cuts import speech_between
from .frames import Frames
from .search import Chain, Match
from .sentences import LONGEST_PART, Sentence, places_to_divide

SHORTEST_PART = 15  # characters


def divide_at_pauses(
    sentences: Sequence[Sentence],
    chains: Sequence[Chain],
    matches: Sequence[Match],
    frames: Frames,
    front_end: FrontEnd,
) -> list[Sentence]:
    """Joins the parts that were found one after the other, and divides them again."""
    found = {match.sentence: match for match in matches}
    after_stray = dict(zip(found, speech_between(matches, frames), strict=False))
    lengths = frames.pause_lengths
    divided: list[Sentence] = []
    text, pauses = "", {}  # the parts so far, and the length of the pause at places in them

    def pause_before(match: Match, state: int) -> int:
        """The states on both sides may have taken it in."""
        first = match.starts[state - 1] if state else max(0, match.starts[0] - 2)
        return int(lengths[first : match.ends[state]].max())

    for index, sentence in enumerate(sentences):
        if index not in found or not (text or sentence.runs_on):
            divided.append(sentence)
            continue
        match, gaps = found[index], chains[index].gaps
        pauses[len(text)] = pause_before(match, 0)
        for words, place in places_to_divide(sentence.text, front_end).items():
            pauses[len(text) + place] = pause_before(match, gaps[words - 1])
        text += f"{sentence.text} "
        if not sentence.runs_on or after_stray.get(index + 1, True):
            edges = [*_divisions(pauses, len(text)), len(text)]
            divided += [Sentence(text[start:end].strip(), sentence.line) for start, end in pairwise(edges)]
            text, pauses = "", {}
    return divided


def _divisions(pauses: dict[int, int], length: int) -> Iterator[int]:
    """Where each part begins: at the longest pause within reach of the last."""
    start = 0
    while True:
        yield start
        reach = range(start + SHORTEST_PART, min(start + LONGEST_PART * 3 // 2, length - SHORTEST_PART))
        places = [place for place in reach if place in pauses]
        if length - start <= LONGEST_PART * 3 // 2 or not places:
            return
        start = max(places, key=lambda place: (pauses[place], place))

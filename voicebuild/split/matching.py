"""Matches a text with a recording, learning the speaker's sounds from the matches as it goes."""

from collections.abc import Callable, Sequence

import numpy as np

from ..align.transcript import transcribe
from ..audio import IntArray
from ..text import FrontEnd
from .cuts import believable
from .frames import Frames
from .long_sentences import divide_at_pauses
from .search import SURE_GAIN, Chain, Match, as_gains, find_sentences
from .sentences import Sentence
from .sounds import SILENT, first_scores, learned_scores

PASSES = 4
LEAST_FRAMES = 50


def match_text(
    frames: Frames, sentences: Sequence[Sentence], front_end: FrontEnd, advance: Callable[[float], object]
) -> tuple[Sequence[Sentence], list[Match]]:
    """The sentences, the long ones divided at their pauses, and the matches that can be believed."""
    if len(frames.places) < LEAST_FRAMES:
        return sentences, []

    def chains_of(sentences: Sequence[Sentence]) -> list[Chain]:
        return [Chain.of(transcribe(front_end.words(one.text), front_end.phoneset)) for one in sentences]

    chains = chains_of(sentences)
    matches: list[Match] = []
    for done in range(PASSES):
        advance(done / PASSES)
        if matches:
            scores = learned_scores(frames, _known_states(matches, chains, frames), front_end.phoneset)
        else:
            scores = first_scores(frames, front_end.phoneset)
        if done == PASSES - 1 and any(sentence.runs_on for sentence in sentences):
            sentences = divide_at_pauses(sentences, chains, matches, frames, front_end)
            chains = chains_of(sentences)
        # Until the last pass only clear matches count, so that chance ones cannot lead the search astray.
        least_gain = 0.0 if done == PASSES - 1 else SURE_GAIN / 2
        matches = find_sentences(
            as_gains(scores, frames.quiet, chains), frames.pause_lengths, chains, least_gain
        )
        del scores  # they are the largest thing in memory
        if not matches:
            break
    return sentences, believable(matches, frames)


def _known_states(matches: Sequence[Match], chains: Sequence[Chain], frames: Frames) -> IntArray:
    """Each frame's state, or -1. Weak matches are passed over where there are enough strong ones."""
    states = np.where(frames.quiet, SILENT, -1)
    least = min(SURE_GAIN, float(np.median([match.gain for match in matches])))
    for match in matches:
        if match.gain >= least:
            lengths = np.diff(np.column_stack([match.starts, match.ends]).ravel())
            runs = np.full(len(lengths), SILENT)
            runs[::2] = chains[match.sentence].states
            states[match.starts[0] : match.ends[-1]] = runs.repeat(lengths)
    return states

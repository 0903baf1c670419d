"""From matches to clips: which matches to believe, and in which pause to cut."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .frames import Frames
from .search import SURE_GAIN, Match

# Times are in the aligner's frames of 10 ms.
MARGIN = 30  # of silence kept at each end
LEAST_SPEECH = 15  # sonorous frames; less between two sentences is a breath or a drawn-out ending
REACH = 35  # how far from a match's edge its pause may lie
# In frames of pause, for each frame by which the pause comes before the edge, and after it.
START_COSTS, END_COSTS = (0.6, 1.0), (1.0, 0.15)
LONGEST_CLOSURE = LONGEST_RELEASE = 18
LEAST_PAUSE = 4
LONGEST_CLICK = 5
SHARE_OF_USUAL_PAUSE = 0.5  # beside speech that is not in the text, a shorter one may lie inside a sentence
# Gains for each frame. The right text has about 0.5, and the best place for a wrong one about 0.1.
LEAST_RATE, LEAST_USUAL_RATE = 0.12, 0.28
SHARE_OF_USUAL_RATE = 0.5
SLOWEST_PACE = 1.4  # against the usual; a chance match gains by stretching


class Cut(NamedTuple):
    match: Match
    start: int
    end: int
    clean: bool  # it does not run into speech that is not in the text


def span_of(match: Match, frames: Frames) -> tuple[int, int]:
    return int(frames.places[match.starts[0]]), int(frames.places[match.ends[-1] - 1]) + 1


def believable(matches: Sequence[Match], frames: Frames) -> list[Match]:
    """A short or poor match may be chance, unless it fills the place between its neighbours."""
    if not matches:
        return []
    lengths = np.array([match.ends[-1] - match.starts[0] for match in matches])
    rates = np.array([match.gain for match in matches]) / lengths
    usual = float(np.median(rates.repeat(lengths)))
    if usual < LEAST_USUAL_RATE:
        return []
    strays = speech_between(matches, frames)
    paces = lengths / [len(match.starts) for match in matches]
    paces /= np.median(paces)
    believed = []
    for place, (match, rate, pace) in enumerate(zip(matches, rates, paces, strict=True)):
        before, after = strays[place : place + 2]
        if before or after:
            neighbours = (place > 0 and not before) + (place + 1 < len(matches) and not after)
            sure = match.gain >= (2 - neighbours) * SURE_GAIN and rate >= SHARE_OF_USUAL_RATE * usual
            sure = sure and (pace < SLOWEST_PACE or match.gain >= 3 * SURE_GAIN)
        else:
            sure = rate >= LEAST_RATE
        believed += [match] * bool(sure)
    return believed


def speech_between(matches: Sequence[Match], frames: Frames) -> list[bool]:
    """Before each match, and after the last."""
    edges = [0, *(edge for match in matches for edge in span_of(match, frames)), len(frames.sonorous)]
    return [
        int(frames.sonorous[start:end].sum()) >= LEAST_SPEECH
        for start, end in zip(edges[::2], edges[1::2], strict=True)
    ]


def choose_cuts(matches: Sequence[Match], frames: Frames) -> list[Cut]:
    count = len(frames.loudness)
    # The ends of the recording are as good as any pause.
    pauses = np.vstack([[-2 * MARGIN, 0], frames.pauses, [count, count + 2 * MARGIN]])

    def pause_near(frame: int, costs: tuple[float, float]) -> tuple[int, int]:
        """The longest, allowing for its distance. Where there is none, an empty one at the softest frame."""
        first = np.searchsorted(pauses[:, 1], frame - REACH)
        starts, ends = pauses[first : np.searchsorted(pauses[:, 0], frame + REACH)].T
        worth = np.minimum(ends - starts, MARGIN).astype(float)
        worth -= costs[0] * np.maximum(frame - ends, 0) + costs[1] * np.maximum(starts - frame, 0)
        if worth.max(initial=0) > 0:
            return int(starts[worth.argmax()]), int(ends[worth.argmax()])
        start = max(0, frame - 2)
        softest = start + int(frames.loudness[start : frame + 3].argmin())
        return softest, softest

    def past_release(pause: tuple[int, int]) -> tuple[int, int]:
        """A short quiet with only a burst or a hiss after it is the closure of a last consonant."""
        start, end = pauses[min(int(np.searchsorted(pauses[:, 0], pause[1], "right")), len(pauses) - 1)]
        released = 0 < start - pause[1] <= LONGEST_RELEASE and not frames.sonorous[pause[1] : start].any()
        is_closure = released and pause[1] - pause[0] < LONGEST_CLOSURE and end - start >= LEAST_PAUSE
        return (int(start), int(end)) if is_closure else pause

    # Pauses that only a click parts are one, as far as their length goes.
    groups = np.append(0, np.cumsum(pauses[1:, 0] - pauses[:-1, 1] > LONGEST_CLICK))
    lengths = dict(
        zip(pauses[:, 0].tolist(), np.bincount(groups, np.diff(pauses)[:, 0])[groups], strict=True)
    )

    spans = [span_of(match, frames) for match in matches]
    strays = speech_between(matches, frames)
    leads = [pause_near(start, START_COSTS) for start, _ in spans]
    usual = [end - start for (start, end), stray in zip(leads[1:], strays[1:], strict=False) if not stray]
    least = np.clip(SHARE_OF_USUAL_PAUSE * np.median(usual or [0]), LEAST_PAUSE, LONGEST_CLOSURE)
    cuts = []
    for place, (match, lead, (_, end)) in enumerate(zip(matches, leads, spans, strict=True)):
        tail = past_release(pause_near(end, END_COSTS))
        # A sentence begins sharply and trails off, so the next one's start is the better guide.
        followed = place + 1 < len(leads) and not strays[place + 1]
        if followed and leads[place + 1][0] - end < REACH:
            tail = leads[place + 1]
        elif followed:
            between = pauses[slice(*np.searchsorted(pauses[:, 0], [tail[0], leads[place + 1][0]]))].tolist()
            tail = next(((a, b) for a, b in between if b - a >= LONGEST_CLOSURE), leads[place + 1])
        clean = all(
            lengths.get(pause[0], 0) >= least or not stray
            for pause, stray in zip((lead, tail), strays[place : place + 2], strict=True)
        )
        start = max(sum(lead) // 2, lead[1] - MARGIN, 0)
        end = min(sum(tail) // 2, tail[0] + MARGIN, count)
        cuts.append(Cut(match, start, end, clean and end > start))
    return cuts

"""Cuts labelled recordings into units, and measures each."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..audio import BoolArray, FloatArray, IntArray
from ..phoneset import PhoneSet
from ..signal.clicks import out_of_place
from ..signal.pitch import Pitchmarks
from ..storage.context import COLUMN, describe
from ..storage.costs import ENERGY_WEIGHT, JOIN_CEPSTRA, JOIN_F0_WEIGHT
from ..storage.database import DECAY_SECONDS
from ..storage.parameters import F0_PLACES, PARTS
from ..utterance import Alignment, Boundary

CLOSURE_DEPTH = 0.7  # in c0: a closure's frames are within 6 dB of the stop's quietest
CALM_SECONDS = 0.45
BURST_MARGIN_SECONDS = 0.008  # a burst further than this into a vowel is mislabelled


class Measured(NamedTuple):
    """Of one recording, or of several joined. The first four are by frame, the rest by segment."""

    sample: IntArray
    voiced: BoolArray
    join: FloatArray
    voiced_f0_hz: FloatArray
    contexts: IntArray
    text_contexts: IntArray  # without the pauses that the text does not mark
    trusted: BoolArray
    clicked: BoolArray  # a mouth noise lies in it, or in what an engine may play with it
    cuts: IntArray
    hold: IntArray
    seconds: FloatArray
    log_f0: FloatArray  # [segment, F0_PLACES]
    spectra: FloatArray  # [segment, part, channel]: the cepstra, then voicing
    calm: FloatArray  # [segment, channel] of a pause's held frames: their mean cepstra, then their unrest


def join_features(marks: Pitchmarks, cepstra: FloatArray) -> FloatArray:
    """The channels of the .mcep tracks: log F0, c0, c1, ..."""
    return np.column_stack([np.log(marks.f0_hz), cepstra[:, :JOIN_CEPSTRA]])


JOIN_WEIGHTS = (JOIN_F0_WEIGHT, ENERGY_WEIGHT) + (1.0,) * (JOIN_CEPSTRA - 1)


def measure(
    alignment: Alignment,
    marks: Pitchmarks,
    cepstra: FloatArray,
    clicks: FloatArray,
    phoneset: PhoneSet,
    rate: int,
) -> Measured:
    times = marks.samples / rate
    ends = np.array(alignment.ends)
    starts = np.concatenate([[0], ends[:-1]])
    seconds = np.maximum(ends - starts, 1e-3)
    first, last = np.searchsorted(times, starts).clip(0, len(times) - 1), np.searchsorted(times, ends)
    trusted = np.array(alignment.trusted) & (last - first >= 2)
    last = np.maximum(last, first + 1)

    def frames_at(shares: Sequence[float] | FloatArray) -> FloatArray:
        return np.interp(starts[:, None] + seconds[:, None] * shares, times, np.arange(len(times)))

    # Running sums give each part's mean, however the frames fall.
    channels = np.column_stack([cepstra, marks.voiced])
    edges = frames_at(np.linspace(0, 1, PARTS + 1)) + 0.5
    edges[:, 1:] = np.maximum(edges[:, 1:], edges[:, :-1] + 1e-3 * np.arange(1, PARTS + 1))
    whole = edges.astype(int).clip(0, len(times) - 1)
    sums = np.cumsum(channels, axis=0, dtype=float)[whole] - (whole + 1 - edges)[..., None] * channels[whole]
    spectra = np.diff(sums, axis=1) / np.diff(edges, axis=1)[..., None]

    contexts = describe(alignment.words, alignment.segments, phoneset)
    types = contexts[:, COLUMN["type"]]
    hold = np.column_stack([first, last])
    stops = np.array([phone.has_closure for phone in phoneset])[types] & (last - first >= 2)
    hold[stops] = _closures(cepstra[:, 0], first[stops], last[stops])
    calm = np.zeros((len(types), cepstra.shape[1] + 1), np.float32)
    for pause in np.flatnonzero(types == 0):
        hold[pause], calm[pause] = _calmest(cepstra, first[pause], last[pause], seconds[pause])
    middle = np.where(stops, hold.sum(axis=1) // 2, (first + last) // 2)

    phones = [phoneset[segment.phone] for segment in alignment.segments]
    mouth_noises = out_of_place(clicks, phones, ends, BURST_MARGIN_SECONDS)
    return Measured(
        sample=marks.samples,
        voiced=marks.voiced,
        join=(join_features(marks, cepstra) * np.array(JOIN_WEIGHTS, np.float32)).astype(np.float16),
        voiced_f0_hz=marks.f0_hz[marks.voiced],
        contexts=contexts,
        text_contexts=_text_contexts(alignment, contexts, phoneset),
        trusted=trusted,
        clicked=_clicked(mouth_noises, starts, ends, types),
        cuts=np.column_stack([first, middle, last]).astype(np.int32),
        hold=hold.astype(np.int32),
        seconds=seconds.astype(np.float32),
        log_f0=np.log(marks.f0_hz[np.rint(frames_at(F0_PLACES)).astype(int)]),
        spectra=spectra.astype(np.float32),
        calm=calm,
    )


def joined(recordings: Sequence[Measured]) -> Measured:
    """One table, with frames numbered through all the recordings."""
    whole = Measured(*map(np.concatenate, zip(*recordings, strict=True)))
    frames_before = np.cumsum([0, *(len(recording.sample) for recording in recordings[:-1])], dtype=np.int32)
    shift = np.repeat(frames_before, [len(recording.cuts) for recording in recordings])[:, None]
    return whole._replace(cuts=whole.cuts + shift, hold=whole.hold + shift)


def _clicked(clicks: FloatArray, starts: FloatArray, ends: FloatArray, types: IntArray) -> BoolArray:
    """Festival may start a unit inside the phone before it, and both engines play the edges of pauses."""
    earliest = np.where(np.roll(types, 1) == 0, starts - DECAY_SECONDS, np.roll(starts, 1))
    return np.searchsorted(clicks, earliest) < np.searchsorted(clicks, ends + DECAY_SECONDS)


def _text_contexts(alignment: Alignment, contexts: IntArray, phoneset: PhoneSet) -> IntArray:
    unmarked = (contexts[:, COLUMN["type"]] == 0) & (contexts[:, COLUMN["boundary"]] == Boundary.NONE)
    if not unmarked[1:].any():
        return contexts
    kept, text_contexts = np.flatnonzero(~unmarked), contexts.copy()
    text_contexts[kept] = describe(alignment.words, [alignment.segments[place] for place in kept], phoneset)
    return text_contexts


def _closures(energy: FloatArray, first: IntArray, last: IntArray) -> IntArray:
    """The quiet frames round each stop's quietest, short of its burst."""
    places = np.arange(min(64, int((last - first).max(initial=1))))
    inside = places < np.maximum(1, 0.8 * (last - first))[:, None]
    level = np.where(inside, energy[np.minimum(first[:, None] + places, len(energy) - 1)], np.inf)
    quietest = level.argmin(axis=1)[:, None]
    loud = level > level.min(axis=1, keepdims=True) + CLOSURE_DEPTH
    start = np.where(loud & (places < quietest), places, -1).max(axis=1) + 1
    end = np.where(loud & (places > quietest), places, len(places)).min(axis=1)
    return first[:, None] + np.column_stack([start, end])


def _calmest(
    cepstra: FloatArray, first: int, last: int, seconds: float
) -> tuple[tuple[int, int], FloatArray]:
    """The stretch of a pause whose loudest frame is quietest."""
    width = max(1, round((last - first) * min(1, CALM_SECONDS / seconds)))
    starts = np.arange(first, last - width + 1, max(1, width // 8))
    peaks = cepstra[starts[:, None] + np.arange(width), 0].max(axis=1)
    start = int(starts[peaks.argmin()])
    mean = cepstra[start : start + width].mean(axis=0)
    return (start, start + width), np.append(mean, peaks.min() - mean[0])

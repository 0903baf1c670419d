"""Finds recordings that do not say their text, and segments whose labels cannot be relied on.

A wrong word leaves a stretch in which other states fit the frames far better than the aligned ones, and
in which phones are squeezed or drawn out. Both count as evidence; a recording is as doubtful as its
worst stretch, and is judged against the other recordings of its corpus.
"""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from ..audio import BoolArray, FloatArray, IntArray
from .decoding import Decoded
from .durations import Durations, describe, speaking_rate
from .features import FRAME_SECONDS
from .transcript import STATES, Transcript

# A frame's misfit, in units of the corpus's usual one, is evidence above the first and capped at the second.
HARMLESS_MISFIT, GREATEST_MISFIT = 2.5, 10.0
# The same for the square of a segment's deviation in length, which counts as much as a few frames.
HARMLESS_SQUARE, GREATEST_SQUARE, SEGMENT_WEIGHT = 2.0, 16.0, 3.0
# Clean or tiny corpora fit so well that any blemish would stand out from the usual.
LEAST_USUAL_MISFIT, LEAST_USUAL_EVIDENCE = 1.0, 35.0
MISMATCH_DOUBT = 3.3
MOST_LENIENCE = 1.6
# Where most recordings have the wrong text, none stands out. But then the states hardly differ from
# each other, and the misfit is this share of their contrast or more.
CHANCE_SHARE, LEAST_CHANCE_MISFIT = 0.3, 1.8
SAMPLE = 60  # recordings from which to take the usual evidence
PRIOR_TOKENS = 3
STALLED_FRAMES = 6
SURPLUS_WEIGHT = 5.0  # for each frame by which a segment outlasts the longest that is trusted
UNSPOKEN_SHARE, UNSPOKEN_WEIGHT = 0.85, 25.0  # of silent frames in a word; then for each of its segments
UNTRUSTED_DOUBT, UNTRUSTED_MISFIT, UNTRUSTED_DEVIATION = 2.0, 7.0, 3.5
UNTRUSTED_SOUND = 4  # frames of it in a pause
_MISMATCH, _ADVICE = "the recording does not match its text", "Correct the text, or record it again."


class Norms(NamedTuple):
    misfit: float  # per frame of speech, in a usual recording
    chance: float  # the same, in a recording aligned with some other text
    evidence: float  # in a usual recording's worst stretch
    excuses: FloatArray  # (phones, short or long): how much worse than usual each fits everywhere


class Verdict(NamedTuple):
    doubt: float  # about 1 for a usual recording
    worst: slice  # of frames
    trusted: BoolArray  # for each stretch between two of Decoded.cuts

    @property
    def matches(self) -> bool:
        return self.doubt < MISMATCH_DOUBT


def fit_norms(
    contrast: float, durations: Durations, transcripts: Sequence[Transcript], decoded: Sequence[Decoded]
) -> Norms:
    overall = [_mean_misfit(path) for path in decoded]
    misfit = max(_usual(overall), LEAST_USUAL_MISFIT)
    sound = [index for index, value in enumerate(overall) if value <= 2 * misfit]
    transcripts, decoded = [transcripts[index] for index in sound], [decoded[index] for index in sound]
    kinds = np.concatenate([2 * t.phones + t.long for t in transcripts])
    means = np.concatenate(
        [d.totals(np.minimum(d.misfit / misfit, GREATEST_MISFIT)) / d.lengths for d in decoded]
    )
    size = 2 * len(durations.vowels)
    counts, sums = (np.bincount(kinds, values, size).reshape(-1, 2) for values in (None, means))
    # An unseen phone is expected to fit badly, and an unseen geminate as its phone does.
    by_phone = (sums.sum(1) + PRIOR_TOKENS * GREATEST_MISFIT) / (counts.sum(1) + PRIOR_TOKENS)
    excuses = np.maximum((sums + PRIOR_TOKENS * by_phone[:, None]) / (counts + PRIOR_TOKENS) - 1, 0)
    norms = Norms(misfit, max(LEAST_CHANCE_MISFIT, CHANCE_SHARE * contrast), 1.0, excuses)
    sample = range(0, len(sound), 1 + len(sound) // SAMPLE)
    worst = [judge(norms, durations, transcripts[index], decoded[index]).doubt for index in sample]
    return norms._replace(evidence=max(_usual(worst), LEAST_USUAL_EVIDENCE))


def _mean_misfit(decoded: Decoded) -> float:
    return float(decoded.totals(decoded.misfit * ~_stalled(decoded)).sum() / decoded.lengths.sum())


def _stalled(decoded: Decoded) -> BoolArray:
    """Pauses inside words, as where a transcript joins two. They spoil a segment but are no misreading."""
    return decoded.hushed & (decoded.spread(decoded.ends - decoded.starts) > STALLED_FRAMES)


def _own_misfit(norms: Norms, decoded: Decoded) -> float:
    """One recording's unit: more than usual if it fits less well throughout, as with another microphone."""
    totals, lengths = (
        np.convolve(row, np.ones(5)) for row in (decoded.totals(decoded.misfit), decoded.lengths)
    )
    typical = np.sort(totals / lengths)[len(totals) // 3] / 0.75  # what that quantile is of the mean
    return float(np.clip(typical, norms.misfit, MOST_LENIENCE * norms.misfit))


def _usual(values: Sequence[float]) -> float:
    """The median of the sound recordings, even if half of all are spoiled."""
    ordered = sorted(map(float, values))
    sound = [value for value in ordered if value <= 3 * ordered[len(ordered) // 4]]
    return sound[len(sound) // 2]


def judge(norms: Norms, durations: Durations, transcript: Transcript, decoded: Decoded) -> Verdict:
    rows = describe(transcript, transcript.contexts(decoded.paused))
    lengths, speech = decoded.lengths, transcript.phones > 0
    residuals = durations.residuals(rows, lengths)
    usual = lengths / np.exp(residuals - speaking_rate(residuals[speech]))
    spreads = durations.spreads[transcript.phones, transcript.long]
    misfit = np.minimum(decoded.misfit / _own_misfit(norms, decoded), GREATEST_MISFIT)
    misfit -= decoded.spread(norms.excuses[transcript.phones, transcript.long].repeat(STATES))
    trusted = (np.abs(np.log(lengths / usual)) < UNTRUSTED_DEVIATION * spreads) | ~speech
    trusted &= decoded.totals(misfit) < UNTRUSTED_MISFIT * lengths

    stalled = _stalled(decoded)
    misfit[stalled] = np.minimum(misfit[stalled], 1)
    sounding = np.maximum(lengths - decoded.totals(stalled), np.minimum(lengths, usual))
    squares = np.minimum((np.log(sounding / usual) / spreads) ** 2, GREATEST_SQUARE)
    surplus = np.maximum(sounding - usual * np.exp(UNTRUSTED_DEVIATION * spreads), 0)
    by_segment = SEGMENT_WEIGHT * (squares - HARMLESS_SQUARE) + SURPLUS_WEIGHT * surplus
    by_segment += UNSPOKEN_WEIGHT * _unspoken(transcript, decoded)
    evidence = misfit - HARMLESS_MISFIT + decoded.spread((by_segment * speech / lengths).repeat(STATES))

    # For each frame, the evidence of the worst stretch that runs through it.
    running = np.append(0.0, np.cumsum(evidence / norms.evidence))
    through = np.maximum.accumulate(running[:0:-1])[::-1] - np.minimum.accumulate(running[:-1])
    worst = np.flatnonzero(through == through.max())
    spoiled = (through > UNTRUSTED_DOUBT) & _peaks(through)
    # Each stretch between two cuts is a segment or the gap, often empty, where a pause may be.
    clean = np.diff(np.append(0, np.cumsum(spoiled))[decoded.cuts]) == 0
    clean[1::2] &= trusted
    clean[0::2] &= np.diff(np.append(0, np.cumsum(~decoded.hushed))[decoded.cuts])[0::2] < UNTRUSTED_SOUND
    doubt = max(float(through.max()), 0.0)
    if (share := _mean_misfit(decoded) / norms.chance) > 1 and doubt < MISMATCH_DOUBT:
        return Verdict(MISMATCH_DOUBT * share, slice(0, len(evidence)), clean)
    return Verdict(doubt, slice(int(worst[0]), int(worst[-1]) + 1), clean)


def _unspoken(transcript: Transcript, decoded: Decoded) -> BoolArray:
    """The segments of words that were laid over silence."""
    words = np.arange(len(transcript.words)).repeat(np.diff(transcript.edges))
    hushed = np.bincount(words, decoded.totals(decoded.hushed)) / np.maximum(
        np.bincount(words, decoded.lengths), 1
    )
    return ((hushed > UNSPOKEN_SHARE) & (np.bincount(words) > 1))[words]


def _peaks(through: FloatArray) -> BoolArray:
    """The frames of the stretches themselves, without the slopes on which their evidence wears off."""
    firsts = np.flatnonzero(np.diff(through, prepend=np.inf))
    levels = np.pad(through[firsts], 1, constant_values=-np.inf)
    summits = (levels[1:-1] > levels[:-2]) & (levels[1:-1] > levels[2:])
    return summits.repeat(np.diff(firsts, append=len(through)))


def explain(verdict: Verdict, transcript: Transcript, decoded: Decoded, kept: IntArray) -> str:
    """Why a recording is left out, and where to listen."""
    start, stop = verdict.worst.start, verdict.worst.stop
    inside = np.flatnonzero((decoded.ends[:, -1] > start) & (decoded.starts[:, 0] < stop))
    if len(inside) > 0.7 * len(transcript.segments):
        return f"{_MISMATCH} at all. It may be swapped with another: check its name."
    span = f"{kept[start] * FRAME_SECONDS:.1f} to {(kept[stop - 1] + 1) * FRAME_SECONDS:.1f} s"
    if not len(inside):
        return f"{_MISMATCH}: it has speech from {span} that the text lacks. {_ADVICE}"
    if inside[-1] >= len(transcript.segments) - 2 and not decoded.hushed[-10:].all():
        return f"{_MISMATCH}: it seems to be cut short. Record it again."
    first, last = (transcript.segments[index].word for index in inside[[0, -1]])
    words = [text for text, _ in groupby(word.text for word in transcript.words[first : last + 1])]
    shown = " ".join(words if len(words) < 8 else [*words[:3], "...", *words[-3:]])
    return f"{_MISMATCH} from {span}, at “{shown}”: it may be misread. {_ADVICE}"

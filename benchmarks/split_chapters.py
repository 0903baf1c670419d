"""Chapters made of a corpus's recordings, end to end, whose true sentence times are known."""

from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.signal import butter, sosfiltfilt

from voicebuild.audio import Audio, FloatArray
from voicebuild.corpus.prompts import read_prompts
from voicebuild.corpus.recordings import load_audio
from voicebuild.signal.spectra import frame_power

SPEECH = Path(__file__).resolve().parents[2] / "shared" / "speech"
RATE = 16000
FRAME = RATE // 100
TITLE = "ምዕራፍ ሦስት የመንደሩ ወሬ"
# A clip may lack this much of its sentence, or hold this much of other speech, in seconds.
TOLERANCE = 0.1


class Reading(NamedTuple):
    text: str
    samples: FloatArray
    start: int  # of the speech, in samples
    end: int


class Chapter(NamedTuple):
    audio: Audio
    text: str
    spoken: list[tuple[str, float, float]]  # all speech in order; its text is empty if the chapter lacks it


@cache
def readings(corpus: str) -> dict[str, Reading]:
    files = {path.stem: path for path in (SPEECH / corpus / "wav").iterdir()}
    found = {}
    for prompt in read_prompts(SPEECH / corpus / "txt.done.data")[0]:
        audio = load_audio(files[prompt.id])
        found[prompt.id] = Reading(prompt.text, audio.samples, *speech_span(audio))
    return found


def speech_span(audio: Audio) -> tuple[int, int]:
    """From the first vowel to the last, and on through the weaker sound that adjoins them."""
    power, low = (
        frame_power(sosfiltfilt(butter(4, band, "bandpass", fs=RATE, output="sos"), audio.samples), FRAME)
        for band in ((250, 7500), (250, 900))  # rumble lies below both, and most of a breath above the second
    )
    loud = np.percentile(power, 95)
    vowels = np.flatnonzero(np.convolve(low > loud / 100, np.ones(5), "same") == 5)
    quiet = np.flatnonzero(np.convolve(power > loud / 300, np.ones(7), "same") == 0)
    start = quiet[quiet < vowels[0]].max(initial=-4) + 4
    end = quiet[quiet > vowels[-1]].min(initial=len(power) + 3) - 3
    return int(start) * FRAME, int(end) * FRAME


def make_chapter(own: list[Reading], stranger: list[Reading], pause: float, seed: int | None) -> Chapter:
    """With a seed, the reading strays from the text.

    The title is not read, and `stranger` speaks an introduction. One sentence in 25 each is skipped,
    read twice, begun again half-way, or added; at least one is skipped and one added.
    """
    fates = ["read"] * len(own)
    parts: list[Reading] = []
    if seed is not None:
        count = len(own) // 25
        strays = ["skipped", "added"] * max(1, count) + ["twice", "begun again"] * count
        for place, fate in zip(np.random.default_rng(seed).permutation(len(own)), strays, strict=False):
            fates[place] = fate
        parts = [
            reading._replace(text="") for reading in stranger if reading.text not in {r.text for r in own}
        ]
    for reading, fate in zip(own, fates, strict=True):
        if fate == "begun again":
            half = (reading.start + reading.end) // 2
            samples = np.concatenate([reading.samples[:half], reading.samples[reading.end :]])
            parts.append(Reading("", samples, reading.start, half))
        if fate != "skipped":
            parts += [reading._replace(text="") if fate == "added" else reading] * (1 + (fate == "twice"))
    margin, reached = round(pause * RATE / 2), 0
    pieces, spoken = [], []
    for text, samples, start, end in parts:
        first = max(0, start - margin)
        pieces.append(samples[first : end + margin])
        spoken.append((text, (reached + start - first) / RATE, (reached + end - first) / RATE))
        reached += len(pieces[-1])
    text = " ".join(f"{one.text}።" for one, fate in zip(own, fates, strict=True) if fate != "added")
    return Chapter(Audio(np.concatenate(pieces), RATE), text if seed is None else f"{TITLE}\n{text}", spoken)


def is_whole(chapter: Chapter, text: str, start: float, end: float) -> bool:
    """Whether a clip holds all of one reading of its text, and nothing else."""
    heard = [(said, a, b) for said, a, b in chapter.spoken if min(b, end) - max(a, start) > TOLERANCE]
    if len(heard) != 1:
        return False
    said, first, last = heard[0]
    return said == text.rstrip("።") and start <= first + TOLERANCE and end >= last - TOLERANCE

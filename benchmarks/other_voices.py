"""How well other speakers' recordings are found by their sound, and how many of the speaker's own are lost.

python benchmarks/other_voices.py CORPUS...

Each corpus is one speaker, or names its speakers. Those with 60 recordings take turns as the main one.
"""

import argparse
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import permutations
from pathlib import Path
from typing import NamedTuple

import numpy as np
import parselmouth
import soxr
from scipy.signal import butter, fftconvolve, lfilter, sosfilt

from voicebuild.audio import Audio, FloatArray
from voicebuild.corpus.contents import open_corpus
from voicebuild.corpus.other_voices import Sound, find_other_voices
from voicebuild.corpus.recordings import load_audio
from voicebuild.corpus.voiceprints import band_levels

FEWEST_OF_A_MAIN_SPEAKER = 60
SIMILAR_SEMITONES = 3
CHANCE = np.random.default_rng(0)


class Speaker(NamedTuple):
    sounds: list[Sound]
    changed: dict[str, list[Sound]]  # the last 30, as if recorded in another way
    pitch_hz: float


class Trial(NamedTuple):
    kind: str
    own: list[Sound]
    foreign: list[Sound]


def in_a_room(samples: FloatArray, rate: int) -> FloatArray:
    """A reverberation time of 0.4 s, with the echoes 7 dB under the direct sound."""
    length = round(0.4 * rate)
    response = CHANCE.normal(size=length) * np.logspace(0, -3, length)
    response *= 0.45 / np.linalg.norm(response)
    response[0] = 1
    return np.asarray(fftconvolve(samples, response)[: len(samples)])


CHANGES: dict[str, Callable[[FloatArray, int], FloatArray]] = {
    "with noise 20 dB down": lambda x, _: x + CHANCE.normal(0, x.std() / 10, len(x)),
    "through another microphone": lambda x, rate: sosfilt(
        butter(2, 200, "highpass", fs=rate, output="sos"), lfilter([1, -0.7, 0.3], [1, -0.2, 0.3], x)
    ),
    "at 8 kHz": lambda x, rate: soxr.resample(soxr.resample(x, rate, 8000), 8000, rate),
    "in an echoing room": in_a_room,
}


def read_speakers(corpora: Sequence[Path]) -> dict[str, Speaker]:
    takes = defaultdict(list)
    for corpus in map(open_corpus, corpora):
        for prompt in corpus.prompts:
            audio = load_audio(corpus.recordings[prompt.id], prompt.span)
            takes[prompt.speaker or str(corpus.path)].append((prompt.text, audio))
    speakers = {}
    for name, said in takes.items():
        changed: dict[str, list[Sound]] = defaultdict(list)
        for text, (samples, rate) in said[-30:] if len(said) >= FEWEST_OF_A_MAIN_SPEAKER else []:
            level = np.where(samples == 0, 0, samples - np.median(samples))
            for kind, change in CHANGES.items():
                changed[kind].append(Sound(band_levels(Audio(change(level, rate).astype("f4"), rate)), text))
        pitch = np.median([median_pitch(audio) for _, audio in said[:6]])
        speakers[name] = Speaker(
            [Sound(band_levels(audio), text) for text, audio in said], changed, float(pitch)
        )
    return speakers


def median_pitch(audio: Audio) -> float:
    sound = parselmouth.Sound(soxr.resample(audio.samples.astype(float), audio.rate, 4000), 4000)
    hz = sound.to_pitch(0.02).selected_array["frequency"]
    return float(np.median(hz[hz > 0]))


def some(sounds: Sequence[Sound], count: int) -> list[Sound]:
    return [sounds[index] for index in CHANCE.choice(len(sounds), count, replace=False)]


def trials(speakers: dict[str, Speaker]) -> Iterator[Trial]:
    main = [name for name, speaker in speakers.items() if speaker.changed]
    for name, other in permutations(speakers, 2):
        own, foreign = speakers[name].sounds, speakers[other].sounds
        apart = abs(12 * np.log2(speakers[name].pitch_hz / speakers[other].pitch_hz))
        pitch = "similar pitch" if apart <= SIMILAR_SEMITONES else "another pitch"
        if name not in main:
            yield Trial(f"6 and 4, {pitch}", own[:6], some(foreign, 4))
            continue
        for count in (min(len(foreign), len(own) // 9), 3, 1):
            size = f"{10 * count} recordings" if count <= 3 else "60 or more"
            for _ in range(2):
                yield Trial(f"a tenth of {size}, {pitch}", some(own, 9 * count), some(foreign, count))
        if other in main:
            for count in (15, 15, 15, 50):
                yield Trial(f"half and half, {pitch}", some(own, count), some(foreign, count))
    for name in main:
        own, changed, _ = speakers[name]
        rest = [speaker.sounds for other, speaker in speakers.items() if other != name]
        yield Trial("one each from ten others", some(own, 90), [some(sounds, 1)[0] for sounds in rest])
        yield Trial(
            "20 among six each of ten others", some(own, 20), [s for sounds in rest for s in sounds[:6]]
        )
        yield Trial("one speaker, all recordings", own, [])
        for count in (6, 10, 15, 30) * 5:
            yield Trial("one speaker, 6 to 30 recordings", some(own, count), [])
        for kind, sounds in changed.items():
            for count in (3, 6, 30):
                yield Trial(f"one speaker, some {kind}", some(own[:-30], 30) + some(sounds, count), [])
    for name in sorted(speakers.keys() - main):
        yield Trial("one speaker, 6 to 30 recordings", speakers[name].sounds, [])


def report(speakers: dict[str, Speaker]) -> None:
    totals: dict[str, FloatArray] = defaultdict(lambda: np.zeros(5))
    for kind, own, foreign in trials(speakers):
        sounds = own + foreign
        order = CHANCE.permutation(len(sounds))
        is_out = np.zeros(len(sounds), bool)
        is_out[order[find_other_voices([sounds[index] for index in order])]] = True
        ours, theirs = is_out[: len(own)], is_out[len(own) :]
        if 2 * len(foreign) > len(own) >= len(foreign) / 2 and ours.mean() > theirs.mean():
            ours, theirs = theirs, ours  # the other speaker had more minutes
        totals[kind] += (1, theirs.sum(), len(theirs), ours.sum(), len(ours))
    print("| Corpus | Trials | Others' found | Own lost |\n|---|---|---|---|")
    for kind, (count, found, foreign_count, lost, own_count) in sorted(totals.items()):
        shown = f"{found:.0f} of {foreign_count:.0f}" if foreign_count else ""
        print(f"| {kind[0].upper() + kind[1:]} | {count:.0f} | {shown} | {lost:.0f} of {own_count:,.0f} |")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpora", type=Path, nargs="+", metavar="CORPUS")
    report(read_speakers(parser.parse_args().corpora))

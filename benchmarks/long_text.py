"""Speaks many lines with every engine, and counts dropped words, clicks and clipped samples.

usage: python benchmarks/long_text.py VOICE TEXT [--lines N] [--engines festival units compact cepstral]

A word is dropped if its phones are not those of the front end, or if it is no louder than 1/100 of
full scale. A click is a millisecond of a vowel, nasal, glide or pause with six times the high-pitched
amplitude of anything within 25 ms. The voice's own recordings are counted too, for comparison.
"""

import argparse
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from voicebuild import Voice
from voicebuild.corpus.labels import read_labels
from voicebuild.corpus.recordings import load_audio
from voicebuild.evaluate.measures import Rendering
from voicebuild.evaluate.renderings import festival_renderings, python_renderings
from voicebuild.phoneset import PhoneSet
from voicebuild.signal.clicks import find_clicks, out_of_place
from voicebuild.synth.engines import ENGINES, Engines, Settings
from voicebuild.textfile import read_text
from voicebuild.utterance import Utterance, spoken_segments

AUDIBLE, CLIPPED = 0.01, 0.99
CLICK_RATIO, CLICK_LEAST, CLICK_REACH_MS = 6, 0.03, 25
BURST_MARGIN_SECONDS = 0.015  # a stop's burst may lie this far over its label
BATCH = 100  # lines in one run of Festival


def clicks(rendering: Rendering, phoneset: PhoneSet) -> int:
    times = find_clicks(rendering.audio, CLICK_RATIO, CLICK_LEAST, CLICK_REACH_MS)
    return len(
        out_of_place(
            times, [phoneset[phone] for phone in rendering.phones], rendering.ends, BURST_MARGIN_SECONDS
        )
    )


def dropped_words(rendering: Rendering, words: Utterance, phoneset: PhoneSet) -> int:
    """`words` have the voice's own phrase breaks."""
    segments = spoken_segments(words, phoneset)
    if [segment.phone for segment in segments] != list(rendering.phones):
        return len(words)
    edges = np.rint(np.append(0, rendering.ends) * rendering.audio.rate).astype(int)
    heard = {
        segment.word
        for segment, start, end in zip(segments, edges, edges[1:], strict=False)
        if np.abs(rendering.audio.samples[start:end]).max(initial=0) > AUDIBLE
    }
    return len(set(range(len(words))) - heard)


def recordings(voice: Path) -> Iterator[Rendering]:
    for path in sorted((voice / "wav").iterdir()):
        labels = read_labels(voice / "lab" / f"{path.stem}.lab")
        yield Rendering(load_audio(path), labels.phones, np.array(labels.ends), [])


def spoken(voice: Voice, engines: Engines, engine: str, lines: Sequence[str]) -> Iterator[Rendering]:
    for start in range(0, len(lines), BATCH):
        batch = lines[start : start + BATCH]
        if engine == "festival":
            yield from festival_renderings(voice.folder, batch)
        else:
            yield from python_renderings(engines, map(voice.front_end.words, batch), Settings(engine=engine))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("voice", type=Voice)
    parser.add_argument("text", type=Path)
    parser.add_argument("--lines", type=int, default=1000)
    parser.add_argument("--engines", nargs="+", choices=["festival", *ENGINES])
    args = parser.parse_args()
    voice, phoneset = args.voice, args.voice.front_end.phoneset
    lines = [line for line in read_text(args.text).split("\n") if line.strip()][: args.lines]
    engines, faults = Engines(voice.folder, phoneset, voice.sample_rate), 0
    for system in ("recordings", *(args.engines or ("festival", *engines.available))):
        counts: Counter[str] = Counter()
        renderings = (
            recordings(voice.folder) if system == "recordings" else spoken(voice, engines, system, lines)
        )
        for number, rendering in enumerate(renderings):
            counts["seconds"] += round(rendering.audio.seconds)
            counts["clicks"] += clicks(rendering, phoneset)
            counts["clipped samples"] += int((np.abs(rendering.audio.samples) >= CLIPPED).sum())
            if system != "recordings":
                words = engines.phrased(voice.front_end.words(lines[number]))
                counts.update(
                    {"words": len(words), "dropped words": dropped_words(rendering, words, phoneset)}
                )
        print(f"{system}:", ", ".join(f"{count} {name}" for name, count in counts.items()), flush=True)
        faults += (system != "recordings") * (
            counts["clicks"] + counts["clipped samples"] + counts["dropped words"]
        )
    return int(faults > 0)


if __name__ == "__main__":
    sys.exit(main())

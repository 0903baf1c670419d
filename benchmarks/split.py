"""Splits chapters made of ../shared/speech, and counts the sentences that come out whole and wrong.

python benchmarks/split.py                 # every speaker, with pauses of 0.5, 0.25 and 0.1 s
python benchmarks/split.py --minutes 60    # the time and memory of the command on one long chapter
"""

import argparse
import io
import os
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from itertools import cycle
from pathlib import Path

from split_chapters import RATE, Chapter, Reading, is_whole, make_chapter, readings
from threadpoolctl import threadpool_limits

from voicebuild.errors import InputError
from voicebuild.progress import Progress
from voicebuild.split.chapter import STAGES, find_clips
from voicebuild.split.clips import Clip
from voicebuild.split.given_times import read_times
from voicebuild.storage.wavfile import write_wav
from voicebuild.text import FrontEnd

LONG = ("amharic_f11", "amharic_m100", "amharic_098")
EACH_OF_THE_OTHERS = 6


def speakers() -> Iterator[tuple[str, list[Reading], list[Reading]]]:
    """Each with two sentences of another, for an introduction."""
    others = list(readings("others").values())
    for place, name in enumerate(LONG):
        yield name, list(readings(name).values()), others[place * EACH_OF_THE_OTHERS :][:2]
    for first in range(0, len(others), EACH_OF_THE_OTHERS):
        yield "others", others[first : first + EACH_OF_THE_OTHERS], [others[first - 2], others[first - 1]]


def saved(chapter: Chapter, folder: str) -> tuple[Path, Path]:
    recording, text = Path(folder, "chapter.wav"), Path(folder, "chapter.txt")
    write_wav(recording, chapter.audio)
    text.write_text(chapter.text, encoding="utf-8")
    return recording, text


def tally(chapter: Chapter, clips: list[Clip]) -> Counter[str]:
    whole = sum(is_whole(chapter, clip.text, clip.start, clip.end) for clip in clips)
    texts = ["", *(text for text, _, _ in chapter.spoken)]
    read = sum(bool(text) and text != texts[place] for place, text in enumerate(texts[1:]))
    return Counter(read=read, whole=whole, wrong=len(clips) - whole)


def shown(counts: Counter[str]) -> str:
    read = counts["read"]
    return f"{read} sentences, {counts['whole'] / read:.1%} whole, {counts['wrong'] / read:.1%} wrong"


def accuracy(pauses: list[float], seed: int) -> None:
    front_end = FrontEnd.load()
    for pause in pauses:
        totals: dict[str, Counter[str]] = {}
        for place, (name, own, stranger) in enumerate(speakers()):
            chapter = make_chapter(own, stranger, pause, seed + place + round(100 * pause))
            with tempfile.TemporaryDirectory() as folder:
                try:
                    progress = Progress(STAGES, io.StringIO())
                    clips = find_clips(*saved(chapter, folder), None, front_end, progress, 1).clips
                except InputError:
                    clips = []
            totals[name] = totals.get(name, Counter()) + tally(chapter, clips)
        for name, counts in {**totals, "all": sum(totals.values(), Counter())}.items():
            print(f"pauses of {pause} s, {name}: {shown(counts)}", flush=True)


def long_chapter(minutes: float, seed: int, folder: str) -> Chapter:
    """One speaker's sentences over and over, since none has read for so long. Its audio stays on the disk."""
    _, own, stranger = next(speakers())
    chosen, seconds = [], 0.0
    for reading in cycle(own):
        chosen.append(reading)
        if (seconds := seconds + (reading.end - reading.start) / RATE + 0.3) > 60 * minutes:
            break
    chapter = make_chapter(chosen, stranger, 0.3, seed)
    saved(chapter, folder)
    return chapter._replace(audio=chapter.audio._replace(samples=chapter.audio.samples[:0]))


def cost(minutes: float, seed: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        # Made in another process, since a child inherits its parent's peak of memory.
        with ProcessPoolExecutor(1) as pool:
            chapter = pool.submit(long_chapter, minutes, seed, folder).result()
        words = ["split", "chapter.wav", "chapter.txt", "--out", "corpus", "--jobs", "1"]
        process = subprocess.Popen([sys.executable, "-m", "voicebuild", *words], cwd=folder)
        used = os.wait4(process.pid, 0)[2]
        labels = Path(folder, "corpus", "chapter_labels.txt")
        counts = tally(chapter, read_times(labels.read_text(encoding="utf-8"), labels) or [])
    seconds, cpu_seconds = chapter.spoken[-1][2], used.ru_utime + used.ru_stime
    print(f"{seconds / 60:.0f} minutes: {cpu_seconds:.0f} CPU s, {used.ru_maxrss / 1024:.0f} MB")
    print(shown(counts))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--pauses", type=float, nargs="+", default=[0.5, 0.25, 0.1], metavar="SECONDS")
    parser.add_argument("--minutes", type=float)
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    threadpool_limits(1)
    if args.minutes:
        cost(args.minutes, args.seed)
    else:
        accuracy(args.pauses, args.seed)


if __name__ == "__main__":
    main()

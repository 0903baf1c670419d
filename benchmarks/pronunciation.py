"""The speed of the word-level front end, and its agreement with Festival on all the reference text.

usage: python benchmarks/pronunciation.py [--festival]
"""

import argparse
import statistics
import sys
import tempfile
import time
from pathlib import Path

from voicebuild.festvox.frontend import write_front_end
from voicebuild.rules.agreement import Sample, text_disagreements, word_disagreements
from voicebuild.text import FrontEnd

TEXT = Path(__file__).resolve().parents[2] / "shared" / "text"
RUNS = 5


def samples(name: str) -> list[Sample]:
    lines = (TEXT / name).read_text(encoding="utf-8").splitlines()
    return [Sample(line.split("\t")[0], TEXT / name, number) for number, line in enumerate(lines, 1)]


def words_a_second(voice: Path, words: list[str], batch: int) -> float:
    """From a newly loaded front end, so that nothing is remembered from an earlier run."""
    front_end = FrontEnd.from_voice(voice)
    start = time.process_time()
    for first in range(0, len(words), batch):
        front_end.pronounce_all(words[first : first + batch])
    return len(words) / (time.process_time() - start)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--festival", action="store_true", help="also compare with Festival (about 2 minutes)"
    )
    args = parser.parse_args()
    if not TEXT.is_dir():
        print("Skipped: the reference data ../shared/text is not here.", file=sys.stderr)
        return 0
    words, lines = samples("word_counts.tsv"), samples("news_raw.txt")
    with tempfile.TemporaryDirectory() as scratch:
        voice = Path(scratch)
        start = time.process_time()
        front_end = FrontEnd.load()
        loaded = time.process_time()
        write_front_end(front_end, voice, "bench")
        written = time.process_time()
        print(f"CPU to load the tables  {loaded - start:.3f} s")
        print(f"CPU to write a voice's  {written - loaded:.3f} s")

        for batch in (1000, 1):
            rates = [words_a_second(voice, [word.text for word in words], batch) for _ in range(RUNS)]
            rate = statistics.median(rates)
            print(f"distinct words a second, {batch:,} at a time: {rate:,.0f}", end=" ")
            print(f"({min(rates):,.0f} to {max(rates):,.0f})")
        if not args.festival:
            return 0
        in_words = list(word_disagreements(front_end, voice, "bench", words))
        in_lines = list(text_disagreements(front_end, voice, "bench", lines))
    for problem in in_words + in_lines:
        print(problem)
    print(f"words Festival disagrees on {len(in_words)} of {len(words):,}")
    print(f"lines Festival disagrees on {len(in_lines)} of {len(lines):,}")
    return int(bool(in_words + in_lines))


if __name__ == "__main__":
    sys.exit(main())

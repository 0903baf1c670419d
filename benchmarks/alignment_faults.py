"""Spoils five recordings of a real corpus, and counts those found and the unspoiled ones lost."""

import argparse
from collections import Counter
from pathlib import Path

import numpy as np
from alignment_corpora import SPEAKERS, speakers

from voicebuild.align import Recording, label_corpus
from voicebuild.align.features import LOUD, STEPS_PER_FRAME, observe
from voicebuild.signal.mfcc import STEP_SECONDS
from voicebuild.text import FrontEnd

MISREADINGS = ("added", "dropped", "replaced")


def spoil(recordings: list[Recording], seed: int, count: int) -> tuple[list[Recording], dict[str, str]]:
    """Two are swapped, one is cut short, and in the text of two, `count` words are changed."""
    random = np.random.default_rng(seed)
    spoiled = list(recordings)
    long_enough = [index for index, recording in enumerate(recordings) if len(recording.words) > count + 2]
    first, second, cut, *misread = random.permutation(long_enough)[:5].tolist()
    spoiled[first] = recordings[first]._replace(words=recordings[second].words)
    spoiled[second] = recordings[second]._replace(words=recordings[first].words)
    seen = observe(recordings[cut].frames)
    start, end = seen.kept[seen.loudness > LOUD][[0, -1]]
    steps = STEPS_PER_FRAME * round(start + (end - start) * random.uniform(0.5, 0.9))
    spoiled[cut] = recordings[cut]._replace(
        frames=recordings[cut].frames[:steps], seconds=steps * STEP_SECONDS
    )
    kinds = {first: "swapped", second: "swapped", cut: "cut short"}
    pool = [word for recording in recordings for word in recording.words]
    for turn, index in enumerate(misread):
        kinds[index] = kind = MISREADINGS[(2 * seed + turn) % len(MISREADINGS)]
        words = list(recordings[index].words)
        place = int(random.integers(len(words) - count + 1))
        others = [pool[choice] for choice in random.integers(len(pool), size=count)]
        words[place : place + count * (kind != "added")] = others * (kind != "dropped")
        spoiled[index] = recordings[index]._replace(words=tuple(words))
    return spoiled, {recordings[index].id: kind for index, kind in kinds.items()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpora", nargs="*", type=Path, default=SPEAKERS, help="folders with txt.done.data")
    parser.add_argument("--trials", type=int, default=12, help="for each corpus and number of words")
    parser.add_argument("--words", type=int, nargs="+", default=[1, 2], help="changed in each misreading")
    args = parser.parse_args()
    front_end = FrontEnd.load()
    print("| Corpus | Words changed | All five found | Swapped | Cut short | Misread | Most others lost |")
    print("|---" * 7 + "|")
    for name, recordings in speakers(args.corpora, front_end).items():
        for count in args.words:
            made, found, complete, lost = Counter[str](), Counter[str](), 0, 0
            for seed in range(100 * count, 100 * count + args.trials):
                spoiled, kinds = spoil(recordings, seed, count)
                left_out = label_corpus(spoiled, front_end.phoneset, variants=front_end.variants).left_out
                groups = {id: "misread" if kind in MISREADINGS else kind for id, kind in kinds.items()}
                made.update(groups.values())
                found.update(group for id, group in groups.items() if id in left_out)
                complete += kinds.keys() <= left_out.keys()
                lost = max(lost, len(left_out.keys() - kinds.keys()))
            shares = " | ".join(f"{found[g]} of {made[g]}" for g in ("swapped", "cut short", "misread"))
            print(f"| {name} | {count} | {complete} of {args.trials} | {shares} | {lost} |", flush=True)


if __name__ == "__main__":
    main()

"""Hides the listed words of a corpus, and counts the geminates that text and recordings each get right.

The lists are the reference, so a speaker who departs from them counts as an error of the aligner.
"""

import argparse
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

from alignment_corpora import SPEAKERS, speakers

from voicebuild.align import Recording, findings, label_corpus
from voicebuild.phoneset import PhoneSet
from voicebuild.text import FrontEnd
from voicebuild.utterance import Word, word_segments

# Half is hidden at a time, so that, as in a real build, some words are known.
FOLDS = 2


def tally(pairs: Iterable[tuple[Word, Word]], phoneset: PhoneSet) -> Counter[str]:
    """Counts over pairs of a word as listed and as proposed."""
    counts = Counter[str]()
    for listed, proposed in pairs:
        segments = [word_segments(word, 0, phoneset) for word in (listed, proposed)]
        true, found = (
            {place for place, s in enumerate(s for s in row if not phoneset[s.phone].is_vowel) if s.long}
            for row in segments
        )
        counts.update(
            words=1,
            geminates=len(true),
            recovered=len(true & found),
            invented=len(found - true),
            right=int(listed.phones == proposed.phones),
            vowels_right=int([s.phone for s in segments[0]] == [s.phone for s in segments[1]]),
        )
    return counts


def measure(recordings: list[Recording], front_end: FrontEnd, folds: int) -> dict[str, Counter[str]]:
    listed = {word.text: word for recording in recordings for word in recording.words if not word.guessed}
    totals: dict[str, Counter[str]] = {}
    for fold in range(folds):
        hidden = set(sorted(listed)[fold::folds])
        guesser = front_end.without_entries(hidden)
        guessed = [
            item._replace(
                words=tuple(guesser.pronounce(w.text) if w.text in hidden else w for w in item.words)
            )
            for item in recordings
        ]
        alignments = label_corpus(guessed, front_end.phoneset, variants=guesser.variants).alignments
        said = [word for alignment in alignments.values() for word in alignment.words if word.text in hidden]
        spellings = sorted({word.text for word in said})
        learned = {finding.spelling: finding.marked for finding in findings(alignments, guesser.pronounce)}
        rows = {
            "occurrences | text alone": [guesser.pronounce(word.text) for word in said],
            "occurrences | recordings": said,
            "distinct words | text alone": [guesser.pronounce(text) for text in spellings],
            "distinct words | recordings": [guesser.pronounce(learned.get(text, text)) for text in spellings],
        }
        for name, words in rows.items():
            counts = tally(((listed[word.text], word) for word in words), front_end.phoneset)
            totals.setdefault(name, Counter()).update(counts)
    return totals


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpora", nargs="*", type=Path, default=SPEAKERS, help="folders with txt.done.data")
    parser.add_argument("--all-at-once", action="store_true", help="hide every listed word in one run")
    args = parser.parse_args()
    front_end = FrontEnd.load()
    print("| Corpus | Counted over | From | Recovered | Invented | Words right | Right ignoring length |")
    print("|---" * 7 + "|")
    for corpus, recordings in speakers(args.corpora, front_end).items():
        for name, n in measure(recordings, front_end, 1 if args.all_at_once else FOLDS).items():
            print(
                f"| {corpus} | {name} | {n['recovered']} of {n['geminates']} | {n['invented']} "
                f"| {n['right'] / n['words']:.1%} | {n['vowels_right'] / n['words']:.1%} |"
            )


if __name__ == "__main__":
    main()

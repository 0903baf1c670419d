"""How near `prompts select` comes to the most diphones that any choice of sentences could hold."""

import argparse
from collections import Counter
from pathlib import Path

import numpy as np
from scipy import optimize, sparse

from voicebuild.prompt_design.coverage import Diphone, count_coverage
from voicebuild.prompt_design.readable import read_paragraphs, readable_sentences
from voicebuild.prompt_design.selection import select_sentences
from voicebuild.text import FrontEnd

# Taking the common diphones as given can only raise the bound, and it keeps the problem small.
COMMON = 400  # sentences


def upper_bound(sentences: list[set[Diphone]], count: int) -> int:
    """The best cover if parts of sentences could be chosen, by linear programming."""
    frequency = Counter(diphone for sentence in sentences for diphone in sentence)
    rare = {pair: row for row, pair in enumerate(sorted(p for p in frequency if frequency[p] < COMMON))}
    cells = [(rare[pair], column) for column, held in enumerate(sentences) for pair in held & rare.keys()]
    holds = sparse.coo_matrix((np.ones(len(cells)), np.transpose(cells)), (len(rare), len(sentences)))
    best = optimize.linprog(
        np.r_[np.zeros(len(sentences)), -np.ones(len(rare))],
        A_ub=sparse.bmat([[-holds, sparse.eye(len(rare))], [np.ones((1, len(sentences))), None]]),
        b_ub=np.r_[np.zeros(len(rare)), count],
        bounds=(0, 1),
    )
    return int(1e-6 - best.fun) + len(frequency) - len(rare)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("text", type=Path, help="the text to choose from")
    parser.add_argument("--count", type=int, default=183, help="how many sentences (default: 183)")
    args = parser.parse_args()
    front_end = FrontEnd.load()
    paragraphs = read_paragraphs(args.text, front_end)
    sentences = [sentence for text in paragraphs for sentence in readable_sentences(text, front_end)]
    held = {text: set(count_coverage([words], front_end.phoneset).diphones) for text, words in sentences}
    choices = {
        f"the first {args.count} sentences": list(held)[: args.count],
        f"the chosen {args.count}": select_sentences(sentences, args.count, front_end.phoneset),
        f"all {len(held)}": list(held),
    }
    for name, texts in choices.items():
        print(f"{name}\t{len(set().union(*map(held.__getitem__, texts)))}")
    print(f"upper bound for any {args.count}\t{upper_bound(list(held.values()), args.count)}")


if __name__ == "__main__":
    main()

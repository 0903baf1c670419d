"""The share of news tokens whose word, stem or root is in the lists.

usage: python benchmarks/lexicon_coverage.py
"""

import sys
from collections import Counter
from pathlib import Path

from voicebuild.text import FrontEnd
from voicebuild.text.pronounce.grammar import Pattern

NEWS = Path(__file__).resolve().parents[2] / "shared" / "text" / "news_sentences.txt"
LEAST_LETTERS = 3  # a shorter stem is found in the lists by chance
WORD, STEM, ROOT, NOTHING = "a listed word", "a listed stem", "a listed root", "none of these"


def basis_of(front_end: FrontEnd, word: str) -> str:
    # Words that the normaliser supplies come marked, from its own tables.
    if not front_end.pronounce(word).guessed:
        return WORD if not word.isascii() else NOTHING
    reading = front_end.analyse(word)
    if reading and isinstance(reading.basis, Pattern):
        return ROOT if reading.is_known or not reading.basis.root else NOTHING
    return STEM if reading and reading.is_known and reading.split.letters >= LEAST_LETTERS else NOTHING


def main() -> int:
    if not NEWS.is_file():
        print("Skipped: the reference data ../shared/text is not here.", file=sys.stderr)
        return 0
    front_end = FrontEnd.load()
    sentences = front_end.normalizer.stream(NEWS.read_text(encoding="utf-8").splitlines())
    counts = Counter(token.text for sentence in sentences for token in sentence)
    tokens: Counter[str] = Counter()
    for word, count in counts.items():
        tokens[basis_of(front_end, word)] += count
    print(f"tokens         {tokens.total():,}")
    for basis in (WORD, STEM, ROOT):
        print(f"{basis}  {tokens[basis] / tokens.total():.1%}")
    print(f"any of these   {1 - tokens[NOTHING] / tokens.total():.1%}")
    return 0


if __name__ == "__main__":
    sys.exit(main())

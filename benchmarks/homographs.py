"""The share of homographs that are read rightly in their sentences, beside the word lists alone.

usage: python benchmarks/homographs.py [--misses] [SENTENCES]
Each line of SENTENCES has one marked word, which is the right reading. The default is homographs.txt here.
"""

import argparse
import re
import sys
from pathlib import Path

from voicebuild.text import FrontEnd
from voicebuild.text.pronounce.spelling import geminates_only, unmarked

SENTENCES = Path(__file__).with_name("homographs.txt")
_WORD = re.compile("[\u1200-\u135f]+")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sentences", nargs="?", type=Path, default=SENTENCES)
    parser.add_argument("--misses", action="store_true", help="print them; a set is spent once they are read")
    args = parser.parse_args()
    lines = args.sentences.read_text(encoding="utf-8").splitlines()
    sentences = [line for line in lines if line.strip() and not line.startswith("#")]
    front_end = FrontEnd.load()
    in_context = alone = 0
    for sentence in sentences:
        (marked,) = [word for word in _WORD.findall(sentence) if unmarked(word) != word]
        spelling, right = unmarked(marked), geminates_only(marked)
        word = next(word for word in front_end.words(unmarked(sentence)) if word.text == spelling)
        in_context += geminates_only(word.marked) == right
        alone += geminates_only(front_end.pronounce(spelling).marked) == right
        if args.misses and geminates_only(word.marked) != right:
            print(f"{sentence}\t{word.marked}")
    print(f"sentences          {len(sentences)}")
    print(f"by the word lists  {alone / len(sentences):.1%}")
    print(f"in context         {in_context / len(sentences):.1%}")
    return 0


if __name__ == "__main__":
    sys.exit(main())

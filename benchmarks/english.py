"""How Orca's own strings are read, and whether I-X is still taken for I-X.

apt-get download orca && dpkg -x orca_*.deb /tmp/orca
python benchmarks/english.py /tmp/orca ../shared/text/news_sentences.txt
"""

import argparse
import ast
import re
import time
import zlib
from collections import Counter
from pathlib import Path

from voicebuild.text import FrontEnd
from voicebuild.text.normalize import Normalizer, Style, show

_PLACEHOLDER_OR_MNEMONIC = re.compile(r"%(\(\w+\))?[-.\d]*[sdif]|_")
SENTENCES = 2000


def orca_strings(folder: Path) -> list[str]:
    """All that Orca gives its translators, but for the abbreviations that only a braille display shows."""
    strings = set()
    for path in folder.rglob("*.py"):
        if path.name == "braille_rolenames.py":
            continue
        for node in ast.walk(ast.parse(path.read_bytes())):
            match node:
                case ast.Call(func=ast.Name(id="_" | "C_"), args=[*_, ast.Constant(value=str(text))]):
                    strings.add(" ".join(_PLACEHOLDER_OR_MNEMONIC.sub("", text).split()))
    return sorted(strings)


def has_ix(normalizer: Normalizer, text: str, latin: str) -> bool:
    return bool(re.search("[a-z]", show(normalizer.sentences(text, style=Style(latin)))))


def stays_ix(normalizer: Normalizer, text: str) -> bool:
    return show(normalizer.sentences(text)) == show(normalizer.sentences(text, style=Style("ix")))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("orca", type=Path)
    parser.add_argument("sentences", type=Path)
    args = parser.parse_args()
    front_end = FrontEnd.load()
    normalizer = front_end.normalizer
    started = time.process_time()
    data = normalizer.dictionary.data
    print(f"dictionary: {time.process_time() - started:.2f} s, {len(zlib.compress(data)):,} bytes zipped")

    strings = orca_strings(args.orca)
    for latin in ("english", "auto"):
        taken = [text for text in strings if has_ix(normalizer, text, latin)]
        print(f"--latin {latin}: {len(taken)} of {len(strings)} strings have a word taken for I-X", taken)
    pieces = (piece for text in strings for piece in normalizer.language.scanner.pieces(text))
    words = Counter(piece.text.lower() for piece in pieces if piece.kind == "latin")
    english = normalizer.language.english
    for name, look_up in (
        ("listed", english.listed),
        ("or derived", lambda w: english.listed(w) or english.derived(w)),
    ):
        print(f"{name}: {sum(count for word, count in words.items() if look_up(word)) / words.total():.1%}")

    lines = args.sentences.read_text(encoding="utf-8").splitlines()[-SENTENCES:]
    ix = [
        " ".join("".join(word.phones).removeprefix("ax") for word in front_end.words(line)) for line in lines
    ]
    print(f"I-X sentences kept: {sum(stays_ix(normalizer, line) for line in ix)} of {len(ix)}")
    alone = set(" ".join(ix).split())
    print(f"I-X words kept, each alone: {sum(stays_ix(normalizer, word) for word in alone)} of {len(alone)}")


if __name__ == "__main__":
    main()

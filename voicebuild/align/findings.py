"""What the recordings showed about guessed words, for the voice's lexicon and for review."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from ..utterance import Alignment, Word

AGREEMENT = 2 / 3  # of a word's occurrences
_SHOWN_RECORDINGS = 5


class Finding(NamedTuple):
    spelling: str
    marked: str
    said: tuple[str, ...]  # phones
    guess: tuple[str, ...]
    recordings: tuple[str, ...]  # one id for each time it was said this way
    occurrences: int


def findings(alignments: Mapping[str, Alignment], pronounce: Callable[[str], Word]) -> list[Finding]:
    """The guessed words that the speaker consistently says otherwise, the most frequent first.

    A homograph is never one of them: how it was said in these sentences is no guide to others.
    """
    heard: dict[str, list[tuple[str, Word]]] = {}
    for id, alignment in sorted(alignments.items()):
        doubtful = {
            s.word for s, trusted in zip(alignment.segments, alignment.trusted, strict=True) if not trusted
        }
        for index, word in enumerate(alignment.words):
            if word.guessed and not word.readings and index not in doubtful:
                heard.setdefault(word.text, []).append((id, word))
    found = []
    for spelling, tokens in heard.items():
        said, count = Counter(word.phones for _, word in tokens).most_common(1)[0]
        if count >= AGREEMENT * len(tokens) and said != (guess := pronounce(spelling).phones):
            ids, words = zip(*(token for token in tokens if token[1].phones == said), strict=True)
            found.append(Finding(spelling, words[0].marked, said, guess, ids, len(tokens)))
    return sorted(found, key=lambda finding: (-len(finding.recordings), finding.spelling))


def format_findings(findings: Sequence[Finding]) -> str:
    """The review file, in the form of a lexicon's word list."""
    lines = [
        "# Words that the speaker says otherwise than was guessed from the text, as judged by the aligner.",
        "# Listen to the recordings named. Copy a line into words.tsv of your lexicon to keep it,",
        "# and change its marks there to overrule it.",
    ]
    for finding in findings:
        ids = list(dict.fromkeys(finding.recordings))
        shown = " ".join(ids[:_SHOWN_RECORDINGS] + ["..."] * (len(ids) > _SHOWN_RECORDINGS))
        lines.append(
            f"{finding.marked}\tsaid {' '.join(finding.said)} (guessed {' '.join(finding.guess)}) "
            f"{len(finding.recordings)} of {finding.occurrences} times: {shown}"
        )
    return "\n".join(lines) + "\n"

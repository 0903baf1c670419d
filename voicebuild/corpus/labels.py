"""Label files: Festvox .lab, Praat TextGrid and HTK MLF."""

from ..utterance import Alignment


def format_lab(alignment: Alignment) -> str:
    lines = ["#"]
    for segment, start, end in zip(alignment.segments, alignment.starts, alignment.ends, strict=True):
        lines += [f"{time:.5f} 125 {segment.phone}" for time in [(start + end) / 2] * segment.long + [end]]
    return "\n".join(lines) + "\n"

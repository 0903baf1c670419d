"""Sentences whose times the user already has: Audacity labels, SRT or WebVTT subtitles, and TextGrids."""

import html
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import median

from ..corpus.labels.formats import SILENCE_NAMES, textgrid_tiers
from ..errors import InputError
from ..text import FrontEnd
from .clips import Clip
from .sentences import ends_a_sentence

TO_THE_END = float("inf")
LONGEST_JOINED, LONGEST_GAP_IN_A_SENTENCE, LONGEST_GAP_BETWEEN_WORDS = 25.0, 1.5, 0.3  # seconds

_SECONDS = r"\d+(?:[.,]\d*)?(?:[eE][-+]?\d\d?)?"
_LABEL = re.compile(rf'"?({_SECONDS})"?(?:\s+|;|,)"?({_SECONDS})"?(?:(?:\s+|;|,)(.*))?')
_CLOCK = r"(?:(\d+):)?(\d\d?):(\d\d?)(?:[.,:](\d+))?"
_CUE = re.compile(rf"{_CLOCK}\s*[-–—]+>\s*{_CLOCK}(?:\s.*)?")
_ARROW = re.compile(r"\d\s*[-–—]+>")
_STYLE = re.compile(r"</?[A-Za-z\d][^<>]*>|\{\\[^{}]*\}")
_SENTENCE_TIER = re.compile("sent|utt|text|trans|ortho", re.IGNORECASE)


def read_times(text: str, path: Path) -> list[Clip] | None:
    """In the order of their starts; None for running text. The content decides, not the file's name."""
    lines = [(number, line.strip()) for number, line in enumerate(text.split("\n"), 1)]
    filled = [(number, line) for number, line in lines if line]
    if "ooTextFile" in text[:200] or path.suffix.lower() == ".textgrid":
        clips = _from_textgrid(text, path)
    elif any(_ARROW.search(line) for _, line in filled[:20]) or path.suffix.lower() in (".srt", ".vtt"):
        clips = list(_from_subtitles(lines, path))
    elif _are_labels([line for _, line in filled[:20]]):
        clips = _from_labels(filled, path)
    else:
        return None
    for clip in clips:
        if clip.end <= clip.start:
            raise InputError.at(path, clip.line, "this ends no later than it starts. Correct its times.")
    if not clips:
        raise InputError.at(path, None, "there are no times with text here. Export the file again.")
    return sorted(clips, key=lambda clip: clip.start)


def whole_sentences(clips: Sequence[Clip], front_end: FrontEnd) -> list[Clip]:
    """Joins subtitles that each hold a part of a sentence, and the words of a tier of words."""
    ends = [ends_a_sentence(f"{clip.text} ", clip.text, front_end) for clip in clips]
    if sum(ends) >= len(clips) / 5:
        longest_gap = LONGEST_GAP_IN_A_SENTENCE
    elif median(clip.end - clip.start for clip in clips) < 1 and not any(" " in clip.text for clip in clips):
        longest_gap = LONGEST_GAP_BETWEEN_WORDS
    else:
        return list(clips)
    joined = [clips[0]]
    for clip, ended in zip(clips[1:], ends, strict=False):
        last = joined[-1]
        if ended or clip.start - last.end > longest_gap or clip.end - last.start > LONGEST_JOINED:
            joined.append(clip)
        else:
            joined[-1] = last._replace(text=f"{last.text} {clip.text}", end=max(last.end, clip.end))
    return joined


def _are_labels(lines: Sequence[str]) -> bool:
    """Verses may begin with two numbers as well, but without a fraction or a tab."""
    labels = [line for line in lines if _LABEL.fullmatch(line) and re.match(r'"?\d+[.,\t]', line)]
    return 0 < len(labels) >= sum(not line.startswith("\\") for line in lines) / 2


def _from_labels(lines: Sequence[tuple[int, str]], path: Path) -> list[Clip]:
    clips: list[Clip] = []
    for number, line in lines:
        if found := _LABEL.fullmatch(line):
            start, end = (float(field.replace(",", ".")) for field in found.groups()[:2])
            text = " ".join((found[3] or "").split())
            # A spreadsheet puts a cell in quotes.
            if quoted := re.fullmatch(r'"((?:[^"]|"")*)"', text):
                text = quoted[1].replace('""', '"')
            clips.append(Clip(text, number, start, end))
        # After a backslash come a label's frequencies, and before the first label there may be headings.
        elif not line.startswith("\\") and (clips or re.search(r"\d[.,]\d", line)):
            message = f"expected START, END and TEXT, with the times in seconds, but found {line[:40]!r}."
            raise InputError.at(path, number, message)
    # A label at a point lasts until the next.
    clips.sort(key=lambda clip: clip.start)
    following = [*(clip.start for clip in clips[1:]), TO_THE_END]
    return [
        clip._replace(end=end) if clip.end == clip.start else clip
        for clip, end in zip(clips, following, strict=True)
    ]


def _from_subtitles(lines: Sequence[tuple[int, str]], path: Path) -> Iterator[Clip]:
    heads = [
        place
        for place, (_, line) in enumerate(lines)
        if _ARROW.search(line) or re.match(r"\d+:\d\d:\d\d,", line)
    ]
    for head, following in zip(heads, [*heads[1:], len(lines)], strict=False):
        number, line = lines[head]
        if not (found := _CUE.fullmatch(line)):
            message = f"expected times such as 00:01:02,500 --> 00:01:05,000, but found {line[:40]!r}."
            raise InputError.at(path, number, message)
        body = "\n".join(text for _, text in lines[head + 1 : following]).strip()
        if following < len(lines):
            body = re.sub(r"(^|\n)\d+$", "", body)  # the next one's number
        text = html.unescape(_STYLE.sub("", body.partition("\n\n")[0]))
        yield Clip(" ".join(text.split()), number, _seconds(found.groups()[:4]), _seconds(found.groups()[4:]))


def _seconds(fields: Sequence[str | None]) -> float:
    hours, minutes, seconds, fraction = (field or "0" for field in fields)
    return int(hours) * 3600 + int(minutes) * 60 + float(f"{seconds}.{fraction}")


def _from_textgrid(text: str, path: Path) -> list[Clip]:
    """The tier that is named as one of sentences, or else that with the longest texts."""
    tiers = []
    for name, intervals in textgrid_tiers(text, path):
        clips = [
            Clip(" ".join(written.split()), line, start or 0.0, end)
            for start, end, written, line in intervals
            if written.strip() and written.strip() not in SILENCE_NAMES
        ]
        if clips:
            tiers.append((bool(_SENTENCE_TIER.search(name)), median(len(clip.text) for clip in clips), clips))
    return max(tiers)[-1] if tiers else []

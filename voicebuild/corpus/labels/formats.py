"""Reads and writes the text of label files: Festvox and HTK .lab, Praat TextGrid and HTK MLF."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from ...errors import InputError
from ...phoneset import SILENCE
from ...utterance import Alignment

MLF_HEADER = "#!MLF!#"
HTK_TICKS = 10**7
SLACK_SECONDS = 0.0005  # smaller gaps and overlaps are rounding
SILENCE_NAMES = frozenset({SILENCE, "sil", "sp", "ssil", "h#", "#", "_", "<sil>", "SIL"})
_PHONE_TIER = re.compile(r"(.*[\s_-])?(phone|phoneme|segment)s?", re.IGNORECASE)
_NUMBER = r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d+)?"
# Praat's long and short forms are the same numbers and strings; all else in them is comment.
_PRAAT_VALUE = re.compile(rf'"((?:[^"]|"")*)"|(?<![^\s=])({_NUMBER})(?!\S)|!.*')

Numbered = tuple[int, str]


class Labels(NamedTuple):
    """Phones that tile a recording from time 0. A geminate is its phone twice."""

    phones: tuple[str, ...]
    ends: tuple[float, ...]
    path: Path | str = ""
    lines: tuple[int, ...] = ()  # where each phone stands in the file

    def error(self, index: int, message: str) -> InputError:
        return InputError.at(self.path, self.lines[index] if self.lines else None, message)


class Interval(NamedTuple):
    start: float | None
    end: float
    name: str
    line: int


def labels_of(alignment: Alignment) -> Labels:
    phones, ends = [], []
    for segment, start, end in zip(alignment.segments, alignment.starts, alignment.ends, strict=True):
        for time in [(start + end) / 2] * segment.long + [end]:
            phones.append(segment.phone)
            ends.append(round(time, 5))
    return Labels(tuple(phones), tuple(ends))


def format_lab(alignment: Alignment) -> str:
    labels = labels_of(alignment)
    return "#\n" + "".join(
        f"{end:.5f} 125 {name}\n" for name, end in zip(labels.phones, labels.ends, strict=True)
    )


def format_mlf(alignments: Mapping[str, Alignment]) -> str:
    lines = [MLF_HEADER]
    for id, alignment in alignments.items():
        labels = labels_of(alignment)
        ticks = [0, *(round(end * HTK_TICKS) for end in labels.ends)]
        names = [re.sub(r"""(\\|^["'])""", r"\\\1", phone) for phone in labels.phones]
        lines += [
            f'"*/{id}.lab"',
            *(f"{ticks[i]} {ticks[i + 1]} {name}" for i, name in enumerate(names)),
            ".",
        ]
    return "\n".join(lines) + "\n"


def format_textgrid(alignment: Alignment, phones_only: bool = False) -> str:
    """Tiers of words, syllables and phones. A geminate is split between its two syllables."""
    labels = labels_of(alignment)
    places = iter([(w, s) for w, word in enumerate(alignment.words)
                   for s, syllable in enumerate(word.syllables) for _ in syllable.phones])  # fmt: skip
    tiers = {"phones": list(zip(labels.phones, labels.ends, strict=True))}
    if not phones_only:
        owners = [(-1, -1) if phone == SILENCE else next(places) for phone in labels.phones]
        timed = list(zip(owners, labels.ends, strict=True))
        words = [(w, list(run)[-1][1]) for w, run in groupby(timed, lambda item: item[0][0])]
        syllables = [(place, list(run)[-1][1]) for place, run in groupby(timed, lambda item: item[0])]
        tiers = {
            "words": [("" if w < 0 else alignment.words[w].text, end) for w, end in words],
            "syllables": [
                ("" if w < 0 else "".join(alignment.words[w].syllables[s].phones), end)
                for (w, s), end in syllables
            ],
            **tiers,
        }
    span = ["xmin = 0", f"xmax = {labels.ends[-1]:.5f}"]
    lines = ['File type = "ooTextFile"', 'Object class = "TextGrid"', "", *span]
    lines += ["tiers? <exists>", f"size = {len(tiers)}", "item []:"]
    for number, (name, intervals) in enumerate(tiers.items(), 1):
        body = ['class = "IntervalTier"', f'name = "{name}"', *span, f"intervals: size = {len(intervals)}"]
        start = 0.0
        for index, (text, end) in enumerate(intervals, 1):
            quoted = text.replace('"', '""')
            body += [f"intervals [{index}]:", f"    xmin = {start:.5f}", f"    xmax = {end:.5f}"]
            body.append(f'    text = "{quoted}"')
            start = end
        lines += [f"    item [{number}]:", *(" " * 8 + line for line in body)]
    return "\n".join(lines) + "\n"


def parse_lab(text: str, path: Path | str) -> Labels:
    """Lines of `END COLOUR PHONE` after a `#` line (Festvox), or `START END PHONE` (HTK, Audacity)."""
    lines = _numbered(text)
    header = next((index for index, (_, line) in enumerate(lines) if line == "#"), None)
    if header is not None and not any(re.match(_NUMBER, line) for _, line in lines[:header]):
        return _parse_lines(lines[header + 1 :], path, festvox=True)
    return _parse_lines(lines, path)


def parse_mlf(text: str, path: Path | str) -> dict[str, Labels]:
    lines = _numbered(text)
    if not lines or lines[0][1] != MLF_HEADER:
        raise InputError.at(path, 1, f"an HTK master label file begins with {MLF_HEADER}")
    found: dict[str, Labels] = {}
    entry: list[Numbered] = []
    for number, line in lines[1:]:
        if line != "." and line != MLF_HEADER:
            entry.append((number, line))
        elif entry:
            (first, pattern), *body = entry
            id = PurePosixPath(pattern.strip('"“”').replace("\\", "/")).stem.lstrip("*")
            if re.match(rf"{_NUMBER}\s", pattern) or not body:
                raise InputError.at(path, first, 'expected a name such as "*/ID.lab", and then its labels.')
            if id in found:
                raise InputError.at(path, first, f"{id} is labelled twice. Keep one of its entries.")
            found[id] = _parse_lines([(n, re.sub(r"\\(.)", r"\1", row)) for n, row in body], path, htk=True)
            entry = []
    if entry:
        raise InputError.at(path, entry[-1][0], "the file is cut short: each entry ends with a full stop.")
    return found


def parse_textgrid(text: str, path: Path | str) -> Labels:
    tiers = textgrid_tiers(text, path)
    named = [tier for tier in tiers if _PHONE_TIER.fullmatch(tier[0].strip())] or tiers
    if len(named) != 1:
        raise InputError.at(path, None, 'exactly one interval tier must be named "phones".')
    return _tiled(named[0][1], path)


def textgrid_tiers(text: str, path: Path | str) -> list[tuple[str, list[Interval]]]:
    """The interval tiers, with their names."""
    values = _praat_values(text)
    line = 1

    def take(kind: type) -> str:
        nonlocal line
        line, found, value = next(values, (line, None, ""))
        if found is not kind:
            expected = "a number" if kind is float else "text in straight quotes"
            cause = f"expected {expected}" if found else "it is cut short"
            raise InputError.at(
                path, line, f"this is not a whole TextGrid: {cause}. Save it from Praat again."
            )
        return value

    def number() -> float:
        return _time(take(float), path, line)

    if not take(str).startswith("ooTextFile") or take(str) != "TextGrid":
        raise InputError.at(path, line, "this is not a TextGrid. In Praat, choose Save as text file.")
    number(), number()
    tiers = []
    for _ in range(int(number())):
        kind, name, _, _, count = take(str), take(str), number(), number(), int(number())
        if kind == "IntervalTier":
            tiers.append((name, [Interval(number(), number(), take(str), line) for _ in range(count)]))
        else:
            for _ in range(count):
                number(), take(str)
    return tiers


def _praat_values(text: str) -> Iterator[tuple[int, type | None, str]]:
    line, counted = 1, 0
    for match in _PRAAT_VALUE.finditer(text):
        line += text.count("\n", counted, match.start())
        counted = match.start()
        if match[1] is not None:
            yield line, str, match[1].replace('""', '"')
        elif match[2] is not None:
            yield line, float, match[2]


def _numbered(text: str) -> list[Numbered]:
    return [(number, line.strip()) for number, line in enumerate(text.split("\n"), 1) if line.strip()]


def _parse_lines(
    lines: Sequence[Numbered], path: Path | str, festvox: bool = False, htk: bool = False
) -> Labels:
    rows = [(number, line.split()) for number, line in lines if not line.startswith("#")]
    # Without its header, a Festvox file shows by its colour column, which never changes.
    festvox |= not htk and len(rows) > 1 and len({tuple(fields[1:2]) for _, fields in rows}) == 1
    intervals = []
    for number, fields in rows:
        if len(fields) < 2 or not re.fullmatch(_NUMBER, fields[1]):
            form = "END COLOUR PHONE" if festvox else "START END PHONE"
            raise InputError.at(path, number, f"expected {form}, found {' '.join(fields)[:60]!r}.")
        first, second = (_time(field, path, number) for field in fields[:2])
        name = "".join(fields[2:3])
        intervals.append(
            Interval(None, first, name, number) if festvox else Interval(first, second, name, number)
        )
    # No recording lasts 10,000 seconds, and none as few ticks.
    if not festvox and intervals and intervals[-1].end > 10_000:
        intervals = [i._replace(start=(i.start or 0) / HTK_TICKS, end=i.end / HTK_TICKS) for i in intervals]
    return _tiled(intervals, path)


def _time(field: str, path: Path | str, line: int) -> float:
    if not re.fullmatch(_NUMBER, field) or not 0 <= (time := float(field.replace(",", "."))) < math.inf:
        raise InputError.at(path, line, f"{field[:30]!r} is not a time.")
    return time


def _tiled(intervals: Sequence[Interval], path: Path | str) -> Labels:
    """Gaps and unnamed intervals become pauses."""
    rows: list[tuple[str, float, int]] = []
    reached = 0.0
    for start, end, name, line in intervals:
        name = name.strip() or SILENCE
        start = reached if start is None else start
        if start < reached - SLACK_SECONDS or end < start:
            raise InputError.at(
                path, line, f"{name} goes back in time, to {min(start, end):g} s from {reached:g} s."
            )
        if start > reached + SLACK_SECONDS:
            rows.append((SILENCE, start, line))
            reached = start
        if end > reached:
            rows.append((name, end, line))
            reached = end
        elif name not in SILENCE_NAMES:
            raise InputError.at(path, line, f"{name} has no length. Give it some, or remove it.")
    if not rows:
        raise InputError.at(path, None, "there are no labels here. Restore the file, or remove it.")
    phones, ends, lines = zip(*rows, strict=True)
    return Labels(phones, ends, path, lines)

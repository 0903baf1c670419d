"""Decides the clips of one recording, and accounts for all the text and speech that is in none."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..align import Recording, label_corpus
from ..align.features import FRAME_SECONDS, STEPS_PER_FRAME
from ..align.mismatch import MISMATCH_DOUBT
from ..audio import Audio
from ..corpus.prompts import Prompt
from ..corpus.recordings import LONGEST_SECONDS, stated_seconds, stream_audio
from ..corpus.survey import words_of
from ..errors import InputError, Problem
from ..progress import Progress
from ..text import FrontEnd
from ..textfile import read_text
from .clips import Clip, clock
from .cuts import LEAST_SPEECH, Cut, choose_cuts
from .frames import Frames, analyse
from .given_times import TO_THE_END, read_times, whole_sentences
from .matching import match_text
from .sentences import Sentence, in_parts, read_sentences

STAGES = {"recording": 2.0, "matching": 6.0, "checking": 2.0, "writing": 0.5}
LARGEST_TEXT = 2**20  # bytes; three hours are read from about a quarter of it
LARGEST_TIMES = 32 * 2**20  # a TextGrid may have every phone
LEAST_TO_CHECK = 20  # sentences; the aligner cannot judge fewer
# Milder doubts are left to the build, which may have more chapters to judge by.
MISREAD_DOUBT = 1.5 * MISMATCH_DOUBT
OVERRUN_SECONDS = 0.5  # subtitles often stay on after the sound has ended


class Chapter(NamedTuple):
    clips: list[Clip]
    left_out: list[Problem]  # sentences
    unwritten: list[Problem]  # speech


def find_clips(
    recording: Path, text: Path, times: Path | None, front_end: FrontEnd, progress: Progress, jobs: int
) -> Chapter:
    written = read_text(text, LARGEST_TIMES)
    next(stream_audio(recording))  # a fault in either file should show before any work is done
    if times is None and (given := read_times(written, text)):
        chapter = _as_given(whole_sentences(given, front_end), recording, text, front_end)
    elif len(written.encode()) > LARGEST_TEXT:
        message = f"this is more than the limit of {LARGEST_TEXT // 2**20} MB. Give only the chapter's text."
        raise InputError.at(text, None, message)
    elif not (sentences := read_sentences(written, text, front_end)):
        raise InputError.at(text, None, "there is no text here. Name the file with what was read aloud.")
    elif times is not None:
        chapter = _as_given(_paired(sentences, text, times), recording, text, front_end)
    else:
        chapter = _by_ear(in_parts(sentences), recording, text, front_end, progress, jobs)
    if not chapter.clips:
        message = f"no sentence was found in {recording}. Check that the two belong together."
        raise InputError.listing([*chapter.left_out[:5], Problem(text, None, message)])
    return chapter._replace(left_out=sorted(chapter.left_out, key=lambda problem: problem.line or 0))


def _paired(sentences: Sequence[Sentence], text: Path, times: Path) -> list[Clip]:
    given = read_times(read_text(times, LARGEST_TIMES), times)
    if given is None:
        raise InputError.at(times, None, "these are not Audacity labels, subtitles or a TextGrid.")
    if len(given) != len(sentences):
        message = f"there are {len(given)} times here, and {len(sentences)} sentences in {text}."
        raise InputError.at(times, None, f"{message} Give one for each, or leave out --times.")
    return [clip._replace(text=one.text, line=one.line) for clip, one in zip(given, sentences, strict=True)]


def _as_given(clips: Sequence[Clip], recording: Path, text: Path, front_end: FrontEnd) -> Chapter:
    seconds = stated_seconds(recording)
    chapter = Chapter([], [], [])
    for clip in clips:
        if clip.start >= seconds or TO_THE_END > clip.end > seconds + OVERRUN_SECONDS:
            fault: str | None = f"the recording ends before it does, at {clock(seconds)}."
        else:
            clip = clip._replace(end=min(clip.end, seconds))
            fault = _text_fault(clip.text, front_end) or _length_fault(clip)
        if fault:
            chapter.left_out.append(_left_out(text, clip, fault))
        else:
            chapter.clips.append(clip)
    return chapter


def _by_ear(
    sentences: Sequence[Sentence],
    recording: Path,
    text: Path,
    front_end: FrontEnd,
    progress: Progress,
    jobs: int,
) -> Chapter:
    chapter = Chapter([], [], [])
    readable = []
    for sentence in sentences:
        if fault := _text_fault(sentence.text, front_end):
            chapter.left_out.append(_left_out(text, sentence, fault))
        else:
            readable.append(sentence)
    if not readable:
        return chapter
    progress.begin("recording", "Reading the recording")
    frames = analyse(_followed(recording, progress))
    progress.begin("matching", f"Looking for {len(readable)} sentences")
    sentences, matches = match_text(frames, readable, front_end, progress.advance)
    cuts = {cut.match.sentence: cut for cut in choose_cuts(matches, frames)}
    progress.begin("checking", "Checking each sentence against its text")
    misread = _misread(
        {index: cut for index, cut in cuts.items() if cut.clean}, sentences, frames, front_end, jobs
    )
    for index, sentence in enumerate(sentences):
        if (cut := cuts.get(index)) is None:
            chapter.left_out.append(_left_out(text, sentence, "it was not found in the recording."))
            continue
        clip = Clip(sentence.text, sentence.line, cut.start * FRAME_SECONDS, cut.end * FRAME_SECONDS)
        if not cut.clean:
            fault = f"at {clock(clip.start)} no clear pause parts it from speech that is not in the text."
        elif index in misread:
            fault = f"from {clock(clip.start)} to {clock(clip.end)} the reader seems to depart from it."
        else:
            fault = _length_fault(clip)
        if fault:
            chapter.left_out.append(_left_out(text, sentence, fault))
        else:
            chapter.clips.append(clip)
    chapter.unwritten.extend(_unwritten(list(cuts.values()), frames, recording))
    return chapter


def _followed(recording: Path, progress: Progress) -> Iterator[Audio]:
    seconds, reached = stated_seconds(recording), 0.0
    for block in stream_audio(recording):
        reached += block.seconds
        progress.advance(reached / max(seconds, 1))
        yield block


def _misread(
    cuts: dict[int, Cut], sentences: Sequence[Sentence], frames: Frames, front_end: FrontEnd, jobs: int
) -> set[int]:
    """The search forgives a wrong word. The build's own aligner, trained on the clips, does not."""
    if len(cuts) < LEAST_TO_CHECK:
        return set()
    recordings = [
        Recording(
            str(index),
            frames.steps[cut.start * STEPS_PER_FRAME : cut.end * STEPS_PER_FRAME],
            (cut.end - cut.start) * FRAME_SECONDS,
            front_end.words(sentences[index].text),
        )
        for index, cut in cuts.items()
    ]
    labelling = label_corpus(recordings, front_end.phoneset, jobs=jobs, refine=False)
    return {int(id) for id, alignment in labelling.mismatched.items() if alignment.doubt > MISREAD_DOUBT}


def _unwritten(cuts: Sequence[Cut], frames: Frames, recording: Path) -> Iterator[Problem]:
    edges = [0, *(edge for cut in cuts for edge in (cut.start, cut.end)), len(frames.sonorous)]
    for start, end in zip(edges[::2], edges[1::2], strict=True):
        if len(voiced := start + np.flatnonzero(frames.sonorous[start:end])) >= LEAST_SPEECH:
            span = f"from {clock(voiced[0] * FRAME_SECONDS)} to {clock(voiced[-1] * FRAME_SECONDS)}"
            yield Problem(recording, None, f"left out the speech {span}: it is repeated, or not in the text.")


def _text_fault(text: str, front_end: FrontEnd) -> str | None:
    words = words_of(Prompt("", text, Path(), 0), front_end)
    if not isinstance(words, Problem):
        return None
    if unknown := front_end.unknown_letters(text):
        return f"there is no reading for {unknown[0]!r} (U+{ord(unknown[0][0]):04X})."
    return "it has no words that can be read, or far too many."


def _length_fault(clip: Clip) -> str | None:
    seconds = clip.end - clip.start
    return (
        f"it lasts {seconds:.0f} s, and the limit is {LONGEST_SECONDS} s."
        if seconds > LONGEST_SECONDS
        else None
    )


def _left_out(path: Path, sentence: Sentence | Clip, reason: str) -> Problem:
    return Problem(path, sentence.line, f"left out “{sentence.text[:300]}”: {reason}")

"""Speaks a script: its sentences in runs of one prosody, with breaks between them and marks on time."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..audio import FloatArray
from ..phoneset import PhoneSet
from ..ssml import Break, Cue, Mark, Prosody, Tone
from ..text import FrontEnd
from ..text.normalize import Token
from ..utterance import Boundary, Word
from .engines import RANGES, Engines, Settings, Speech

FADE_IN_SECONDS, FADE_OUT_SECONDS = 0.004, 0.02
TONE_SECONDS, TONE_LEVEL = 0.06, 0.15
# At volume 1, the start of a word counts as silence below this. A stop's closure holds only the room.
CLOSURE_LEVEL, QUIET_LEVEL = 0.012, 0.004
LONGEST_START = 20  # words

Event = FloatArray | Mark


class _Run(NamedTuple):
    words: list[Word]
    marks: list[list[Mark]]  # before each word
    prosody: Prosody


Step = _Run | Mark | Break | Tone


class Performer:
    def __init__(self, front_end: FrontEnd, engines: Engines) -> None:
        self._front_end, self._engines, self._rate = front_end, engines, engines.rate

    def perform(
        self,
        sentences: Iterable[Sequence[Token]],
        cues: Iterable[tuple[int, Cue]],
        settings: Settings,
        *,
        tight: bool = False,
    ) -> Iterator[Event]:
        """Samples and marks in the order of hearing.

        `tight` is for a listener who is waiting: speech comes in short pieces, with no pause at either end.
        """
        pause = np.zeros(0, np.float32)  # after the last run: held back until it is known what follows
        waiting: list[Mark] = []  # that lie within that pause
        natural = not tight  # whether the voice's own pauses belong here
        steps = self._steps(sentences, cues)
        for step in self._quick_start(steps) if tight else steps:
            if isinstance(step, Mark):
                waiting.append(step)
                continue
            natural &= isinstance(step, _Run)
            yield from self._ending(pause, natural)
            yield from waiting
            pause, waiting = pause[:0], []
            if isinstance(step, _Run):
                adjusted = self._adjusted(settings, step)
                engines, words = self._engines, step.words
                pieces = engines.stream(words, adjusted) if tight else [engines.speak(words, adjusted)]
                for event, closing in self._marked(step, pieces, adjusted.volume, trim=not natural):
                    if closing and not isinstance(event, Mark):
                        pause = np.concatenate([pause, event])
                    else:
                        yield event
                natural = step.words[-1].boundary != Boundary.NONE
            elif isinstance(step, Tone):
                yield self._tone(step.hertz, settings.volume)
            elif step.seconds:
                yield np.zeros(round(step.seconds * self._rate), np.float32)
        yield from self._ending(pause, not tight)
        yield from waiting

    def _steps(self, sentences: Iterable[Sequence[Token]], cues: Iterable[tuple[int, Cue]]) -> Iterator[Step]:
        """A cue comes before the first word that starts at or after it."""
        pending, prosody = iter(cues), Prosody()
        coming = next(pending, None)
        for tokens in sentences:
            run = _Run([], [], prosody)
            for token, word in zip(tokens, self._front_end.utterance(tokens), strict=True):
                marks: list[Mark] = []
                while coming and coming[0] <= token.offset:
                    cue, coming = coming[1], next(pending, None)
                    if isinstance(cue, Prosody):
                        prosody = cue
                    elif isinstance(cue, Mark):
                        marks.append(cue)
                    elif run.words and isinstance(cue, Break) and not cue.seconds:
                        run.words[-1] = run.words[-1]._replace(boundary=Boundary.NONE)
                    else:
                        if run.words:
                            last = run.words[-1]
                            run.words[-1] = last._replace(boundary=max(last.boundary, Boundary.PHRASE))
                            yield run
                        yield from (*marks, cue)
                        run, marks = _Run([], [], prosody), []
                if prosody != run.prosody:
                    if run.words:
                        yield run
                    run = _Run([], [], prosody)
                run.marks.append(marks)
                run.words.append(word)
            if run.words:
                yield run
        yield from (cue for _, cue in ([coming, *pending] if coming else []) if not isinstance(cue, Prosody))

    def _quick_start(self, steps: Iterator[Step]) -> Iterator[Step]:
        """A long first sentence is parted at its first breath, since a run is planned whole."""
        for step in steps:
            if isinstance(step, _Run) and len(step.words) > LONGEST_START:
                opening = self._engines.phrased(step.words[:LONGEST_START])
                count = next((count for count, word in enumerate(opening, 1) if word.boundary), 0)
                if count:
                    yield _Run(list(opening[:count]), step.marks[:count], step.prosody)
                    step = _Run(step.words[count:], step.marks[count:], step.prosody)
            yield step
            if isinstance(step, _Run):
                break
        yield from steps

    def _marked(
        self, run: _Run, pieces: Iterable[Speech], volume: float, trim: bool
    ) -> Iterator[tuple[Event, bool]]:
        """Samples and marks, each with whether it is part of the pause after the last word."""
        reached = -1  # the last word that has begun
        for piece in pieces:
            samples, spoken = piece.samples, [segment.word for segment in piece.segments]
            starts = [0, *np.rint(piece.ends * self._rate).astype(int).tolist()]
            at, end = 0, len(samples)
            if trim and reached < 0:
                at = self._onset(piece, starts, volume)
                samples = samples.copy()
                fade = samples[at : at + round(FADE_IN_SECONDS * self._rate)]
                fade *= np.linspace(0, 1, len(fade), dtype=np.float32)
            for word, start in zip(spoken, starts, strict=False):
                if word > reached:
                    marks = [mark for index in range(reached + 1, word + 1) for mark in run.marks[index]]
                    if marks and start > at:
                        yield samples[at:start], False
                        at = start
                    yield from ((mark, False) for mark in marks)
                    reached = word
                elif word < 0 and reached == len(run.words) - 1:
                    end = min(end, max(at, start))
            if at < end:
                yield samples[at:end], False
            yield samples[end:], True
        for index in range(reached + 1, len(run.words)):
            yield from ((mark, False) for mark in run.marks[index])

    def _onset(self, piece: Speech, starts: list[int], volume: float) -> int:
        """Where sound begins. At least the last part of the first phone is kept, however faint."""
        first = next((index for index, segment in enumerate(piece.segments) if segment.word >= 0), None)
        if first is None:
            return len(piece.samples)
        start, end = starts[first : first + 2]
        closed = self._front_end.phoneset[piece.segments[first].phone].has_closure
        level = volume * (CLOSURE_LEVEL if closed else QUIET_LEVEL)
        heard = np.flatnonzero(np.abs(piece.samples[start:end]) > level)
        latest = (end - start) * (3 if closed else 2) // 4
        return max(0, start + min([*heard[:1].tolist(), latest]) - round(FADE_IN_SECONDS * self._rate))

    def _ending(self, pause: FloatArray, whole: bool) -> Iterator[FloatArray]:
        if len(pause):
            decay = pause[: round(FADE_OUT_SECONDS * self._rate)]
            yield pause if whole else decay * np.linspace(1, 0, len(decay), dtype=np.float32)

    def _tone(self, hertz: float, volume: float) -> FloatArray:
        times = np.arange(round(TONE_SECONDS * self._rate)) / self._rate
        envelope = TONE_LEVEL * volume * np.sin(np.pi * times / TONE_SECONDS) ** 0.5
        return (envelope * np.sin(2 * np.pi * hertz * times)).astype(np.float32)

    def _adjusted(self, settings: Settings, run: _Run) -> Settings:
        prosody = run.prosody
        if prosody.hertz:
            prosody = prosody._replace(pitch=prosody.pitch + prosody.hertz / self._usual_hertz(run.words))
        rate, pitch, volume = (
            float(np.clip(getattr(settings, name) * getattr(prosody, name), *RANGES[name]))
            for name in ("rate", "pitch", "volume")
        )
        return settings._replace(rate=rate, pitch=pitch, volume=volume)

    def _usual_hertz(self, words: Sequence[Word]) -> float:
        model = self._engines.parameters
        targets = model.targets(words, PhoneSet(self._front_end.phoneset[name] for name in model.phones))
        return float(np.exp(np.median(targets.log_f0[targets.types != 0])))

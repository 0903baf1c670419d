"""Stand-in recordings: eSpeak NG speaks the kit's own phone strings, and says where each phone lies."""

import json
import subprocess
import sys
import tempfile
import zlib
from collections.abc import Generator, Iterator, Mapping, Sequence
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..audio import FULL_SCALE, Audio, FloatArray, IntArray
from ..errors import InputError
from ..phoneset import SILENCE, PhoneSet
from ..resources import LEXICON
from ..text.tables.tsv import read_table
from ..utterance import Alignment, Boundary, Segment, Utterance, spoken_segments

CREDIT = "Stand-in recordings synthesised with eSpeak NG (GPL-3.0-or-later)."
SAMPLE_RATE = 22050

_EDGE_SECONDS = 0.3
_PAUSE_SECONDS = {Boundary.NONE: 0.1, Boundary.PHRASE: 0.22, Boundary.SENTENCE: 0.4, Boundary.QUESTION: 0.4}
_PUNCTUATION = {Boundary.NONE: ",", Boundary.PHRASE: ",", Boundary.SENTENCE: ".", Boundary.QUESTION: "?"}
# eSpeak NG drops or spells out what overflows its buffers, so long words and clauses are split. In bytes.
_LONGEST_WORD, _LONGEST_CLAUSE = 100, 500
# Digital silence would give a pitch tracker and an aligner nothing to model.
_ROOM_NOISE = 2e-4
_NO_PHONES = ("_", ":", ";")  # pauses, the length mark, and the glide that eSpeak NG puts between vowels
_ALLOPHONES = {"B": "b"}
_SHORTEST_SAMPLES = SAMPLE_RATE // 200


class _Clause(NamedTuple):
    segments: list[Segment]
    codes: list[list[str]]  # of each segment
    text: str
    pause: float  # seconds of silence after it; none within a word


class _Speech(NamedTuple):
    samples: IntArray
    phonemes: list[tuple[str, int]]  # each with its first sample


def speak_stand_in(utterances: Sequence[Utterance], phoneset: PhoneSet) -> Iterator[tuple[Audio, Alignment]]:
    """A recording of each utterance, which depends on that utterance alone."""
    codes = _phone_codes(phoneset)
    plans = [list(_clauses(words, phoneset, codes)) for words in utterances]
    with closing(_espeak([clause.text for plan in plans for clause in plan])) as spoken:
        for words, plan in zip(utterances, plans, strict=True):
            yield _recording(words, [(clause, next(spoken)) for clause in plan], phoneset)


def _phone_codes(phoneset: PhoneSet) -> dict[tuple[str, bool], list[str]]:
    table = read_table(LEXICON / "stand_in.tsv", ("phone", "short", "long"))
    rows = {row["phone"]: row for row in table if row["phone"] in phoneset}
    codes = {}
    for name in phoneset.names[1:]:
        row = rows[name if name in rows else phoneset.nearest(name, rows)]
        codes[name, False] = row["short"].split()
        codes[name, True] = (row["long"] or row["short"]).split()
    return codes


def _clauses(
    words: Utterance, phoneset: PhoneSet, codes: Mapping[tuple[str, bool], list[str]]
) -> Iterator[_Clause]:
    segments: list[Segment] = []
    spellings: list[str] = []

    def clause(boundary: Boundary, pause: float) -> _Clause:
        text = " ".join(f"[[{spelling}]]" for spelling in spellings) + _PUNCTUATION[boundary]
        done = _Clause(segments[:], [codes[segment[:2]] for segment in segments], text, pause)
        del segments[:], spellings[:]
        return done

    for segment in spoken_segments(words, phoneset):
        if segment.phone == SILENCE:
            if segments:
                is_last = segments[-1].word == len(words) - 1
                boundary = words[segments[-1].word].boundary or Boundary.SENTENCE
                yield clause(boundary, _EDGE_SECONDS if is_last else _PAUSE_SECONDS[boundary])
            continue
        stressed = (
            phoneset[segment.phone].is_vowel and words[segment.word].syllables[segment.syllable].stressed
        )
        spelling = "'" * stressed + "|".join(codes[segment.phone, segment.long])
        in_word = bool(segments) and segments[-1].word == segment.word
        if in_word and len(spellings[-1]) < _LONGEST_WORD:
            spellings[-1] += "|" + spelling
        else:
            if sum(len(word) + len("[[]] ") for word in spellings) > _LONGEST_CLAUSE:
                yield clause(Boundary.NONE, 0 if in_word else _PAUSE_SECONDS[Boundary.NONE])
            spellings.append(spelling)
        segments.append(segment)


def _espeak(texts: Sequence[str]) -> Generator[_Speech, None, None]:
    import espeakng_loader

    server = Path(__file__).with_name("espeak_server.py")
    command = [sys.executable, "-I", "-S", "-Wignore", str(server), espeakng_loader.get_library_path()]
    with tempfile.TemporaryFile() as requests, tempfile.TemporaryFile() as complaints:
        requests.write("\n".join(texts).encode())
        requests.seek(0)
        folder = Path(espeakng_loader.get_data_path()).parent
        with subprocess.Popen(
            command, cwd=folder, stdin=requests, stdout=subprocess.PIPE, stderr=complaints
        ) as process:
            assert process.stdout
            for _ in texts:
                if not (line := process.stdout.readline()):
                    process.wait()
                    complaints.seek(0)
                    cause = complaints.read().decode(errors="replace").strip().rpartition("\n")[2]
                    raise _failure(cause or f"it ended with status {process.returncode}")
                header = json.loads(line)
                if header["rate"] != SAMPLE_RATE:
                    raise _failure(f"it speaks at {header['rate']} Hz")
                yield _Speech(
                    np.frombuffer(process.stdout.read(header["bytes"]), np.int16), header["phonemes"]
                )


def _failure(cause: str) -> InputError:
    return InputError(
        f"eSpeak NG could not make the stand-in recordings: {cause}. "
        "Reinstall espeakng-loader, or give real recordings with --wav."
    )


def _recording(
    words: Utterance, clauses: Sequence[tuple[_Clause, _Speech]], phoneset: PhoneSet
) -> tuple[Audio, Alignment]:
    segments = [Segment(SILENCE)]
    ends = [round(_EDGE_SECONDS * SAMPLE_RATE)]
    pieces = []
    for clause, speech in clauses:
        edges = _edges(clause, speech, phoneset)
        pieces.append((ends[-1], speech.samples[edges[0] : edges[-1]]))
        segments += clause.segments
        ends += [ends[-1] + edge - edges[0] for edge in edges[1:]]
        if clause.pause:
            segments.append(Segment(SILENCE))
            ends.append(ends[-1] + round(clause.pause * SAMPLE_RATE))
    noise = np.random.default_rng(zlib.crc32("".join(clause.text for clause, _ in clauses).encode()))
    samples: FloatArray = (noise.random(ends[-1], np.float32) - np.float32(0.5)) * np.float32(2 * _ROOM_NOISE)
    for start, piece in pieces:
        samples[start : start + len(piece)] += piece * np.float32(1 / FULL_SCALE)
    seconds = tuple(end / SAMPLE_RATE for end in ends)
    return Audio(samples, SAMPLE_RATE), Alignment(words, tuple(segments), seconds, (True,) * len(segments))


def _edges(clause: _Clause, speech: _Speech, phoneset: PhoneSet) -> list[int]:
    """The first sample of each segment, and the end of the last."""
    heard = [(name.lstrip("',%"), start) for name, start in speech.phonemes]
    heard = [(name, start) for name, start in heard if name and not name.startswith(_NO_PHONES)]
    asked = [[code for code in codes if not code.startswith(_NO_PHONES)] for codes in clause.codes]
    if [_ALLOPHONES.get(name, name) for name, _ in heard] != [code for codes in asked for code in codes]:
        raise _failure(f"for {clause.text} it said {' '.join(name for name, _ in heard)}")
    events = [heard[index][1] for index in np.cumsum([0, *map(len, asked[:-1])])]
    sounding = np.flatnonzero(speech.samples)
    edges: list[int] = []
    for segment, event in zip(clause.segments, events, strict=True):
        following = int(np.searchsorted(sounding, event))
        phone = phoneset[segment.phone]
        closes = phone.has_closure or phone.voicing == "ejective"
        if edges and closes:
            # The event of a voiceless stop marks its burst, but the closure before it is part of the stop.
            event = int(sounding[following - 1]) + 1 if following else event
        elif following < len(sounding) and not closes:
            # The silence after an ejective's burst is not yet the vowel.
            event = int(sounding[following])
        edges.append(max(event, edges[-1] + _SHORTEST_SAMPLES) if edges else event)
    last_sound = int(sounding[-1]) + 1 if len(sounding) else 0
    return [*edges, max(last_sound, events[-1] + _SHORTEST_SAMPLES, edges[-1] + _SHORTEST_SAMPLES)]

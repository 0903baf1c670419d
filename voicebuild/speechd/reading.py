"""What is heard for each kind of message."""

import heapq
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from .. import ssml
from ..synth.performance import Event
from ..synth.voice import Voice
from ..text.normalize import Style, Token
from ..utterance import Boundary
from .preferences import Preferences

SOUND_ICONS = Path("/usr/share/sounds/sound-icons")
CAPITAL_PITCH = 1.25
CAPITAL_TONE, FAULT_TONE = ssml.Tone(1320), ssml.Tone(220)
_SPELLED_AT_ONCE = 8  # characters, so that a long text starts as soon as a short one
_LATIN_RUN = re.compile(r"[A-Za-zÀ-ɏ]+")


class Icon(NamedTuple):
    """A sound file, which the server plays."""

    path: Path


def read(voice: Voice, kind: str, text: str, preferences: Preferences) -> Iterator[Event | Icon]:
    """`kind` is the command: SPEAK, CHAR, KEY or SOUND_ICON."""
    if kind == "SOUND_ICON":
        if re.fullmatch(r"\w[\w.-]{0,99}", text, re.ASCII) and (SOUND_ICONS / text).is_file():
            return iter([Icon(SOUND_ICONS / text)])
        script = ssml.Script(re.sub(r"(?<=\w)[-_](?=\w)", " ", text))
    elif kind == "SPEAK":
        script = ssml.parse(text)
    else:
        script = ssml.Script(" " if text == "space" else text)

    normalizer, capitals = voice.front_end.normalizer, preferences.cap_let_recogn
    style = Style("english", preferences.punctuation_mode, "always" if capitals == "spell" else "never")
    # Orca puts a space after the name of a key, even of a letter.
    lone = 1 in (len(script.text), len(script.text.strip())) and not script.spans
    spelled = lone or kind == "CHAR" or (kind == "SPEAK" and preferences.spelling_mode == "on")
    sentences: Iterable[list[Token]]
    if spelled:
        sentences = _spelled(voice, script.text, style)
    elif kind == "KEY":
        sentences = [normalizer.key(text, style)]
    else:
        sentences = normalizer.sentences(script.text, None, style, script.spans)
    cues = _with_capitals(script, capitals, spelled) if spelled or kind == "SPEAK" else script.cues
    return voice.perform(sentences, cues, tight=True, **preferences.factors())


def fault_signal(voice: Voice) -> Iterator[Event]:
    """So that a failure is not taken for the end of the text."""
    return voice.perform([], [(0, FAULT_TONE)] * 3)


def _spelled(voice: Voice, text: str, style: Style) -> Iterator[list[Token]]:
    kept = text.strip() or text
    start = text.index(kept)
    for at in range(0, len(kept), _SPELLED_AT_ONCE):
        tokens = voice.front_end.normalizer.spell(kept[at : at + _SPELLED_AT_ONCE], style)
        if tokens and at + _SPELLED_AT_ONCE < len(kept):
            tokens[-1] = tokens[-1]._replace(boundary=Boundary.PHRASE)
        yield [token._replace(offset=start + at + token.offset) for token in tokens]


def _with_capitals(script: ssml.Script, mode: str, spelled: bool) -> Iterable[tuple[int, ssml.Cue]]:
    """A spelled capital is never said just as its small letter is: with no other sign of it, it is higher."""
    if mode == "spell" or (mode == "none" and not spelled):
        return script.cues
    if spelled:
        places = (at for at, letter in enumerate(script.text) if letter.isupper())
    else:
        places = (found.start() for found in _LATIN_RUN.finditer(script.text) if found[0][0].isupper())
    if mode == "icon":
        return heapq.merge(script.cues, ((at, CAPITAL_TONE) for at in places), key=lambda cue: cue[0])
    return _raised(script.cues, places)


def _raised(cues: Iterable[tuple[int, ssml.Cue]], places: Iterable[int]) -> Iterator[tuple[int, ssml.Cue]]:
    edges = (edge for at in places for edge in ((at, CAPITAL_PITCH), (at + 1, 1.0)))
    prosody, factor = ssml.Prosody(), 1.0
    both: Iterable[tuple[int, ssml.Cue | float]] = heapq.merge(cues, edges, key=lambda cue: cue[0])
    for at, cue in both:
        if isinstance(cue, float):
            factor = cue
        elif isinstance(cue, ssml.Prosody):
            prosody = cue
        else:
            yield at, cue
            continue
        yield at, prosody._replace(pitch=prosody.pitch * factor, hertz=prosody.hertz * factor)

"""What is heard for each kind of message."""

import heapq
import re
from collections.abc import Iterable, Iterator
from operator import itemgetter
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
LETTER_RATE = 0.6  # for a letter that is its own name, which at the pace of a sentence may last only 80 ms
CAPITAL_TONE, FAULT_TONE = ssml.Tone(1320), ssml.Tone(220)
_SPELLED_AT_ONCE = 8  # characters, so that a long text starts as soon as a short one
_CHARACTER, _WORD = re.compile(r"\w"), re.compile(r"[A-Za-zÀ-ɏ]+")

_Placed = tuple[int, ssml.Cue]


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
    if script.text.isspace() and any(isinstance(cue, ssml.Break) for _, cue in script.cues):
        spelled = False  # the space only stands for the break
    sentences: Iterable[list[Token]]
    cues: Iterable[_Placed] = script.cues
    if spelled:
        sentences = _spelled(voice, script.text, style)
        cues = _scaled(cues, _letter_prosody(voice, script.text, raised=capitals == "none"))
    elif kind == "KEY":
        sentences = [normalizer.key(text, style)]
    else:
        sentences = normalizer.sentences(script.text, None, style, script.spans)
    if capitals == "icon" and (spelled or kind == "SPEAK"):
        starts = (found.start() for found in (_CHARACTER if spelled else _WORD).finditer(script.text))
        tones = ((at, CAPITAL_TONE) for at in starts if script.text[at].isupper())
        cues = heapq.merge(cues, tones, key=itemgetter(0))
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


def _letter_prosody(voice: Voice, text: str, raised: bool) -> Iterator[tuple[int, ssml.Prosody]]:
    """With no other sign of it, a capital is `raised`, so that it never sounds as its small letter."""
    for at, letter in enumerate(text):
        name = [token.text[0] for token in voice.front_end.normalizer.spell(letter)]
        rate = LETTER_RATE if name == [letter] else 1.0
        yield at, ssml.Prosody(rate, CAPITAL_PITCH if raised and letter.isupper() else 1.0)


def _scaled(cues: Iterable[_Placed], factors: Iterable[tuple[int, ssml.Prosody]]) -> Iterator[_Placed]:
    """The cues, with their prosody multiplied by the factors that hold at each place."""
    written = factor = ssml.Prosody()
    tagged = ((at, cue, False) for at, cue in cues), ((at, cue, True) for at, cue in factors)
    for at, cue, is_factor in heapq.merge(*tagged, key=itemgetter(0)):
        if isinstance(cue, ssml.Prosody):
            written, factor = (written, cue) if is_factor else (cue, factor)
            rate, pitch, volume, hertz = written
            cue = ssml.Prosody(rate * factor.rate, pitch * factor.pitch, volume, hertz * factor.pitch)
        yield at, cue

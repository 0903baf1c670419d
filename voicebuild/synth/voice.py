"""A built voice, as programs use it."""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from .. import ssml as markup
from ..audio import FloatArray
from ..errors import InputError
from ..storage.manifest import read_manifest
from ..storage.wavfile import save_stream
from ..text import FrontEnd
from ..text.normalize import LATIN_MODES, PUNCTUATION_MODES, Style, Token
from ..utterance import Word
from .engines import Engines, Settings
from .performance import Event, Performer

LONGEST_TEXT = 2**20  # characters in one string; any number of lines may be streamed


class Voice:
    """Speaks Amharic text with the voice in `folder`.

    `stream`, `synthesize` and `save` take the same keyword settings:

    - `rate`: 0.5 to 3; `pitch`: 0.5 to 2; `volume`: 0 to 4. Each is a factor, 1 by default.
    - `engine`: one of `engines`, by default the first.
    - `units`: "halfphone", "phone" or "syllable".
    - `latin`: "auto", "english" or "ix": how Latin letters are read.
    - `punctuation`: "none", "some", "most" or "all": which signs are named.
    - `ssml`: whether the text is SSML.
    - `warn`: a function that is told of each character that has no reading.

    Faults in the voice, the text or the settings raise `InputError`.
    """

    def __init__(self, folder: str | os.PathLike[str]) -> None:
        self.folder = Path(folder).absolute()
        manifest = read_manifest(Path(folder))
        self.name, self.sample_rate = manifest.name, manifest.sample_rate
        self.front_end = FrontEnd.from_voice(self.folder)
        self._engines = Engines(self.folder, self.front_end.phoneset, self.sample_rate)
        self.engines = self._engines.available

    def stream(
        self,
        text: str | Iterable[str],
        *,
        warn: Callable[[str], None] | None = None,
        latin: str = "auto",
        punctuation: str = "none",
        ssml: bool = False,
        **settings: Any,
    ) -> Iterator[FloatArray]:
        """The samples of each sentence, as soon as it has been read. `text` is a string, or its lines.

        SSML is read whole first, and its samples come in pieces of any length.
        """
        chosen, normalizer = Settings(**settings).checked(), self.front_end.normalizer
        for name, value, known in (
            ("latin", latin, LATIN_MODES),
            ("punctuation", punctuation, PUNCTUATION_MODES),
        ):
            if value not in known:
                raise InputError(f"The setting {name} must be one of {', '.join(known)}, not {value!r}.")
        style = Style(latin, punctuation)
        if ssml:
            script = markup.read_document(text)
            events = self.perform(
                normalizer.sentences(script.text, warn, style, script.spans), script.cues, **settings
            )
            return (event for event in events if not isinstance(event, markup.Mark))
        if isinstance(text, str) and len(text) > LONGEST_TEXT:
            raise InputError(f"The text has more than {LONGEST_TEXT:,} characters. Pass it as lines instead.")
        sentences = normalizer.stream([text] if isinstance(text, str) else text, warn, style)
        return (self._engines.speak(self.front_end.utterance(tokens), chosen).samples for tokens in sentences)

    def synthesize(self, text: str | Iterable[str], **settings: Any) -> FloatArray:
        """Mono float32 samples at `sample_rate`, between -1 and 1."""
        return np.concatenate([np.zeros(0, np.float32), *self.stream(text, **settings)])

    def save(self, text: str | Iterable[str], path: str | os.PathLike[str], **settings: Any) -> None:
        """Writes a 16-bit WAV file."""
        save_stream(Path(path), self.stream(text, **settings), self.sample_rate)

    def speak_words(self, words: Sequence[Word], **settings: Any) -> FloatArray:
        """Internal: words whose pronunciation is already chosen."""
        return self._engines.speak(words, Settings(**settings).checked()).samples

    def perform(
        self,
        sentences: Iterable[Sequence[Token]],
        cues: Iterable[tuple[int, markup.Cue]],
        *,
        tight: bool = False,
        **settings: Any,
    ) -> Iterator[Event]:
        """Internal: see `Performer.perform`."""
        performer = Performer(self.front_end, self._engines)
        return performer.perform(sentences, cues, Settings(**settings).checked(), tight=tight)

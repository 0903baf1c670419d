"""The voices that the studio can speak with. They are looked for afresh, so a new build just appears."""

import hashlib
import tempfile
import threading
from collections.abc import Sequence
from functools import cache, cached_property
from pathlib import Path

from ..audio import Audio
from ..festvox import festival
from ..storage import manifest
from ..synth.voice import Voice
from ..text import FrontEnd
from ..text.tables import stored
from ..utterance import Boundary, Word
from .messages import StudioError
from .sound import read_speech
from .workspace import Workspace, shown

FESTIVAL = "festival"
_PUNCTUATION = {Boundary.NONE: "", Boundary.PHRASE: "፣", Boundary.SENTENCE: "።", Boundary.QUESTION: "?"}


def engines(own: Sequence[str] = ("units", "cepstral")) -> list[str]:
    """A voice's own, by default those of a draft, and Festival, which needs its units."""
    return [*own, *[FESTIVAL] * ("units" in own and festival.is_installed())]


@cache
def kit_front_end() -> FrontEnd:
    return FrontEnd.load()


class StudioVoice:
    def __init__(self, name: str, path: Path) -> None:
        self.name, self.path = name, path
        self.manifest = manifest.read_manifest(path)
        self._lock = threading.Lock()

    @cached_property
    def _voice(self) -> Voice:
        return Voice(self.path)

    @property
    def front_end(self) -> FrontEnd:
        return self._voice.front_end

    @property
    def engines(self) -> list[str]:
        return engines(self._voice.engines)

    @cached_property
    def build(self) -> str:
        """Changes with the kit, the labels and the lexicon. The letter keeps a spreadsheet off it."""
        contents = b"".join(path.read_bytes() for path in _defining_files(self.path))
        return "b" + hashlib.sha256(contents).hexdigest()[:7]

    def speak(self, text: str, engine: str) -> Audio:
        if engine != FESTIVAL:
            with self._lock:
                return Audio(self._voice.synthesize(text, engine=engine), self._voice.sample_rate)
        with tempfile.TemporaryDirectory() as scratch:
            festival.speak_with_festival(self.path, text, Path(scratch, "speech.wav"))
            return read_speech(Path(scratch, "speech.wav"))

    def speak_words(self, words: Sequence[Word], engine: str) -> Audio:
        """Words said as they are given, whatever the voice's lexicon holds."""
        marked = [self.front_end.settle(word.marked).marked + _PUNCTUATION[word.boundary] for word in words]
        return self.speak(" ".join(marked), engine)


class Shelf:
    def __init__(self, workspace: Workspace, named: Sequence[Path]) -> None:
        for path in named:
            manifest.read_manifest(path)
        self._named = [path.absolute() for path in named]
        self._homes = (workspace.folder.root / "voices", Path.cwd() / "voices")
        self._loaded: dict[Path, tuple[object, StudioVoice]] = {}

    def add(self, path: Path) -> None:
        """A voice that was just built is on the shelf even where only some were named."""
        if self._named:
            self._named.append(path)

    def voices(self) -> list[StudioVoice]:
        found = [
            file.parent for home in self._homes for file in sorted(home.glob(f"[!.]*/{manifest.FILE_NAME}"))
        ]
        paths = list(dict.fromkeys(path.resolve() for path in self._named or found))
        names = [path.name for path in paths]
        return [self._load(path.name if names.count(path.name) == 1 else shown(path), path) for path in paths]

    def voice(self, name: str) -> StudioVoice:
        for voice in self.voices():
            if voice.name == name:
                return voice
        raise StudioError("try.no_such_voice", name=name)

    def _load(self, name: str, path: Path) -> StudioVoice:
        stamp = [name, *(file.stat().st_mtime_ns for file in _defining_files(path) if file.exists())]
        if self._loaded.get(path, (None,))[0] != stamp:
            self._loaded[path] = stamp, StudioVoice(name, path)
        return self._loaded[path][1]


def _defining_files(voice: Path) -> list[Path]:
    return [voice / manifest.FILE_NAME, voice / stored.FOLDER / stored.FILE_NAME]

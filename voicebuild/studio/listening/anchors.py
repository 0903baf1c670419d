"""The natural speech that the voices are heard beside."""

from pathlib import Path
from typing import NamedTuple

from ...corpus.audio_files import list_recordings
from ...corpus.prompts import read_prompts
from ...text.pronounce.spelling import GEMINATE_MARK
from ..messages import message, message_or
from ..takes import Cue, TakeStore
from ..voices import StudioVoice
from ..workspace import Workspace
from .material import Item, read_material

SPEAKER = "studio recordings"  # in place of a voice's name


class Anchor(NamedTuple):
    text: str
    path: Path
    speaker: str


def anchor_store(workspace: Workspace) -> TakeStore:
    home = workspace.own / "anchors"
    return TakeStore(workspace.folder, home / "wav", home / "takes")


def anchor_cues(workspace: Workspace) -> list[Cue]:
    """No corpus has the test's words alone, so the Record page offers them."""
    items = [item for item in read_material(workspace.lexicon) if item.test != "opinion"]
    return [Cue(item.id, item.text, _hint(item)) for item in items]


def _hint(item: Item) -> str:
    length = "long" if GEMINATE_MARK in item.text else "short"
    meaning = message_or(f"meaning.{item.meaning}", item.meaning)
    return message(f"record.{length}", meaning=meaning) if item.test == "pairs" else meaning


def recorded_items(workspace: Workspace, items: list[Item]) -> list[Anchor]:
    return _anchors({item.id: item.text for item in items}, anchor_store(workspace).wav, SPEAKER)


def held_out_sentences(voice: StudioVoice) -> list[Anchor]:
    if voice.manifest.stand_in or not voice.manifest.held_out:
        return []
    home = voice.path / "heldout"
    return _anchors(_texts(home / "txt.done.data"), home / "wav", voice.name)


def training_texts(voice: StudioVoice) -> dict[str, str]:
    return _texts(voice.path / "etc" / "txt.done.data")


def other_sentences(workspace: Workspace, voices: list[StudioVoice]) -> list[Anchor]:
    """What the voices were built from, or else the studio's own corpus. Stand-in speech is not natural."""
    real = [voice for voice in voices if not voice.manifest.stand_in]
    found = [
        anchor for voice in real for anchor in _anchors(training_texts(voice), voice.path / "wav", voice.name)
    ]
    return found or _anchors(
        {prompt.id: prompt.text for prompt in workspace.read_prompts()[0]}, workspace.wav, SPEAKER
    )


def _texts(prompts: Path) -> dict[str, str]:
    return {prompt.id: prompt.text for prompt in read_prompts(prompts)[0]} if prompts.exists() else {}


def _anchors(texts: dict[str, str], wav: Path, speaker: str) -> list[Anchor]:
    files = list_recordings(wav)
    return [
        Anchor(text, files[id.casefold()][0], speaker) for id, text in texts.items() if id.casefold() in files
    ]

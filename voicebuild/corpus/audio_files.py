"""Finds the recordings that go with a prompt list, without opening any."""

from pathlib import Path

from ..errors import InputError
from .ids import AUDIO_SUFFIXES, id_of, is_recording_name
from .prompts import prompt_source, read_prompts

_USUAL_FOLDERS = ("wav", "wavs")
_OTHER_FOLDERS = ("audio", "clips", "flac", "recordings")


def find_audio_folder(prompts_path: Path) -> Path | None:
    """Where the recordings of these prompts are; None if the usual places hold none at all."""
    source = prompt_source(prompts_path)
    home = source if source.is_dir() else source.parent
    above = home.parent if home.name not in ("", "..") else home / ".."
    for folder in (*_subfolders(home, _USUAL_FOLDERS), *_subfolders(above, _USUAL_FOLDERS)):
        if list_recordings(folder):
            return folder
    # Elsewhere audio may be anything, so it counts only if it is named after a prompt.
    for folder in (home, *_subfolders(home, _OTHER_FOLDERS), *_subfolders(above, _OTHER_FOLDERS)):
        found = list_recordings(folder)
        if found and any(prompt.id.casefold() in found for prompt in read_prompts(source)[0]):
            return folder
    return None


def audio_folder_in(folder: Path) -> Path:
    """The folder itself, or its wav/ where the user has named the corpus as a whole."""
    if not folder.is_dir():
        cause = "this is a file" if folder.exists() else "there is no such folder"
        raise InputError.at(folder, None, f"{cause}. Name the folder that holds the recordings.")
    return next(filter(list_recordings, (folder, *_subfolders(folder, _USUAL_FOLDERS))), folder)


def list_recordings(folder: Path) -> dict[str, list[Path]]:
    """The files of each id in lower case, the best format first."""
    # Names with a leading dot are the shadow files that macOS leaves on other disks.
    paths = [path for path in _entries(folder) if is_recording_name(path.name) and path.name[0] != "."]
    found: dict[str, list[Path]] = {}
    for path in sorted(paths, key=lambda path: AUDIO_SUFFIXES.index(path.suffix.lower())):
        found.setdefault(id_of(path.name).casefold(), []).append(path)
    return found


def _entries(folder: Path) -> list[Path]:
    return sorted(folder.iterdir(), key=lambda path: path.name) if folder.is_dir() else []


def _subfolders(folder: Path, names: tuple[str, ...]) -> list[Path]:
    try:
        return [path for path in _entries(folder) if path.name.lower() in names]
    except PermissionError:
        return []

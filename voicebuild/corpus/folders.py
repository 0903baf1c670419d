"""Lists the folders of a corpus, passing over those that the kit and other programs made."""

import os
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from .ids import AUDIO_SUFFIXES, id_of, is_recording_name

# A list may lie in a home folder, or at the top of a disk.
DEEPEST = 6
MOST_FOLDERS = 10_000
_NEVER_CORPORA = ("__MACOSX", "__pycache__", "node_modules", "site-packages", "AppData", "prompt-wav")
_STUDIO_PARTS = ("takes", "anchors", "tests", "lexicon", "ratings.csv")


class Listing(NamedTuple):
    folder: Path
    files: list[str]
    folders: list[str]


def listing_of(folder: Path) -> Listing:
    """Empty for what is no folder or cannot be read. Hidden files, such as macOS's, are left out."""
    listing = Listing(folder, [], [])
    with suppress(OSError, ValueError), os.scandir(folder) as entries:
        for entry in sorted(entries, key=lambda entry: entry.name):
            if not entry.name.startswith((".", "~$")):
                is_folder = not is_recording_name(entry.name) and _is_folder(entry)
                (listing.folders if is_folder else listing.files).append(entry.name)
    return listing


def _is_folder(entry: os.DirEntry[str]) -> bool:
    try:
        return entry.is_dir()
    except OSError:  # a link to itself, or to where the user may not look
        return False


def by_id(listing: Listing) -> dict[str, list[Path]]:
    """The recordings of each id in lower case, the best format first."""
    paths = [listing.folder / name for name in listing.files if is_recording_name(name)]
    found: dict[str, list[Path]] = {}
    for path in sorted(paths, key=lambda path: AUDIO_SUFFIXES.index(path.suffix.lower())):
        found.setdefault(id_of(path.name).casefold(), []).append(path)
    return found


def walk(root: Path, skip: Callable[[Listing], bool] = lambda _: False) -> Iterator[Listing]:
    """The root and the folders below it, the nearest first. Links are followed, once each."""
    waiting, seen = deque([(root, 0)]), set[str]()
    while waiting and len(seen) < MOST_FOLDERS:
        folder, depth = waiting.popleft()
        if (real := os.path.realpath(folder)) in seen:
            continue
        seen.add(real)
        listing = listing_of(folder)
        if depth and (is_generated(listing) or skip(listing)):
            continue
        yield listing
        if depth < DEEPEST:
            waiting.extend((folder / name, depth + 1) for name in listing.folders)


def is_generated(listing: Listing) -> bool:
    """A voice and the studio's own folder hold audio under the prompts' ids, but are not the corpus."""
    names = {*listing.files, *listing.folders}
    if listing.folder.name == "studio" and not names.isdisjoint(_STUDIO_PARTS):
        return True
    return listing.folder.name in _NEVER_CORPORA or {"manifest.json", "festvox"} <= names

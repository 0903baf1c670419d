"""Finds the recording of each prompt, without opening any."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple, TypeVar

from ..errors import InputError
from .folders import Listing, by_id, listing_of, walk
from .ids import id_of, is_recording_name, path_parts, shared_start
from .layouts import standard_lists
from .prompts import Prompt, read_prompts
from .spans import USE_SPLIT

_USUAL_FOLDERS = ("wav", "wavs")
_OTHER_FOLDERS = ("audio", "audios", "clips", "flac", "recordings")
_LEVELS_ABOVE = 3  # Kaldi's paths start from the recipe, above data/train/

_Key = TypeVar("_Key")


class Strength(NamedTuple):
    """Decides between prompts that find the same file."""

    is_exact: bool  # no zeros had to be put before the name
    shared_folders: int
    is_hinted: bool


class Match(NamedTuple):
    files: list[Path]  # the best first; in several folders if there is no telling
    strength: Strength


class Shelf:
    """The recordings in some folders, by name."""

    def __init__(self, root: Path, listings: Iterable[Listing]) -> None:
        self.root = root
        self.files: dict[str, list[Path]] = defaultdict(list)
        self._by_number: dict[int, list[Path]] = defaultdict(list)
        self._folder_names = set()
        for listing in listings:
            for id, paths in by_id(listing).items():
                self.files[id] += paths
                self._folder_names.add(listing.folder.name.casefold())
                if (number := _number(id)) is not None:
                    self._by_number[number] += paths

    def has_any(self, prompts: Iterable[Prompt]) -> bool:
        return bool(self.files) and any(map(self.match, prompts))

    def match(self, prompt: Prompt) -> Match | None:
        *folders, name = path_parts(prompt.recording) or [prompt.id]
        files = self.files.get(id_of(name).casefold()) or self.files.get(prompt.id.casefold())
        is_exact = bool(files)
        # A spreadsheet turns 007 into 7, or 7.0.
        if not files and (number := _number(id_of(name))) is not None:
            files = self._by_number.get(number)
        # Where the list names no folder, one named for the speaker or for the list is the likeliest.
        hints = {prompt.speaker.casefold(), prompt.path.stem.casefold()} - {""}

        def fit(path: Path) -> tuple[int, bool, int]:
            is_hinted = path.parent.name.casefold() in hints
            return _shared_folders(folders, path), is_hinted, -len(path.parts)

        best = max(map(fit, files or []), default=None)
        # day1/001.wav is no stand-in for a missing day2/001.wav.
        if (
            not files
            or not best
            or (folders and not best[0] and folders[-1].casefold() in self._folder_names)
        ):
            return None
        files = [path for path in files if fit(path) == best]
        if len(files) > 1:
            files.sort(key=lambda path: (path.name != name, id_of(path.name) != id_of(name)))
        return Match(files, Strength(is_exact, *best[:2]))


class Search(NamedTuple):
    matches: dict[str, Match]  # by the prompt's id
    shelves: list[Shelf]  # those that belong to the corpus

    def add(self, prompts: Sequence[Prompt], shelf: Shelf) -> None:
        self.matches.update(_matches(prompts, shelf))
        self.shelves.append(shelf)

    @property
    def folder(self) -> Path | None:
        """The one that holds them all."""
        roots = list(dict.fromkeys(shelf.root for shelf in self.shelves))
        if len(roots) < 2:
            return next(iter(roots), None)
        return Path(*shared_start([root.resolve().parts for root in roots]) or roots[0].parts)


def find_recordings(prompts: Sequence[Prompt], path: Path, wav: Path | None = None) -> Search:
    """In `wav` if it is given; else where the list says, then in the usual places about it."""
    if wav is not None:
        shelf = _tree(audio_folder_in(wav))
        if (matches := _matches(prompts, shelf)) or not any(prompt.names_file for prompt in prompts):
            return Search(matches, [shelf])
    search, trees = Search({}, []), cache(_tree)
    if not prompts:
        about = _shelf_about([], path if path.is_dir() else path.parent, path, trees)
        return Search({}, [about] if about else [])
    for home, listed in _grouped(prompts, lambda prompt: prompt.path.parent).items():
        unplaced = []
        for folders, named in _grouped(listed, _named_folders).items():
            shelves = (
                Shelf(place, [listing_of(place)]) for place in _places(folders, home, named[0].recording)
            )
            if found := next((shelf for shelf in shelves if shelf.has_any(named)), None):
                search.add(named, found)
            else:
                unplaced += named
        if unplaced and (found := _shelf_about(unplaced, home, path, trees)):
            search.add(unplaced, found)
    return search if search.matches or wav is None else Search({}, [_tree(audio_folder_in(wav))])


def find_audio_folder(prompts_path: Path) -> Path | None:
    """Where the recordings of these prompts are; None if the usual places hold none at all."""
    prompts = read_prompts(prompts_path)[0] if prompts_path.exists() else []
    return find_recordings(prompts, prompts_path).folder


def audio_folder_in(folder: Path) -> Path:
    """The folder itself, or its wav/ where the user has named the corpus as a whole."""
    if not folder.is_dir():
        cause = "this is a file" if folder.exists() else "there is no such folder"
        advice = f" {USE_SPLIT}" * (folder.exists() and is_recording_name(folder.name))
        raise InputError.at(folder, None, f"{cause}. Name the folder that holds the recordings.{advice}")
    return next(filter(list_recordings, (folder, *_subfolders(folder, _USUAL_FOLDERS))), folder)


def list_recordings(folder: Path) -> dict[str, list[Path]]:
    """The files of each id in lower case, the best format first. Subfolders are not searched."""
    return by_id(listing_of(folder))


def recordings_about(home: Path) -> list[Path]:
    """Those beside a list, and in the folders there that are named for audio."""
    shelves = [Shelf(home, [listing_of(home)]), *map(_tree, _subfolders(home, _OTHER_FOLDERS))]
    return [files[0] for shelf in shelves for files in shelf.files.values()]


def _tree(root: Path, skips_corpora: bool = False) -> Shelf:
    return Shelf(root, walk(root, lambda listing: skips_corpora and bool(standard_lists(listing))))


def _matches(prompts: Iterable[Prompt], shelf: Shelf) -> dict[str, Match]:
    return {prompt.id: match for prompt in prompts if (match := shelf.match(prompt))}


def _grouped(prompts: Iterable[Prompt], key: Callable[[Prompt], _Key]) -> dict[_Key, list[Prompt]]:
    groups = defaultdict(list)
    for prompt in prompts:
        groups[key(prompt)].append(prompt)
    return groups


def _named_folders(prompt: Prompt) -> tuple[str, ...]:
    return path_parts(prompt.recording)[:-1]


def _places(folders: tuple[str, ...], home: Path, example: str) -> Iterator[Path]:
    """Where a folder that a list names may be. Of a path from another machine, only the end still holds."""
    if not folders:
        return
    # Merely looking at \\server\share would log in to it.
    if Path(example).is_absolute() and not re.match(r"[/\\]{2}", example):
        yield Path(example).parent
    bases = [home]
    for _ in range(_LEVELS_ABOVE):
        bases.append(_above(bases[-1]))
    yield from (base.joinpath(*folders) for base in (*bases, Path()) if ":" not in folders[0])
    for first in range(1, len(folders)):
        yield from (base.joinpath(*folders[first:]) for base in bases if ":" not in folders[first])


def _shelf_about(
    prompts: Sequence[Prompt], home: Path, path: Path, tree: Callable[..., Shelf]
) -> Shelf | None:
    beside = Shelf(home, [listing_of(home)])
    are_named = any(prompt.names_file for prompt in prompts)
    if are_named and all(map(beside.match, prompts)):
        return beside
    corpus_folder = [path] if path.is_dir() else []
    homes = [home, _above(home), *corpus_folder, *([_above(_above(home))] if are_named else [])]
    usual = [folder for place in homes for folder in _subfolders(place, _USUAL_FOLDERS)]
    other = [folder for place in homes for folder in _subfolders(place, _OTHER_FOLDERS)]
    # Outside wav/ audio may be anything, so it counts only if it is named after a prompt.
    for folder in (*usual, *([home] if beside.has_any(prompts) else []), *other):
        if (shelf := tree(folder, folder == home)).has_any(prompts):
            return shelf
    for folder in (home, *corpus_folder) if prompts else ():
        shelf = tree(folder, not are_named)
        if (matches := _matches(prompts, shelf)) and (are_named or _is_no_accident(matches, len(prompts))):
            return shelf
    return None if are_named else next((shelf for shelf in map(tree, usual) if shelf.files), None)


def _is_no_accident(matches: dict[str, Match], prompts: int) -> bool:
    """Somewhere below a home folder there is a song called 01.mp3."""
    folders = {match.files[0].parent for match in matches.values()}
    return 2 * len(matches) >= min(prompts, sum(len(list_recordings(folder)) for folder in folders))


def _shared_folders(folders: Sequence[str], path: Path) -> int:
    ours, theirs = ([name.casefold() for name in reversed(names)] for names in (folders, path.parent.parts))
    return len(shared_start([ours, theirs]))


def _number(id: str) -> int | None:
    digits = re.fullmatch(r"([0-9]{1,30})(\.0+)?", id)
    return int(digits[1]) if digits else None


def _above(folder: Path) -> Path:
    return folder.parent if folder.name not in ("", "..") else folder / ".."


def _subfolders(folder: Path, names: tuple[str, ...]) -> list[Path]:
    return [folder / name for name in listing_of(folder).folders if name.lower() in names]

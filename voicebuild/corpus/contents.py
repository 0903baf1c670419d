"""Opens a corpus: the one place where its prompts are read and paired with its recordings."""

import hashlib
import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from ..errors import InputError, Problem
from .audio_files import Match, Search, find_recordings, recordings_about
from .folders import walk
from .ids import id_of
from .prompts import Prompt, read_prompts
from .spans import LONGEST_SECONDS, USE_SPLIT, Span

_FEWEST_FOR_A_CORPUS = 5  # recordings; fewer beside a list may be a voice's samples
_ARCHIVES = (".tar.gz", ".tgz", ".tar", ".zip")


class Corpus(NamedTuple):
    path: Path  # as the user named it
    prompts: list[Prompt]
    problems: list[Problem]  # lines with no usable id
    folder: Path | None  # of the recordings; None where the corpus is text alone
    recordings: dict[str, Path]  # by the prompt's id
    missing: dict[str, Problem]
    warnings: list[Problem]
    speaker: str = ""  # the one who was chosen, if there was a choice

    def stamp(self) -> str:
        """Changes whenever a list or a recording does."""
        stamps = [file_stamp(path) for path in dict.fromkeys(self.recordings.values())]
        return hashlib.sha256(ascii((self, stamps)).encode()).hexdigest()


def file_stamp(path: Path) -> str:
    try:
        status = path.stat()
    except OSError as error:
        return f"error {error.errno}"
    return f"{status.st_size} {status.st_mtime_ns} {status.st_ctime_ns}"


def open_corpus(path: Path, wav: Path | None = None) -> Corpus:
    """No recording is decoded, so this is quick. Raises InputError if recordings are meant but not found."""
    prompts, problems = read_prompts(path)
    search = find_recordings(prompts, path, wav)
    corpus = Corpus(path, [], problems, search.folder, {}, {}, [])
    if not search.matches:
        corpus.warnings.extend(_without_recordings(prompts, problems, path, search))
    if corpus.folder is None:
        return corpus._replace(prompts=prompts)
    owners: dict[tuple[str, Span | None], Prompt] = {}
    recorded = [prompt for prompt in prompts if prompt.id in search.matches]
    for prompt in sorted(recorded, key=lambda prompt: search.matches[prompt.id].strength, reverse=True):
        owners.setdefault(_sound(prompt, search.matches[prompt.id]), prompt)
    taken = {prompt.id.casefold() for prompt in prompts}
    for prompt in prompts:
        match = search.matches.get(prompt.id)
        owner = owners[_sound(prompt, match)] if match else prompt
        if match is None or search.matches[owner.id].strength > match.strength:
            corpus.missing[prompt.id] = _missing(prompt, corpus.folder)
        elif owner is not prompt:
            message = f"{_shown(match.files[0], corpus.folder)} is already the recording of {owner.id}."
            corpus.missing[prompt.id] = prompt.problem(f"{message} Give each prompt its own.")
        elif len({file.parent for file in match.files}) > 1:
            corpus.missing[prompt.id] = _ambiguous(prompt, match, corpus.folder)
        else:
            chosen, *others = match.files
            if not match.strength.is_exact and not prompt.span and id_of(chosen.name) not in taken:
                # The zeros that a spreadsheet dropped, so that label files keep their names.
                prompt = prompt._replace(id=id_of(chosen.name))
                taken.add(prompt.id)
            corpus.recordings[prompt.id] = chosen
            if others and chosen.name != Path(prompt.recording).name:
                unused = ", ".join(file.name for file in others)
                message = f"{prompt.id} has several recordings: {chosen.name} is used, not {unused}."
                corpus.warnings.append(prompt.problem(f"{message} Keep only one."))
        corpus.prompts.append(prompt)
    corpus.warnings.extend(_unused(search, corpus.folder))
    return corpus


def _sound(prompt: Prompt, match: Match) -> tuple[str, Span | None]:
    return os.path.normpath(match.files[0].absolute()), prompt.span


def _missing(prompt: Prompt, folder: Path) -> Problem:
    wanted = prompt.recording if prompt.names_file else f"{prompt.recording or prompt.id}.wav"
    where = "" if "/" in wanted or "\\" in wanted else f" in {folder.name or folder}/"
    message = f"the recording of {prompt.id} is missing: there is no {wanted}{where}."
    return prompt.problem(f"{message} Record it, or remove the prompt.")


def _ambiguous(prompt: Prompt, match: Match, folder: Path) -> Problem:
    names = " or ".join(_shown(file, folder) for file in match.files[:3])
    return prompt.problem(f"the recording of {prompt.id} could be {names}. Write its folder in the list too.")


def _shown(file: Path, folder: Path) -> str:
    return file.relative_to(folder).as_posix() if file.is_relative_to(folder) else file.name


def _unused(search: Search, folder: Path) -> Iterator[Problem]:
    used = {file for match in search.matches.values() for file in match.files}
    present = {file for shelf in search.shelves for files in shelf.files.values() for file in files}
    if unused := sorted({file.with_suffix(""): file for file in sorted(present - used)}.values()):
        count = "1 recording has" if len(unused) == 1 else f"{len(unused)} recordings have"
        shown = ", ".join(_shown(file, folder) for file in unused[:5]) + (", ..." if unused[5:] else "")
        advice = f". {USE_SPLIT}" if not used and any(map(_is_long, unused[:5])) else ""
        yield Problem(folder, None, f"{count} no prompt and will not be used: {shown}{advice}")


def _without_recordings(
    prompts: Sequence[Prompt], problems: Sequence[Problem], path: Path, search: Search
) -> Iterator[Problem]:
    """Only prompts that name no recordings, and have none, may go on to get stand-in ones."""
    home = path if path.is_dir() else path.parent
    if named := next((prompt for prompt in prompts if prompt.names_file), None):
        packed = [name for listing in walk(home) for name in listing.files if name.endswith(_ARCHIVES)]
        advice = f"Unpack {packed[0]}, or name" if packed else "Name"
        message = f"the list names recordings, such as {named.recording}, but none of them was found."
        raise InputError.listing([*problems, named.problem(f"{message} {advice} their folder with --wav.")])
    if search.folder or not prompts:
        return
    beside = recordings_about(home)
    if len(beside) >= max(_FEWEST_FOR_A_CORPUS, len(prompts) / 2):
        raise InputError.at(
            path,
            None,
            f"there are {len(beside)} recordings here, such as {_shown(beside[0], home)}, but none is named "
            f"after a prompt, such as {prompts[0].id}. Begin each prompt with the name of its recording.",
        )
    for file in filter(_is_long, beside[:_FEWEST_FOR_A_CORPUS]):
        problem = Problem(file, None, f"this recording is too long for one prompt. {USE_SPLIT}")
        if file.stem.casefold() == prompts[0].path.stem.casefold():
            raise InputError.listing([problem])
        yield problem


def _is_long(file: Path) -> bool:
    return seconds_of(file) > LONGEST_SECONDS


def seconds_of(file: Path) -> float:
    from .recordings import stated_seconds  # with numpy, which would double a build that has nothing to do

    return stated_seconds(file)

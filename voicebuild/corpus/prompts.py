"""Reads a corpus's prompts, in whatever form they come, and gives each an id of its own."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from ..errors import InputError, Problem
from .folders import by_id, listing_of
from .ids import id_fault, id_of, is_recording_name, path_parts, safe_id, shared_start
from .layouts import find_lists
from .lists import read_rows
from .lists.rows import Row
from .spans import USE_SPLIT, Span


class Prompt(NamedTuple):
    id: str
    text: str
    path: Path
    line: int
    recording: str = ""  # the name or path that the list gives, where that is not simply the id
    names_file: bool = False  # the list says that there is a recording
    speaker: str = ""
    span: Span | None = None  # where the prompt is only a part of its recording

    def problem(self, message: str) -> Problem:
        return Problem(self.path, self.line, message)


def read_prompts(path: Path) -> tuple[list[Prompt], list[Problem]]:
    """The prompts with a usable id of their own, and what is wrong with every other line.

    Raises InputError where a list as a whole cannot be read, or there is nothing in any.
    """
    sources = find_lists(path)
    items = [item for source in sources for item in read_rows(source)]
    problems = [item for item in items if isinstance(item, Problem)]
    listed = [_prompt(item) for item in items if isinstance(item, Row)]
    prompts: dict[str, Prompt] = {}
    for prompt in _told_apart(list(_once_each(listed))):
        if fault := id_fault(prompt.id):
            problems.append(prompt.problem(fault))
        elif earlier := prompts.get(prompt.id.casefold()):
            problems.append(prompt.problem(_clash(prompt, earlier)))
        else:
            prompts[prompt.id.casefold()] = prompt
    if not prompts and not problems:
        raise InputError.at(sources[0], None, f"there are no prompts here. {_what_to_put_in(sources[0])}")
    return list(prompts.values()), sorted(problems, key=lambda problem: (problem.path, problem.line or 0))


def format_prompts(prompts: Iterable[Prompt]) -> str:
    """Festvox's form, as in etc/txt.done.data."""
    lines = []
    for prompt in prompts:
        text = " ".join(prompt.text.split()).replace("\\", "\\\\").replace('"', '\\"')
        lines.append(f'( {prompt.id} "{text}" )\n')
    return "".join(lines)


def prompt_source(path: Path) -> Path:
    """For a corpus's folder, its one list or its folder of texts; else the path itself."""
    sources = find_lists(path)
    return sources[0] if len(sources) == 1 else path


def _what_to_put_in(source: Path) -> str:
    if not source.is_dir():
        return 'It should hold lines like ( amh_0001 "text" ).'
    advice = "It should hold a list such as metadata.csv, or one .txt or .lab file for each recording."
    return f"{advice} {USE_SPLIT}" if by_id(listing_of(source)) else advice


def _prompt(row: Row) -> Prompt:
    name, file = row.name.strip(), row.file.strip()
    parts = path_parts(name)
    if is_recording_name(name) or name == file or (len(parts) > 1 and ".." not in parts):
        # A file is called what it is called, so its id is made to fit.
        file, id = file or name, safe_id(id_of(parts[-1] if parts else ""))
    else:
        id = id_of(name)
    return Prompt(id, " ".join(row.text.split()), row.path, row.line, file, bool(file), row.speaker, row.span)


def _once_each(prompts: Sequence[Prompt]) -> Iterator[Prompt]:
    """Splits overlap where one list holds the others."""
    first_in: dict[object, Path] = {}
    for prompt in prompts:
        key = (prompt.id, _folders(prompt), prompt.text, prompt.span)
        if first_in.setdefault(key, prompt.path) == prompt.path:
            yield prompt


def _told_apart(prompts: Sequence[Prompt]) -> Iterator[Prompt]:
    """Recordings of one name in different folders take the folders' names, and parts of one their times."""
    places: dict[str, set[tuple[str, ...]]] = defaultdict(set)
    for prompt in prompts:
        places[prompt.id.casefold()].add(_folders(prompt))
    shared = {id: _shared_ends(list(folders)) for id, folders in places.items() if len(folders) > 1}
    uses = Counter((prompt.id, _folders(prompt)) for prompt in prompts if prompt.span)
    for prompt in prompts:
        id, folders = prompt.id, _folders(prompt)
        if id and id.casefold() in shared:
            first, last = shared[id.casefold()]
            id = safe_id("_".join([*map(id_of, folders[first : len(folders) - last]), id]))
        if prompt.span and uses[prompt.id, folders] > 1:
            id = f"{id}_{round(1000 * prompt.span.start):08}"
        yield prompt if id == prompt.id else prompt._replace(id=id, recording=prompt.recording or prompt.id)


def _folders(prompt: Prompt) -> tuple[str, ...]:
    """Where the list says that the recording is."""
    named = path_parts(prompt.recording)[:-1]
    if re.match(r"[/\\]|\w:", prompt.recording):
        return named
    return (*prompt.path.parent.parts, *(named or filter(None, [prompt.speaker])))


def _shared_ends(paths: Sequence[tuple[str, ...]]) -> tuple[int, int]:
    """How many folders all of them begin with, and end with."""
    first = len(shared_start(paths))
    return first, len(shared_start([path[first:][::-1] for path in paths]))


def _clash(prompt: Prompt, earlier: Prompt) -> str:
    where = f"on line {earlier.line}" if earlier.path == prompt.path else f"by {earlier.path.name}"
    if prompt.id == earlier.id:
        return f"the id {prompt.id} is already used {where}. Give each prompt its own id."
    return (
        f"the id {prompt.id} is already used {where}, as {earlier.id}, and Windows and macOS would keep "
        "both in one file. Give each prompt its own id."
    )

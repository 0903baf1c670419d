"""Reads prompt lists: Festvox's, LJSpeech's, TSV, CSV, Kaldi's, or a folder of text files."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from ..errors import InputError, Problem
from ..textfile import read_text
from .ids import id_fault, id_of
from .prompt_forms import split_prompts

LARGEST_LIST = 16 * 2**20  # bytes
_LARGEST_TEXT_FILE = 2**16
_LISTS_IN_A_FOLDER = ("etc/txt.done.data", "txt.done.data", "metadata.csv", "metadata.tsv")
_NOT_PROMPTS = ("readme", "license", "licence")


class Prompt(NamedTuple):
    id: str
    text: str
    path: Path
    line: int

    def problem(self, message: str) -> Problem:
        return Problem(self.path, self.line, message)


def read_prompts(path: Path) -> tuple[list[Prompt], list[Problem]]:
    """The prompts with a usable id of their own, and what is wrong with every other line.

    Raises InputError where the file as a whole cannot be read, or holds nothing.
    """
    path = prompt_source(path)
    prompts: dict[str, Prompt] = {}
    problems = []
    for item in _from_folder(path) if path.is_dir() else _from_list(path):
        if isinstance(item, Problem):
            problems.append(item)
        elif fault := id_fault(item.id):
            problems.append(item.problem(fault))
        elif earlier := prompts.get(item.id.casefold()):
            problems.append(item.problem(_clash(item, earlier)))
        else:
            prompts[item.id.casefold()] = item
    if not prompts and not problems:
        wanted = "one .txt file for each recording" if path.is_dir() else 'lines like ( amh_0001 "text" )'
        raise InputError.at(path, None, f"there are no prompts here. It should hold {wanted}.")
    return list(prompts.values()), sorted(problems, key=lambda problem: (problem.path, problem.line or 0))


def format_prompts(prompts: Iterable[Prompt]) -> str:
    """Festvox's form, as in etc/txt.done.data."""
    lines = []
    for prompt in prompts:
        text = " ".join(prompt.text.split()).replace("\\", "\\\\").replace('"', '\\"')
        lines.append(f'( {prompt.id} "{text}" )\n')
    return "".join(lines)


def prompt_source(path: Path) -> Path:
    """For a corpus's folder, the list or the folder of texts in it; else the path itself."""
    if not path.is_dir():
        return path
    lists = [path / name for name in _LISTS_IN_A_FOLDER if (path / name).is_file()]
    return lists[0] if lists else path / "txt" if (path / "txt").is_dir() else path


def _from_list(path: Path) -> Iterator[Prompt | Problem]:
    for item in split_prompts(read_text(path, LARGEST_LIST), path):
        if isinstance(item, Problem):
            yield item
        else:
            yield Prompt(id_of(item.name), " ".join(item.text.split()), path, item.line)


def _from_folder(folder: Path) -> Iterator[Prompt | Problem]:
    for path in sorted(folder.iterdir(), key=lambda path: id_of(path.stem)):
        if path.suffix.lower() != ".txt" or path.name.startswith(".") or path.stem.lower() in _NOT_PROMPTS:
            continue
        try:
            yield Prompt(id_of(path.stem), " ".join(read_text(path, _LARGEST_TEXT_FILE).split()), path, 1)
        except InputError as error:
            yield as_problem(error, path)


def as_problem(error: InputError, path: Path) -> Problem:
    """The parts of an error that was raised about `path`."""
    line, _, message = str(error).removeprefix(f"{path}:").partition(" ")
    return Problem(path, int(line[:-1]) if line else None, message)


def _clash(prompt: Prompt, earlier: Prompt) -> str:
    where = f"on line {earlier.line}" if earlier.path == prompt.path else f"by {earlier.path.name}"
    if prompt.id == earlier.id:
        return f"the id {prompt.id} is already used {where}. Give each prompt its own id."
    return (
        f"the id {prompt.id} is already used {where}, as {earlier.id}, and Windows and macOS would keep "
        "both in one file. Give each prompt its own id."
    )

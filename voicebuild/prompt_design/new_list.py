"""Gives chosen sentences ids of their own, and saves them without harming a user's files."""

import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from pathlib import Path

from ..corpus.audio_files import list_recordings
from ..corpus.ids import id_fault, id_of
from ..corpus.prompts import Prompt
from ..errors import InputError
from ..files import replace_file

_NUMBERED = re.compile(r"(.*?)([0-9]{1,9})")
_PLAIN_PREFIX = "prompt_"
_DIGITS = 4


def check_target(target: Path, text: Path, replace: bool) -> None:
    if target.is_dir():
        raise InputError.at(target, None, "this is a folder. Name the file to write.")
    if not target.is_file():
        return
    if text.exists() and target.samefile(text):
        raise InputError.at(target, None, "this is the text to choose from. Write the prompts elsewhere.")
    if target.stat().st_size and not replace:
        raise InputError.at(target, None, "this file exists. Name another, or add --force to replace it.")


def new_ids(count: int, earlier: Sequence[Prompt], target: Path | None) -> list[str]:
    """Ids that no earlier prompt has, nor any recording that a build could pair with them."""
    lists = {prompt.path for prompt in earlier[:1]} | ({target} if target else set())
    taken = {prompt.id for prompt in earlier}.union(*map(_recorded_near, lists))
    name = id_of(target.stem) if target else ""
    prefix, digits = f"{name}_" if name else _PLAIN_PREFIX, _DIGITS
    if earlier and (numbered := _NUMBERED.fullmatch(earlier[-1].id)):
        prefix, digits = numbered[1], len(numbered[2])
    if id_fault(prefix + "0" * 10):
        prefix = _PLAIN_PREFIX
    return numbered_after(taken, prefix, digits, count)


def _recorded_near(prompts: Path) -> set[str]:
    home = prompts.absolute().parent
    found: set[str] = set()
    for folder in (home, *(parent / name for parent in (home, home.parent) for name in ("wav", "wavs"))):
        with suppress(PermissionError):
            found.update(list_recordings(folder))
    return found


def numbered_after(taken: Collection[str], prefix: str, digits: int, count: int) -> list[str]:
    """Gaps are not filled: a missing number is often a prompt whose recording is still somewhere."""
    pattern = re.compile(re.escape(prefix.casefold()) + "([0-9]+)")
    last = max((int(match[1]) for id in taken if (match := pattern.fullmatch(id.casefold()))), default=0)
    return [f"{prefix}{number:0{digits}d}" for number in range(last + 1, last + 1 + count)]


def save_list(target: Path, content: str) -> None:
    """All or nothing, so that a full disk cannot cut an earlier list short."""
    if target.exists() and not target.is_file():
        target.write_bytes(content.encode())
        return
    real = target.resolve()
    real.parent.mkdir(parents=True, exist_ok=True)
    try:
        replace_file(real, content.encode())
    except OSError as error:
        raise InputError.at(target, None, f"this cannot be written: {error.strerror}.") from None

"""Knows, from the sizes and times of its inputs, when a build would change nothing."""

import hashlib
import json
import os
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from ..errors import InputError
from ..files import replace_file
from ..resources import LEXICON, PACKAGE, TEMPLATES
from ..storage.checksums import check_files, check_seal, seal
from .options import BuildOptions
from .workspace import Workspace

_RECORD = "last_build.json"


class Outcome(NamedTuple):
    summary: str
    warnings: list[str]


def fingerprint(options: BuildOptions) -> str:
    named = [path for path in (options.prompts, options.wav, options.lexicon, options.labels) if path]
    settings = options._replace(out=Path())
    return _digest([repr(settings), *_stamps([*named, PACKAGE, LEXICON, TEMPLATES], options.out)])


def recall(workspace: Workspace, inputs: str) -> Outcome | None:
    try:
        data = (workspace.cache / _RECORD).read_bytes()
        check_seal(data, workspace.cache / _RECORD)
        record = json.loads(data)
        if (record["inputs"], record["voice"]) != (inputs, _digest(_stamps([workspace.voice]))):
            return None
        # A failing disk changes no size or time.
        check_files(workspace.voice)
        return Outcome(*record["outcome"])
    except (OSError, ValueError, KeyError, TypeError, InputError):
        return None


def remember(workspace: Workspace, inputs: str, outcome: Outcome) -> None:
    record = {"inputs": inputs, "voice": _digest(_stamps([workspace.voice])), "outcome": outcome}
    replace_file(workspace.cache / _RECORD, seal(json.dumps(record).encode()))


def _stamps(paths: Iterable[Path], skip: Path | None = None) -> Iterator[str]:
    skipped = skip and os.path.realpath(skip)
    for path in paths:
        files = [os.path.realpath(path)]
        for folder, folders, names in os.walk(files[0]):
            hidden = (".", "__pycache__")
            folders[:] = sorted(
                n for n in folders if not n.startswith(hidden) and f"{folder}{os.sep}{n}" != skipped
            )
            files += [f"{folder}/{name}" for name in sorted(names)]
        for file in files[path.is_dir() :]:
            try:
                status = os.stat(file)  # noqa: PTH116 - thousands of files; Path is slow
                yield f"{file} {status.st_size} {status.st_mtime_ns} {status.st_ctime_ns}"
            except OSError as error:
                yield f"{file} {error.errno}"


def _digest(lines: Iterable[str]) -> str:
    return hashlib.sha256(os.fsencode("\n".join(lines))).hexdigest()

"""The labels that the user has corrected: given with --labels, or edited in the voice itself."""

from pathlib import Path
from typing import NamedTuple

from ..corpus.labels import Labels, read_label_folder, read_labels
from ..errors import InputError
from .cache import file_digest
from .workspace import Workspace


class Corrections(NamedTuple):
    labels: dict[str, Labels]
    in_voice: dict[str, bytes]  # the edited files, which the next voice keeps as they are


def edited_labels(workspace: Workspace) -> dict[str, bytes]:
    built = workspace.earlier.label_digests if workspace.earlier else {}
    paths = sorted((workspace.voice / "lab").glob("*.lab"))
    return {path.stem: path.read_bytes() for path in paths if file_digest(path) != built.get(path.stem)}


def find_corrections(folder: Path | None, workspace: Workspace) -> Corrections:
    in_voice = edited_labels(workspace)
    labels = dict(read_label_folder(folder)) if folder else {}
    for id in in_voice:
        path = workspace.voice / "lab" / f"{id}.lab"
        own = read_labels(path)
        given = labels.setdefault(id, own)
        if (given.phones, given.ends) != (own.phones, own.ends):
            message = f"you corrected these labels, and {folder} has others for {id}. Delete one of the two."
            raise InputError.at(path, None, message)
    return Corrections(labels, in_voice)

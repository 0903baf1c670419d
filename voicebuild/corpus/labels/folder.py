"""A folder of label files, in which the user's corrections are found and never overwritten."""

import hashlib
import unicodedata
from collections.abc import Collection, Mapping
from pathlib import Path

from ...errors import InputError
from ...files import replace_file
from ...textfile import read_text
from ...utterance import Alignment
from .formats import (
    MLF_HEADER,
    Labels,
    format_lab,
    format_mlf,
    format_textgrid,
    labels_of,
    parse_lab,
    parse_mlf,
    parse_textgrid,
)

SUFFIXES = (".lab", ".rec", ".textgrid", ".mlf")
MLF_NAME = "labels.mlf"
# Digests of every file and label sequence written to the folder; anything else there is the user's.
LEDGER_NAME = ".written"


def read_labels(path: Path) -> Labels:
    """The labels of one recording, in any of the formats."""
    found = _read_file(path)
    if len(found) != 1:
        raise InputError.at(path, None, f"this file labels {len(found)} recordings, not one.")
    return next(iter(found.values()))


def read_label_folder(folder: Path) -> dict[str, Labels]:
    """Labels by recording id, from a folder or one file. Of several formats, the corrected one wins."""
    if folder.is_file():
        return _read_file(folder)
    if not folder.is_dir():
        raise InputError.at(folder, None, "there is no such folder of labels.")
    versions: dict[str, dict[str, Labels]] = {}
    faults = []
    # Of uncorrected versions the .lab is the newest, since it is always written.
    for path in sorted(folder.iterdir(), key=lambda path: (path.suffix != ".lab", path)):
        if path.suffix.lower() in SUFFIXES and not path.name.startswith("."):
            try:
                for id, labels in _read_file(path).items():
                    versions.setdefault(id, {}).setdefault(_label_digest(labels), labels)
            except InputError as error:
                faults.append(str(error))
    written = _read_ledger(folder)
    chosen = {}
    for id, by_digest in versions.items():
        corrected = [labels for digest, labels in by_digest.items() if digest not in written]
        chosen[id] = (corrected or list(by_digest.values()))[0]
        if others := [labels for labels in corrected if not _alike(labels, chosen[id])]:
            faults.append(
                f"{others[0].path}: {chosen[id].path} labels {id} differently. Keep only one of them."
            )
    if faults:
        raise InputError("\n".join(faults))
    if not chosen:
        raise InputError.at(folder, None, "there is no .lab, .TextGrid or .mlf file in this folder.")
    return chosen


def write_label_folder(
    folder: Path,
    alignments: Mapping[str, Alignment],
    formats: Collection[str] = (),
    phones_only: bool = False,
    other_files: Mapping[str, str] | None = None,
) -> list[Path]:
    """Write ID.lab and the other `formats`. Returns the files left alone because the user changed them."""
    texts = {f"{id}.lab": format_lab(alignment) for id, alignment in alignments.items()}
    if "textgrid" in formats:
        texts |= {f"{id}.TextGrid": format_textgrid(a, phones_only) for id, a in alignments.items()}
    if "mlf" in formats:
        texts[MLF_NAME] = format_mlf(alignments)
    contents = {folder / name: text.encode() for name, text in {**texts, **(other_files or {})}.items()}
    folder.mkdir(parents=True, exist_ok=True)
    written = _read_ledger(folder)
    kept = [
        path
        for path, content in contents.items()
        if path.exists() and (old := path.read_bytes()) != content and _digest(old) not in written
    ]
    for path in kept:
        del contents[path]
    # A user's file that already says the same is not ours to replace later.
    contents = {path: new for path, new in contents.items() if not path.exists() or path.read_bytes() != new}
    written |= {_digest(content) for content in contents.values()}
    written |= {_label_digest(labels_of(alignment)) for alignment in alignments.values()}
    # The ledger goes first, so that an interrupted run's files are still known to be ours.
    replace_file(folder / LEDGER_NAME, "".join(f"{digest}\n" for digest in sorted(written)).encode())
    for path, content in contents.items():
        replace_file(path, content)
    return kept


def _read_file(path: Path) -> dict[str, Labels]:
    text = read_text(path)
    start, suffix = text.lstrip()[:40], path.suffix.lower()
    if start.startswith(MLF_HEADER) or suffix == ".mlf":
        return parse_mlf(text, path)
    parse = parse_textgrid if "ooTextFile" in start or suffix == ".textgrid" else parse_lab
    return {unicodedata.normalize("NFC", path.stem): parse(text, path)}


def _alike(first: Labels, second: Labels) -> bool:
    return first.phones == second.phones and all(
        abs(a - b) < 0.001 for a, b in zip(first.ends, second.ends, strict=True)
    )


def _label_digest(labels: Labels) -> str:
    return _digest(" ".join([*labels.phones, *(f"{end:.5f}" for end in labels.ends)]).encode())


def _digest(content: bytes) -> str:
    return hashlib.blake2b(content, digest_size=8).hexdigest()


def _read_ledger(folder: Path) -> set[str]:
    path = folder / LEDGER_NAME
    return set(path.read_text("ascii", "ignore").split()) if path.is_file() else set()

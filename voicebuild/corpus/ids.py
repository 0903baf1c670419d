"""Recording ids, which become file names, Scheme symbols and fields of Festival's catalogue."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from itertools import takewhile

# In order of preference, where one id has several files.
AUDIO_SUFFIXES = (
    ".wav", ".flac", ".aiff", ".aif", ".aifc", ".rf64", ".w64", ".caf", ".sph", ".au",
    ".ogg", ".oga", ".opus", ".mp3", ".m4a", ".m4b", ".mp4", ".aac", ".webm", ".weba", ".mka", ".wma",
    ".awb", ".3gp", ".3gpp", ".3ga", ".amr",
)  # fmt: skip
LONGEST_ID = 200  # bytes, which leaves room for a suffix in a file name and fits a Scheme symbol

_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)


def is_recording_name(name: str) -> bool:
    return name.lower().endswith(AUDIO_SUFFIXES)


def id_of(name: str) -> str:
    """The id meant by a prompt's first field or a file's name: `wavs/Take (2).WAV` is `Take_2`."""
    name = unicodedata.normalize("NFC", name).strip()
    folders = re.split(r"[/\\]", name)
    if is_recording_name(name) and ".." not in folders:
        name = folders[-1].rpartition(".")[0]
    return "_".join(re.findall(r"[^\s()]+", name))


def path_parts(path: str) -> tuple[str, ...]:
    """The names in a path that was written on any system."""
    return tuple(part for part in re.split(r"[/\\]", path) if part not in ("", "."))


def shared_start(paths: Iterable[Sequence[str]]) -> list[str]:
    """The names that all of the paths begin with."""
    return [names[0] for names in takewhile(lambda names: len(set(names)) == 1, zip(*paths, strict=False))]


def safe_id(id: str) -> str:
    """For a file whose name is no id: `Take_#2` is `Take_2`."""
    if not id or not id_fault(id):
        return id
    id = re.sub("_+", "_", "".join(sign if _may_be_in_id(sign) else "_" for sign in id))
    return "_" * bool(id[0] in ".-" or _is_reserved(id)) + id + "_" * id.endswith(".")


def _may_be_in_id(sign: str) -> bool:
    return sign in "_-." or unicodedata.category(sign)[0] in "LMN"


def _is_reserved(id: str) -> bool:
    return id == "nil" or bool(_WINDOWS_DEVICE.fullmatch(id))


def id_fault(id: str) -> str | None:
    """Why this cannot be an id, if it cannot."""
    if not id:
        return "the id is missing. Begin the prompt with the name of its recording."
    if len(id.encode(errors="replace")) > LONGEST_ID:
        cause = f"is longer than the limit of {LONGEST_ID} bytes"
    elif "/" in id or "\\" in id:
        cause = "names a folder"
    elif odd := [sign for sign in id if not _may_be_in_id(sign)]:
        cause = f"contains {odd[0]!r}"
    elif id[0] in ".-" or id[-1] == ".":
        cause = "begins with a dot or hyphen, or ends with a dot"
    elif _is_reserved(id):
        cause = "is a name that Festival or Windows reserves"
    else:
        return None
    shown = id if len(id) <= 60 else id[:60] + "..."
    return f"the id {shown!r} {cause}. Name the prompt and its recording with letters, digits, _ and -."

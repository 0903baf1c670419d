"""Recording ids, which become file names, Scheme symbols and fields of Festival's catalogue."""

import re
import unicodedata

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


def id_fault(id: str) -> str | None:
    """Why this cannot be an id, if it cannot."""
    if not id:
        return "the id is missing. Begin the prompt with the name of its recording."
    if len(id.encode(errors="replace")) > LONGEST_ID:
        cause = f"is longer than the limit of {LONGEST_ID} bytes"
    elif "/" in id or "\\" in id:
        cause = "names a folder"
    elif odd := [sign for sign in id if sign not in "_-." and unicodedata.category(sign)[0] not in "LMN"]:
        cause = f"contains {odd[0]!r}"
    elif id[0] in ".-" or id[-1] == ".":
        cause = "begins with a dot or hyphen, or ends with a dot"
    elif id == "nil" or _WINDOWS_DEVICE.fullmatch(id):
        cause = "is a name that Festival or Windows reserves"
    else:
        return None
    shown = id if len(id) <= 60 else id[:60] + "..."
    return f"the id {shown!r} {cause}. Name the prompt and its recording with letters, digits, _ and -."

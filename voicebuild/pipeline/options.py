"""What a build is asked for. These, with the files that they name, decide every byte of the voice."""

import os
import re
from pathlib import Path
from typing import NamedTuple

from ..resources import PROMPTS

NAME_PATTERN = "(?!(?:nil|t|reset|default)$)[A-Za-z][A-Za-z0-9_]{0,39}"  # voice_NAME must be free in Festival
SAMPLE_RATES = (8000, 16000, 22050, 24000, 32000, 44100, 48000)
_STANDARD_NAMES = ("txt", "etc", "metadata", "prompts")


class BuildOptions(NamedTuple):
    prompts: Path
    wav: Path | None
    out: Path
    name: str
    lexicon: Path | None
    labels: Path | None
    strict: bool
    hold_out: int
    learn: bool
    sample_rate: int  # 0 until the recordings have decided it
    draft: bool = False
    denoise: bool = True
    speaker: str | None = None


def default_name(prompts: Path) -> str:
    """The list's name, or its folder's where the list has a standard one such as txt.done.data."""
    path = prompts.resolve()
    names = (path.name.partition(".")[0], *(folder.name for folder in path.parents))
    telling = next((name for name in names if name.lower() not in _STANDARD_NAMES), "")
    name = re.sub("[^A-Za-z0-9]+", "_", telling).strip("_")[:32]
    return name if re.fullmatch(NAME_PATTERN, name) else f"amharic_{name}".rstrip("_")


def kit_prompts_or(prompts: Path) -> Path:
    """Outside a checkout, prompts/amharic.data still means the kit's own list."""
    return PROMPTS if prompts == Path("prompts", PROMPTS.name) and not prompts.exists() else prompts


def saved_words_of(prompts: Path) -> Path | None:
    """The lexicon that the studio keeps for these prompts, if any word was saved there."""
    home = prompts if prompts.is_dir() else prompts.parent
    root = Path(os.path.normpath(home / "..")) if home.absolute().name in ("prompts", "etc") else home
    lexicon = root / "studio" / "lexicon"
    return lexicon if any(lexicon.glob("my_words.*")) else None

"""Where everything is: chosen so that `voicebuild build PROMPTS` needs no further option."""

import os
import shlex
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

from .. import resources
from ..corpus.audio_files import find_audio_folder, list_recordings
from ..corpus.prompts import Prompt, prompt_source, read_prompts
from ..errors import InputError, Problem
from ..pipeline.options import default_name
from .folder import OWN, Folder

USUAL_PROMPTS = Path("prompts/amharic.data")
_PROMPT_FOLDERS = ("prompts", "etc")  # wav/ goes beside a folder of this name, not into it


class Workspace(NamedTuple):
    folder: Folder
    prompts: Path
    wav: Path

    @property
    def own(self) -> Path:
        return self.folder.root / OWN

    @property
    def voice(self) -> Path:
        """What the Build page builds: the same as `voicebuild build PROMPTS` does in the studio's folder."""
        return self.folder.root / "voices" / default_name(self.prompts)

    @property
    def lexicon(self) -> Path:
        # Not lexicon/ itself, which in a checkout is the kit's own.
        return self.own / "lexicon"

    @property
    def ratings(self) -> Path:
        return self.own / "ratings.csv"

    def read_prompts(self) -> tuple[list[Prompt], list[Problem]]:
        prompts, problems = read_prompts(resources.PROMPTS if self._borrows_prompts() else self.prompts)
        if not prompts:
            raise InputError.listing(problems)
        return prompts, problems

    def keep_prompts(self) -> None:
        """Copy the kit's prompts here once there is work to go with them."""
        if self._borrows_prompts():
            self.folder.write(self.prompts, resources.PROMPTS.read_bytes())

    def _borrows_prompts(self) -> bool:
        return self.prompts == self.folder.root / USUAL_PROMPTS and not os.path.lexists(self.prompts)

    def build_command(self) -> str:
        in_checkout = Path.cwd() == resources.PACKAGE.parent and Path("build.sh").is_file()
        program = ["./build.sh"] if in_checkout and sys.platform != "win32" else ["voicebuild", "build"]
        lexicon = ["--lexicon", shown(self.lexicon)] if any(self.lexicon.glob("*.tsv")) else []
        return as_command(*program, shown(self.prompts), *lexicon)

    def first_voice_command(self) -> str:
        """The build command that works now, which before the first take names the kit's own prompts."""
        return (self._replace(prompts=resources.PROMPTS) if self._borrows_prompts() else self).build_command()


def open_workspace(prompts: Path | None) -> Workspace:
    """Creates nothing. With no prompts, the usual list under the current folder, or else the kit's."""
    path = Path(os.path.abspath(prompts or USUAL_PROMPTS))  # noqa: PTH100 (the build follows no links here)
    listed = read_prompts(path)[0] if prompts or path.exists() else []
    source = prompt_source(path)
    home = source if source.is_dir() else source.parent
    root = home.parent if home.name in _PROMPT_FOLDERS else home
    wav = find_audio_folder(path)
    if wav is not None and not wav.is_relative_to(root):
        # A wav/ one level up may be another corpus's; the build prefers one beside the prompts.
        recorded = list_recordings(wav)
        if any(prompt.id.casefold() in recorded for prompt in listed):
            root = home.parent
        else:
            wav = None
    workspace = Workspace(Folder(root), path, wav or root / "wav")
    workspace.folder.inside(workspace.wav)
    workspace.folder.inside(workspace.own)
    workspace.read_prompts()
    return workspace


def as_command(*words: str) -> str:
    return subprocess.list2cmdline(words) if sys.platform == "win32" else shlex.join(words)


def shown(path: Path) -> str:
    """A path as the user would type it in the folder where the studio was started."""
    if not path.is_relative_to(Path.cwd()):
        return str(path)
    relative = str(path.relative_to(Path.cwd()))
    return f"./{relative}" if relative.startswith("-") else relative

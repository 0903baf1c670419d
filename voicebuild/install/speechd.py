"""Speech Dispatcher's settings: a generic module that runs say.py, and its lines in speechd.conf."""

import locale
import os
import re
import subprocess
import sys
from pathlib import Path

from ..festvox.scheme import render
from ..storage.manifest import Manifest
from .places import Places, module_name

BRIDGE = "speechd_say.py"
LANGUAGE = "am"
# The module hands each piece to the shell as one argument: at most 128 KB, with every quote grown fourfold.
MOST_PIECE_BYTES = 30_000
_SYSTEM_PYTHON = "/usr/bin/python3"
_SETTING = re.compile(rb'(?im)^[ \t]*(AddModule|Include)[ \t]+"?([^"\r\n]*)')


def choose_python() -> str:
    """The system's own if it can run the voice, since that outlasts the kit's environment."""
    check = "import sys, numpy; sys.exit(sys.version_info < (3, 10))"
    if os.access(_SYSTEM_PYTHON, os.X_OK):
        done = subprocess.run([_SYSTEM_PYTHON, "-I", "-c", check], capture_output=True, check=False)
        if done.returncode == 0:
            return _SYSTEM_PYTHON
    return sys.executable


def module_settings(manifest: Manifest, folder: Path, python: str) -> str:
    # Text in a language that is not listed is recoded to Latin-1, which turns fidel into question marks.
    desktop_languages = {re.split("[_.@]", name)[0] for name in locale.locale_alias.values()}
    return render(
        "install/generic_module.conf.j2",
        name=manifest.name,
        gender=manifest.gender.upper(),
        python=_shell_word(python),
        bridge=_shell_word(str(folder / BRIDGE)),
        most_piece_bytes=MOST_PIECE_BYTES,
        language=LANGUAGE,
        languages=sorted({LANGUAGE, "C", "c", *desktop_languages}),
    )


def first_settings(places: Places) -> str:
    """A user's speechd.conf takes the place of the system's, so a new one must begin by reading that."""
    inherited = places.inherited_speechd and places.inherited_speechd / "speechd.conf"
    return f'Include "{inherited}"\n' if inherited and inherited.exists() else ""


def settings_lines(places: Places, settings: bytes, name: str, default: bool) -> list[str]:
    """One AddModule line turns off the search for all modules, so the kit never writes the first."""
    lines = []
    if _lists_modules(settings, places.inherited_speechd or places.speechd, set()):
        lines.append(f'AddModule "{module_name(name)}" "sd_generic" "{places.module(name).name}"')
    if default:
        lines.append(f'LanguageDefaultModule "{LANGUAGE}" "{module_name(name)}"')
    return lines


def _lists_modules(settings: bytes, include_folder: Path, seen: set[Path]) -> bool:
    for key, value in _SETTING.findall(settings):
        if key.lower() == b"addmodule":
            if not value.startswith(b"voicebuild-"):
                return True
            continue
        pattern = include_folder / os.fsdecode(value.strip())
        for path in sorted(set(filter(Path.is_file, pattern.parent.glob(pattern.name or "*"))) - seen):
            seen.add(path)
            if _lists_modules(path.read_bytes(), include_folder, seen):
                return True
    return False


def _shell_word(path: str) -> str:
    """The settings reader, the module and the shell each expand what they read, so odd bytes go as octal."""
    plain = re.sub(rb"[^\w./-]", lambda odd: rb"\\%03o" % odd[0][0], os.fsencode(path)).decode()
    return plain if plain == path else f"\\\"$(printf '{plain}')\\\""

"""Speech Dispatcher's settings: the native module's launcher, the generic module, and speechd.conf."""

import locale
import os
import re
import shlex
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from ..storage.manifest import Manifest
from .places import Places, module_name, native_module_name
from .templates import fill

BRIDGE = "speechd_say.py"
LANGUAGE = "am"
# The module hands each piece to the shell as one argument: at most 128 KB, with every quote grown fourfold.
MOST_PIECE_BYTES = 30_000
_SYSTEM_PYTHON = "/usr/bin/python3"
_SETTING = re.compile(rb'(?im)^[ \t]*(AddModule|Include|SymbolsPreproc)[ \t]+"?([^"\r\n]*)')


def choose_python() -> str:
    """The system's own if it can run the voice, since that outlasts the kit's environment."""
    check = "import sys, numpy; sys.exit(sys.version_info < (3, 10))"
    if os.access(_SYSTEM_PYTHON, os.X_OK):
        done = subprocess.run([_SYSTEM_PYTHON, "-I", "-c", check], capture_output=True, check=False)
        if done.returncode == 0:
            return _SYSTEM_PYTHON
    return sys.executable


def launcher(name: str, folder: Path, python: str) -> bytes:
    script = str(folder / "speechd.py")
    return fill("native_module.sh", name=name, python=shlex.quote(python), script=shlex.quote(script))


def module_settings(manifest: Manifest, folder: Path, python: str) -> bytes:
    # Text in a language that is not listed is recoded to Latin-1, which turns fidel into question marks.
    desktop_languages = {re.split("[_.@]", name)[0] for name in locale.locale_alias.values()}
    codes = sorted({LANGUAGE, "C", "c", *desktop_languages})
    return fill(
        "generic_module.conf",
        name=manifest.name,
        gender="FEMALE" if manifest.gender == "female" else "MALE",
        python=_shell_word(python),
        bridge=_shell_word(str(folder / BRIDGE)),
        delimiter="\x01",
        most_piece_bytes=str(MOST_PIECE_BYTES),
        language=LANGUAGE,
        language_lines="\n".join(f'GenericLanguage "{code}" "{LANGUAGE}" "utf-8"' for code in codes),
    )


def first_settings(places: Places) -> str:
    """A user's speechd.conf takes the place of the system's, so a new one must begin by reading that."""
    inherited = places.inherited_speechd and places.inherited_speechd / "speechd.conf"
    return f'Include "{inherited}"\n' if inherited and inherited.exists() else ""


def settings_lines(places: Places, settings: bytes, name: str, default: bool) -> list[str]:
    """One AddModule line turns off the search for all modules, so the kit never writes the first."""
    lines = []
    found = list(_read_settings(settings, places.inherited_speechd or places.speechd, set()))
    if any(key == b"addmodule" and not value.startswith(b"voicebuild-") for key, value in found):
        native = native_module_name(name)
        lines.append(f'AddModule "{native}" "{places.launcher(name).name}" "{native}.conf"')
        lines.append(f'AddModule "{module_name(name)}" "sd_generic" "{places.module(name).name}"')
    levels = [value for key, value in found if key == b"symbolspreproc" and value != b"none"]
    if levels and levels[-1] != b"no":
        # Otherwise the server keeps the punctuation mode to itself, and it has no Amharic names for signs.
        lines.append('SymbolsPreproc "none"')
    if default:
        lines.append(f'LanguageDefaultModule "{LANGUAGE}" "{native_module_name(name)}"')
    return lines


def _read_settings(settings: bytes, include_folder: Path, seen: set[Path]) -> Iterator[tuple[bytes, bytes]]:
    """Those that matter here, in order, with included files in their places."""
    for key, value in _SETTING.findall(settings):
        if key.lower() != b"include":
            yield key.lower(), value.strip().lower()
            continue
        pattern = include_folder / os.fsdecode(value.strip())
        for path in sorted(set(filter(Path.is_file, pattern.parent.glob(pattern.name or "*"))) - seen):
            seen.add(path)
            yield from _read_settings(path.read_bytes(), include_folder, seen)


def _shell_word(path: str) -> str:
    """The settings reader, the module and the shell each expand what they read, so odd bytes go as octal."""
    plain = re.sub(rb"[^\w./-]", lambda odd: rb"\\%03o" % odd[0][0], os.fsencode(path)).decode()
    return plain if plain == path else f"\\\"$(printf '{plain}')\\\""

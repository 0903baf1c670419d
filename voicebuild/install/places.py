"""Where an install puts things."""

import os
from pathlib import Path
from typing import NamedTuple

_SYSTEM_SPEECHD = "etc/speech-dispatcher"
_PROGRAMS = "speech-dispatcher-modules"
_SYSTEM_PROGRAMS = ("usr/lib", "usr/lib/*", "usr/lib64", "usr/libexec")  # Debian's first


class Places(NamedTuple):
    data: Path  # the kit's own: the voices, and the record of what was installed
    festival_settings: Path
    speechd: Path
    inherited_speechd: Path | None  # read instead, for as long as `speechd` has no speechd.conf

    @classmethod
    def for_user(cls) -> "Places":
        home = Path.home().absolute()

        def base(variable: str, usual: str) -> Path:
            given = Path(os.environ.get(variable, ""))
            return given if given.is_absolute() else home / usual

        return cls(
            base("XDG_DATA_HOME", ".local/share") / "voicebuild",
            home / ".festivalrc",
            base("XDG_CONFIG_HOME", ".config") / "speech-dispatcher",
            Path("/", _SYSTEM_SPEECHD),
        )

    @classmethod
    def for_system(cls, prefix: Path = Path("/")) -> "Places":
        # Not on voice-path, where a new voice can push aside the default one.
        root = prefix.absolute()
        return cls(
            root / "usr/local/share/voicebuild", root / "etc/festival.scm", root / _SYSTEM_SPEECHD, None
        )

    @property
    def is_system(self) -> bool:
        return self.inherited_speechd is None

    @property
    def speechd_settings(self) -> Path:
        return self.speechd / "speechd.conf"

    def voice(self, name: str) -> Path:
        return self.data / "voices" / name

    def module(self, name: str) -> Path:
        """The settings of the generic module."""
        return self.speechd / "modules" / f"{module_name(name)}.conf"

    def launcher(self, name: str) -> Path:
        """The program of the native module, where Speech Dispatcher looks for such programs."""
        if self.is_system:
            root = self.speechd.parent.parent
            found = (path for home in _SYSTEM_PROGRAMS for path in root.glob(f"{home}/{_PROGRAMS}/sd_dummy"))
            folder = next((path.parent for path in found), root / _SYSTEM_PROGRAMS[0] / _PROGRAMS)
        else:
            folder = self.data.parent.resolve().parent / "libexec" / _PROGRAMS
        return folder / f"sd_{native_module_name(name)}"


def native_module_name(name: str) -> str:
    return f"voicebuild-{name}"


def module_name(name: str) -> str:
    """Speech Dispatcher finds by itself any module whose name ends like this."""
    return f"{native_module_name(name)}-generic"

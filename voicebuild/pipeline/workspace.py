"""The hidden folder beside a voice: a lock, the cache, and the next voice until it is whole."""

import ctypes
import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ..errors import InputError
from ..files import move, replace_file
from ..locks import locked
from ..storage import checksums
from ..storage.manifest import BUILT_FILES, FILE_NAME, DamagedManifest, Manifest, read_manifest
from .options import BuildOptions

_AT_CWD, _RENAME_EXCHANGE = -100, 2


class Workspace:
    def __init__(self, voice: Path) -> None:
        self.voice = voice.resolve()
        self._root = self.voice.parent / f".{self.voice.name}.build"
        self.lock = self._root / "lock"
        self.cache, self.next_voice, self._last_voice = (
            self._root / part for part in ("cache", "next", "last")
        )
        self.earlier: Manifest | None = None

    @classmethod
    @contextmanager
    def open(cls, options: BuildOptions) -> Iterator["Workspace"]:
        workspace = cls(options.out)
        workspace._check_destination(options)
        workspace.cache.mkdir(parents=True, exist_ok=True)
        message = "another build is writing this voice. Wait for it, or choose another --out."
        with locked(workspace.lock, InputError.at(options.out, None, message)):
            workspace._tidy()
            workspace._check_destination(options)
            try:
                yield workspace
            except OSError as error:
                cause = error.strerror or error
                message = f"the build stopped: {cause}. Any earlier voice is whole; run it again to resume."
                raise InputError.at(error.filename or options.out, None, message) from None
            finally:
                workspace._tidy()

    def clear_cache(self) -> None:
        shutil.rmtree(self.cache)
        self.cache.mkdir()

    def publish(self) -> None:
        """Puts the next voice in the place of the last, with whatever the user had added to that."""
        built = sorted({*_files(self.next_voice), BUILT_FILES, checksums.FILE_NAME})
        (self.next_voice / BUILT_FILES).write_bytes("".join(f"{name}\n" for name in built).encode())
        checksums.write_checksums(self.next_voice, built)
        if self.earlier:
            self._keep_users_files(set(built))
            self.next_voice.chmod(self.voice.stat().st_mode)
        if not (self.voice.exists() and _exchange(self.next_voice, self.voice)):
            with suppress(FileNotFoundError):
                move(self.voice, self._last_voice)
            move(self.next_voice, self.voice)
        replace_file(self._root / FILE_NAME, (self.voice / FILE_NAME).read_bytes())

    def _keep_users_files(self, built: set[str]) -> None:
        with suppress(FileNotFoundError):
            built = built | set((self.voice / BUILT_FILES).read_bytes().decode(errors="replace").splitlines())
        for name in set(_files(self.voice)) - built:
            (self.next_voice / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(self.voice / name, self.next_voice / name, follow_symlinks=False)

    def _check_destination(self, options: BuildOptions) -> None:
        if self.voice.exists() and (not self.voice.is_dir() or any(self.voice.iterdir())):
            self.earlier = self._earlier_manifest(options.out)
        for source in (options.prompts, options.wav):
            if source and source.resolve().is_relative_to(self.voice):
                message = "this is inside the voice that the build would replace. Choose another --out."
                raise InputError.at(source, None, message)
        if self.earlier and not self.earlier.stand_in and options.wav is None:
            message = "this voice is from real recordings, and none were found now. Name them with --wav."
            raise InputError.at(options.out, None, message)

    def _earlier_manifest(self, out: Path) -> Manifest:
        """It tells corrected labels from built ones, so the last build's copy stands in for a damaged one."""
        was_built_here = (self._root / FILE_NAME).is_file() and (self.voice / BUILT_FILES).is_file()
        if (self.voice / FILE_NAME).is_file():
            try:
                return read_manifest(out)
            except DamagedManifest as error:
                if not was_built_here:
                    remedy = "Without it a build cannot tell what is yours here, so choose another --out."
                    raise InputError(f"{error} {remedy}") from None
        if was_built_here:
            return read_manifest(self._root)
        message = "this exists and is not a voice, so it is left alone. Choose another --out."
        raise InputError.at(out, None, message)

    def _tidy(self) -> None:
        """Also mends a build that was killed between its two renames."""
        if self._last_voice.exists() and not self.voice.exists():
            move(self._last_voice, self.voice)
        for folder in (self.next_voice, self._last_voice):
            shutil.rmtree(folder, ignore_errors=True)


@contextmanager
def changing(voice: Path) -> Iterator[None]:
    """Keeps a build, and any other command that changes `voice` in place, out until this one is done."""
    lock = Workspace(voice).lock
    if not lock.parent.exists() and not os.access(lock.parent.parent, os.W_OK):
        lock = voice / ".lock"  # no build can replace this voice
    lock.parent.mkdir(exist_ok=True)
    with locked(lock, InputError.at(voice, None, "another command is writing this voice. Wait for it.")):
        yield


def _files(folder: Path) -> Iterator[str]:
    for parent, folders, names in os.walk(folder):
        links = [name for name in folders if Path(parent, name).is_symlink()]
        folders[:] = [name for name in folders if name != "__pycache__"]
        inside = Path(parent).relative_to(folder)
        yield from ((inside / name).as_posix() for name in names + links)


def _exchange(first: Path, second: Path) -> bool:
    """Swaps two folders in one step, where the system can."""
    if sys.platform != "linux":
        return False
    rename = getattr(ctypes.CDLL(None), "renameat2", None)
    return bool(rename) and rename(_AT_CWD, bytes(first), _AT_CWD, bytes(second), _RENAME_EXCHANGE) == 0  # type: ignore[misc]

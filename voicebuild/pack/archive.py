"""The zip file itself. It uses only deflate, which every system's own tools can open."""

import errno
import stat
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..errors import InputError
from ..files import replacing
from ..runtime import FOLDER, SCRIPTS
from ..storage import checksums, database, evened_audio, manifest, network
from . import listing
from .contents import Contents, built_names, is_within, read_contents, source_in
from .forms import write_packed, write_unpacked

MOST_BYTES = 10**9  # unzipped: about five hours of recordings at 16 kHz
MOST_FILES = 100_000
_MOST_LISTING_BYTES = 300 * MOST_FILES
_COMPACT = {manifest.FILE_NAME, checksums.FILE_NAME, "model", "lexicon", FOLDER, *SCRIPTS}
_ABOUT_RECORDINGS = {database.FILE, evened_audio.FILE}
_ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, ValueError, NotImplementedError, OverflowError)


def pack_voice(voice: Path, out: Path, *, compact: bool = False) -> None:
    """The same voice always gives the same file. With `compact` it holds no recordings."""
    if out.is_dir() or not out.parent.is_dir():
        raise InputError.at(out, None, "name a file to write, in a folder that exists.")
    if out.exists() and out.stat().st_size and out.suffix.lower() != ".zip" and not zipfile.is_zipfile(out):
        raise InputError.at(out, None, "this exists and is not a zip file. Choose another name.")
    with opened(voice) as contents, _scratch() as folder:
        names = write_packed(_compact(contents, voice) if compact else contents, folder)
        with replacing(out) as partial, zipfile.ZipFile(partial, "w") as archive:
            listed = {}
            for name in names:
                data = (folder / name).read_bytes()
                listed[name] = listing.Listed.of(data)
                _add(archive, contents.manifest.name, name, data)
            _add(archive, contents.manifest.name, listing.FILE_NAME, listing.format_listing(listed))
            _require_within_limits(archive, voice)


def _compact(contents: Contents, voice: Path) -> Contents:
    if network.FILE not in contents.files:
        raise InputError.at(voice, None, "this voice has no compact engine. Build it again, without --draft.")
    kept = (name for name in contents.files if is_within(name, _COMPACT) and name not in _ABOUT_RECORDINGS)
    return contents._replace(files={name: contents.files[name] for name in kept})


def _add(archive: zipfile.ZipFile, folder: str, name: str, data: bytes) -> None:
    member = zipfile.ZipInfo(f"{folder}/{name}")
    member.create_system = 3  # so that the mode counts
    member.external_attr = (stat.S_IFREG | (0o755 if name in SCRIPTS else 0o644)) << 16
    archive.writestr(member, data, zipfile.ZIP_DEFLATED)


@contextmanager
def _scratch() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="voicebuild-") as folder:
        yield Path(folder)


@contextmanager
def opened(voice: Path) -> Iterator[Contents]:
    """The contents of a built voice, a pack or an unzipped pack. No code in it is run."""
    if not voice.exists():
        raise InputError.at(voice, None, "there is no such voice or pack. Check the name.")
    unzipped = (voice / listing.FILE_NAME).exists() and not (voice / manifest.BUILT_FILES).exists()
    if not (unzipped or voice.is_file()):
        yield read_contents(voice, built_names(voice))
        return
    with _scratch() as folder:
        try:
            contents = read_contents(folder, (_copy_unzipped if unzipped else _unzip)(voice, folder))
        except InputError as error:
            raise InputError(str(error).replace(str(folder), str(voice))) from None
        yield contents


def _copy_unzipped(voice: Path, folder: Path) -> list[str]:
    listed = listing.parse_listing(source_in(voice, listing.FILE_NAME)(), voice / listing.FILE_NAME)
    return write_unpacked(listed, lambda name: source_in(voice, name)(), folder)


def _unzip(path: Path, folder: Path) -> list[str]:
    try:
        with zipfile.ZipFile(path) as archive:
            top, listed = _checked_listing(archive, path)
            return write_unpacked(listed, lambda name: _read(archive, top + name), folder)
    except (*_ZIP_FAULTS, OSError) as error:
        # A seek to a damaged offset is an OSError too, but a full disk is no fault of the pack.
        if isinstance(error, OSError) and error.errno != errno.EINVAL:
            raise
        message = f"this is not a whole pack of a voice ({error}). {listing.GET_IT_AGAIN}"
        raise InputError.at(path, None, message) from None


def _read(archive: zipfile.ZipFile, name: str) -> bytes:
    """Without a size, `read` would unpack up to a gigabyte of a member that lies about its own."""
    with archive.open(name) as file:
        return file.read(archive.getinfo(name).file_size)


def _checked_listing(archive: zipfile.ZipFile, path: Path) -> tuple[str, dict[str, listing.Listed]]:
    """The folder that holds the pack, and its files. Nothing is unpacked until every name and size passes."""
    _require_within_limits(archive, path)
    for member in archive.infolist():
        if fault := _fault(member):
            raise InputError.at(path, None, f"this pack is refused: {member.filename!r} {fault}.")
    sizes = [(member.filename, member.file_size) for member in archive.infolist() if not member.is_dir()]
    found = [(name, size) for name, size in sizes if name.rpartition("/")[2] == listing.FILE_NAME]
    if len(found) != 1 or found[0][1] > _MOST_LISTING_BYTES:
        message = f"this is not a pack: it has no {listing.FILE_NAME}. Make one with `voicebuild pack`."
        raise InputError.at(path, None, message)
    top = found[0][0].removesuffix(listing.FILE_NAME)
    listed = listing.parse_listing(_read(archive, found[0][0]), path)
    expected = {top + name: entry.size for name, entry in listed.items()} | dict(found)
    unlike = [name for name, size in sizes if expected.pop(name, None) != size]
    if unlike or expected:
        cause = f"{unlike[0]!r} is not as it was packed" if unlike else f"{min(expected)!r} is missing"
        raise InputError.at(path, None, f"this pack is damaged: {cause}. {listing.GET_IT_AGAIN}")
    return top, listed


def _require_within_limits(archive: zipfile.ZipFile, path: Path) -> None:
    members = archive.infolist()
    if len(members) > MOST_FILES or sum(member.file_size for member in members) > MOST_BYTES:
        limits = f"{MOST_BYTES / 1e9:g} GB and {MOST_FILES:,} files"
        raise InputError.at(path, None, f"this is too big: a pack may unpack to at most {limits}.")


def _fault(member: zipfile.ZipInfo) -> str | None:
    if not checksums.is_inner_path(member.orig_filename.removesuffix("/")):
        return "is a path that leads outside the voice"
    if stat.S_IFMT(member.external_attr >> 16) not in (0, stat.S_IFREG, stat.S_IFDIR):
        return "is a link, or not an ordinary file"
    # The other methods unpack a whole block at once, however large.
    if member.flag_bits & 1 or member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        return "is encrypted, or compressed by another method than deflate"
    return None

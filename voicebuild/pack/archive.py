"""The zip file itself. It uses only deflate, which every system's own tools can open."""

import errno
import shutil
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
from ..storage import manifest, parameters
from . import listing
from .contents import Contents, Source, packed_form, read_contents

MOST_BYTES = 2 * 10**9  # unpacked: 13 hours of recordings at 16 kHz
MOST_FILES = 100_000
_MOST_LISTING_BYTES = 300 * MOST_FILES
_NETWORK = "model/network.arrays"
_COMPACT = {manifest.FILE_NAME, parameters.FILE, _NETWORK, "lexicon", FOLDER, *SCRIPTS}
_ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, ValueError, NotImplementedError, OverflowError)


def pack_voice(voice: Path, out: Path, *, compact: bool = False) -> None:
    """The same voice always gives the same file. With `compact` it holds no recordings."""
    if out.is_dir() or not out.parent.is_dir():
        raise InputError.at(out, None, "name a file to write, in a folder that exists.")
    with opened(voice) as (described, files):
        if compact:
            files = _compact_files(files, voice)
        if out.exists() and out.stat().st_size and not zipfile.is_zipfile(out):
            raise InputError.at(out, None, "this exists and is not a zip file. Choose another name.")
        with replacing(out) as partial, zipfile.ZipFile(partial, "w") as archive:
            listed = {}
            for plain_name, source in files.items():
                name, data = packed_form(plain_name, source(), voice, described.sample_rate)
                listed[name] = listing.Listed.of(data)
                _add(archive, described.name, name, data)
            _add(archive, described.name, listing.FILE_NAME, listing.format_listing(listed))
            _require_within_limits(archive, voice)


def _compact_files(files: dict[str, Source], voice: Path) -> dict[str, Source]:
    if _NETWORK not in files:
        raise InputError.at(voice, None, "this voice has no compact engine. Build it again, without --draft.")
    return {name: source for name, source in files.items() if _COMPACT & {name, name.partition("/")[0]}}


def _add(archive: zipfile.ZipFile, folder: str, name: str, data: bytes) -> None:
    member = zipfile.ZipInfo(f"{folder}/{name}")
    member.create_system = 3  # so that the mode counts
    member.external_attr = (stat.S_IFREG | (0o755 if name in SCRIPTS else 0o644)) << 16
    archive.writestr(member, data, zipfile.ZIP_DEFLATED)


@contextmanager
def opened(voice: Path) -> Iterator[Contents]:
    """The contents of a voice's folder, or of a pack. No code in either is run."""
    if not voice.is_file():
        yield read_contents(voice)
        return
    with tempfile.TemporaryDirectory(prefix="voicebuild-") as folder:
        try:
            with zipfile.ZipFile(voice) as archive:
                _extract(archive, voice, Path(folder))
        except (*_ZIP_FAULTS, OSError) as error:
            # A seek to a damaged offset is an OSError too, but a full disk is no fault of the pack.
            if isinstance(error, OSError) and error.errno != errno.EINVAL:
                raise
            message = f"this is not a whole pack of a voice ({error}). {listing.GET_IT_AGAIN}"
            raise InputError.at(voice, None, message) from None
        try:
            yield read_contents(Path(folder))
        except InputError as error:
            raise InputError(str(error).replace(folder, str(voice))) from None


def _extract(archive: zipfile.ZipFile, path: Path, folder: Path) -> None:
    """Only the listed files, once every name and size has passed. No member is read past its stated size."""
    _require_within_limits(archive, path)
    for member in archive.infolist():
        if fault := _fault(member):
            raise InputError.at(path, None, f"this pack is refused: {member.filename!r} {fault}.")
    members = [member for member in archive.infolist() if not member.is_dir()]
    found = [member for member in members if member.filename.rpartition("/")[2] == listing.FILE_NAME]
    if len(found) != 1 or found[0].file_size > _MOST_LISTING_BYTES:
        raise InputError.at(
            path, None, "`voicebuild pack` did not make this file. Unzip it, and name the folder."
        )
    top = found[0].filename.removesuffix(listing.FILE_NAME)
    with archive.open(found[0]) as file:
        listed = listing.parse_listing(file.read(_MOST_LISTING_BYTES), path)
    sizes = {top + name: entry.size for name, entry in listed.items()} | {
        found[0].filename: found[0].file_size
    }
    for member in members:
        if sizes.pop(member.filename, None) != member.file_size:
            message = f"{member.filename!r} is not what the pack's own list says. {listing.GET_IT_AGAIN}"
            raise InputError.at(path, None, message)
    for member in members:
        copy = folder / member.filename.removeprefix(top)
        copy.parent.mkdir(parents=True, exist_ok=True)
        with archive.open(member) as source, copy.open("xb") as file:
            shutil.copyfileobj(source, file)


def _require_within_limits(archive: zipfile.ZipFile, path: Path) -> None:
    members = archive.infolist()
    if len(members) > MOST_FILES or sum(member.file_size for member in members) > MOST_BYTES:
        limits = f"{MOST_BYTES / 1e9:g} GB and {MOST_FILES:,} files"
        raise InputError.at(path, None, f"this is too big: a pack may unpack to at most {limits}.")


def _fault(member: zipfile.ZipInfo) -> str | None:
    if not listing.stays_inside(member.orig_filename.removesuffix("/")):
        return "is a path that leads outside the voice"
    if stat.S_IFMT(member.external_attr >> 16) not in (0, stat.S_IFREG, stat.S_IFDIR):
        return "is a link, or not an ordinary file"
    # The other methods unpack a whole block at once, however large.
    if member.flag_bits & 1 or member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        return "is encrypted, or compressed by another method than deflate"
    return None

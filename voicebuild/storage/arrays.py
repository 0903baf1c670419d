"""Named arrays in one file: a line of JSON, then raw little-endian data that is mapped, not read."""

import json
import math
import mmap
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from .checksums import SEAL_BYTES, check_seal, checksum, damaged, is_sealed, seal_of

Record = TypeVar("Record")

_ALIGNMENT = 64
_NUMERIC_KINDS = "biufc"
# Windows can neither delete nor move a mapped file, so there a voice in use could not be rebuilt.
_CAN_REPLACE_MAPPED_FILES = hasattr(mmap, "MAP_SHARED")


def save_arrays(path: Path, values: Mapping[str, Any]) -> None:
    """Values that are not arrays go into the JSON line."""
    arrays = {
        name: np.ascontiguousarray(value, value.dtype.newbyteorder("<")).reshape(value.shape)
        for name, value in values.items()
        if isinstance(value, np.ndarray)
    }
    layout, offset = {}, 0
    for name, array in arrays.items():
        layout[name] = (array.dtype.str, array.shape, offset)
        offset += _padded(array.nbytes)
    plain = {name: value for name, value in values.items() if name not in arrays}
    header = json.dumps({"arrays": layout, "values": plain}).encode()[1:]
    parts = [header + b" " * (-(SEAL_BYTES + len(header) + 1) % _ALIGNMENT) + b"\n"]
    parts += [array.tobytes().ljust(_padded(array.nbytes), b"\0") for array in arrays.values()]
    with path.open("wb") as file:
        file.writelines([seal_of(parts), *parts])


def load_arrays(path: Path, *, mapped: bool = True, expected: str | None = None) -> dict[str, Any]:
    """A mapped file stays open while its arrays live, so pass `mapped=False` when loading many.

    `expected` is the checksum that the file must have.
    """
    if not path.is_file():
        raise damaged(path)
    try:
        with path.open("rb") as file:
            mapped &= _CAN_REPLACE_MAPPED_FILES
            data = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) if mapped else file.read()
        check_seal(data, path)
        if expected is not None and checksum(data) != expected:
            raise damaged(path, "it is not the one that the voice was built with")
        return _parse(data)
    except (ValueError, KeyError, TypeError, AttributeError, OverflowError, RecursionError):
        raise damaged(path) from None


def _parse(data: bytes | mmap.mmap) -> dict[str, Any]:
    start = end = data.find(b"\n") + 1
    header = json.loads(data[:start])
    if set(header) != {"arrays", "values", *["crc32"] * is_sealed(data)}:
        raise ValueError("unknown fields")
    values: dict[str, Any] = {**header["values"]}
    for name, (dtype, shape, offset) in header["arrays"].items():
        if np.dtype(str(dtype)).kind not in _NUMERIC_KINDS or start + offset != end or min([0, *shape]) < 0:
            raise ValueError("impossible layout")
        values[name] = np.frombuffer(data, dtype, math.prod(shape), end).reshape(shape)
        end += _padded(values[name].nbytes)
    if end != len(data):
        raise ValueError("wrong length")
    return values


def _padded(size: int) -> int:
    return size + -size % _ALIGNMENT


def record_fields(record: Any, prefix: str = "") -> dict[str, Any]:
    """The leaves of a named tuple of arrays, plain values and further named tuples, by dotted name."""
    if not hasattr(record, "_fields"):
        return {prefix[1:]: record}
    parts = (record_fields(getattr(record, name), f"{prefix}.{name}") for name in record._fields)
    return {name: leaf for part in parts for name, leaf in part.items()}


def as_record(values: Mapping[str, Any], kind: type[Record], path: Path) -> Record:
    """The reverse of `record_fields`. A field with a default may be absent, as it is in earlier formats."""

    def field(name: str, kind: Any) -> Any:
        if not hasattr(kind, "_fields"):
            if kind is np.ndarray and not isinstance(values[name], np.ndarray):
                raise KeyError(name)
            return values[name]
        parts = {}
        for part, part_kind in kind.__annotations__.items():
            try:
                parts[part] = field(f"{name}.{part}".lstrip("."), part_kind)
            except KeyError:
                if part not in kind._field_defaults:
                    raise
        return kind(**parts)

    try:
        return field("", kind)
    except KeyError as error:
        raise damaged(path, f"it lacks {error.args[0]}") from None


def save_record(path: Path, record: Any) -> None:
    """The field names are part of the voice format: renaming one needs a migration."""
    save_arrays(path, record_fields(record))


def load_record(path: Path, kind: type[Record], *, mapped: bool = True) -> Record:
    return as_record(load_arrays(path, mapped=mapped), kind, path)

"""Named arrays in one file: a line of JSON, then raw little-endian data that is mapped, not read."""

import json
import math
import mmap
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from ..errors import InputError

Record = TypeVar("Record")

_ALIGNMENT = 64
_DAMAGED = "this file is missing or damaged. Build the voice again."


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
        offset += array.nbytes + -array.nbytes % _ALIGNMENT
    plain = {name: value for name, value in values.items() if name not in arrays}
    header = json.dumps({"arrays": layout, "values": plain}).encode()
    with path.open("wb") as file:
        file.write(header + b" " * (-(len(header) + 1) % _ALIGNMENT) + b"\n")
        for array in arrays.values():
            file.write(array.tobytes() + bytes(-array.nbytes % _ALIGNMENT))


def load_arrays(path: Path, *, mapped: bool = True) -> dict[str, Any]:
    """A mapped file stays open while its arrays live, so pass `mapped=False` when loading many."""
    try:
        with path.open("rb") as file:
            data = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) if mapped else file.read()
        start = data.find(b"\n") + 1
        header = json.loads(data[:start])
        values: dict[str, Any] = header["values"]
        for name, (dtype, shape, offset) in header["arrays"].items():
            values[name] = np.frombuffer(data, dtype, math.prod(shape), start + offset).reshape(shape)
    except (FileNotFoundError, ValueError, KeyError, TypeError):
        raise InputError.at(path, None, _DAMAGED) from None
    return values


def save_record(path: Path, record: Any) -> None:
    """Saves a named tuple of arrays, plain values and further named tuples.

    The field names are part of the voice format: renaming one needs a migration.
    """

    def flattened(prefix: str, value: Any) -> dict[str, Any]:
        if not hasattr(value, "_fields"):
            return {prefix[1:]: value}
        parts = (flattened(f"{prefix}.{name}", getattr(value, name)) for name in value._fields)
        return {name: leaf for part in parts for name, leaf in part.items()}

    save_arrays(path, flattened("", record))


def load_record(path: Path, kind: type[Record], *, mapped: bool = True) -> Record:
    values = load_arrays(path, mapped=mapped)

    def rebuilt(prefix: str, kind: Any) -> Any:
        if not hasattr(kind, "_fields"):
            return values[prefix[1:]]
        return kind(*(rebuilt(f"{prefix}.{name}", field) for name, field in kind.__annotations__.items()))

    try:
        return rebuilt("", kind)
    except KeyError:
        raise InputError.at(path, None, _DAMAGED) from None

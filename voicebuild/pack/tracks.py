"""Festival's tracks as a pack holds them: exact times, and channels rounded to a fraction of their spread.

They only steer Festival's choice and filtering of units, yet in full they would be as big as the audio.
"""

import re
from pathlib import Path

import numpy as np

from ..errors import InputError
from ..storage.packed_audio import join_bytes, split_bytes

STEPS_IN_SPREAD = 8
_HEADER = re.compile(
    rb"EST_File Track\nDataType binary\nByteOrder 01\nNumFrames ([1-9]\d{0,8})\nNumChannels (\d{1,3})\n"
    rb"EqualSpace 0\nBreaksPresent true\nEST_Header_End\n"
)
_MOST_STEPS = 2**14


def is_track(data: bytes) -> bool:
    found = _HEADER.match(data)
    return found is not None and len(data) - found.end() == 4 * int(found[1]) * (int(found[2]) + 2)


def pack(data: bytes) -> bytes:
    """The header, each channel's first value and step, then changes from frame to frame."""
    found = _HEADER.match(data)
    assert found is not None
    table = np.frombuffer(data, "<f4", offset=found.end()).reshape(int(found[1]), -1).T
    times, channels = table[0].copy().view("<i4"), table[1:]
    first = channels[:, :1]
    steps = np.maximum(channels.std(axis=1) / STEPS_IN_SPREAD, np.ptp(channels, axis=1) / _MOST_STEPS)
    levels = np.rint((channels - first) / np.where(steps, steps, 1)[:, None]).astype("<i2")
    changes = (np.diff(values, prepend=np.zeros_like(values[..., :1])) for values in (times, levels))
    return b"".join([found[0], first.tobytes(), steps.astype("<f4").tobytes(), *map(split_bytes, changes)])


def unpack(data: bytes, path: Path) -> bytes:
    found = _HEADER.match(data)
    frames, width = (int(found[1]), int(found[2]) + 1) if found else (0, 0)
    if not found or len(data) - found.end() != 8 * width + frames * (4 + 2 * width):
        raise InputError.at(path, None, "this track was changed or cut short. Unzip the voice again.")
    first, steps = np.frombuffer(data, "<f4", 2 * width, found.end()).reshape(2, width, 1)
    planes = np.frombuffer(data, np.uint8, offset=found.end() + 8 * width)
    times = join_bytes(planes[: 4 * frames].reshape(4, -1)).cumsum(dtype="<i4").view("<f4")
    levels = join_bytes(planes[4 * frames :].reshape(2, -1)).reshape(width, -1).cumsum(axis=1)
    return found[0] + np.vstack([times, first + levels * steps]).T.astype("<f4").tobytes()

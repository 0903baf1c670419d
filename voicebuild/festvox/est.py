"""Edinburgh Speech Tools tracks: pitchmarks, and the features at each."""

import numpy as np

from ..audio import FloatArray


def track_bytes(times: FloatArray, channels: FloatArray) -> bytes:
    header = (
        "EST_File Track\nDataType binary\nByteOrder 01\n"
        f"NumFrames {len(times)}\nNumChannels {channels.shape[1]}\nEqualSpace 0\nBreaksPresent true\n"
        "EST_Header_End\n"
    )
    return header.encode() + np.column_stack([times, np.ones(len(times)), channels]).astype("<f4").tobytes()


def table_bytes(rows: FloatArray) -> bytes:
    """Numbers for `track.get`. Unlike Scheme's lists, they load at once and take none of its heap."""
    header = (
        "EST_File Track\nDataType binary\nByteOrder 01\n"
        f"NumFrames {len(rows)}\nNumChannels {rows.shape[1]}\nEqualSpace 0\nEST_Header_End\n"
    )
    return header.encode() + np.column_stack([np.zeros(len(rows)), rows]).astype("<f4").tobytes()


def pitchmark_bytes(times: FloatArray) -> bytes:
    """As text, which Festvox's label editors and scripts expect of a .pm file."""
    header = (
        f"EST_File Track\nDataType ascii\nNumFrames {len(times)}\nNumChannels 0\nNumAuxChannels 0\n"
        "EqualSpace 0\nBreaksPresent true\nEST_Header_End\n"
    )
    return (header + "%.6f\t1\n" * len(times) % tuple(times.tolist())).encode()

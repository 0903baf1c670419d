"""What wagon may ask about a segment, and the measures of duration and pitch that its models learn from."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np

from ...errors import InputError
from ...phoneset import PhoneSet
from ...textfile import read_text
from ...utterance import Alignment

_PHONE_FEATURES = {
    "vc": "+ -",
    "vheight": "1 2 3",
    "vfront": "1 2 3",
    "vrnd": "+ -",
    "ctype": "s a f n l r",
    "cplace": "l a p v g",
    "cvox": "+ -",
    "cejective": "+ -",
}
_SYLLABLE = "R:SylStructure.parent"
_LEAST_DEVIATION_SECONDS = 0.005


def unit_description(phoneset: PhoneSet) -> str:
    """As in Festvox, the trees ask about duration and pitch only once `ignore` is taken off those lines."""
    prosody = ("segment_duration", "seg_pitch", "p.seg_pitch", "n.seg_pitch")
    names = f"p.name 0 {' '.join(phoneset.names)}"
    return _description(
        ["occurid cluster", names], ("p.", "n."), [f"{name} ignore float" for name in prosody]
    )


def prosody_description(phoneset: PhoneSet) -> str:
    names = [f"{side}name 0 {' '.join(phoneset.names)}" for side in ("", "p.", "n.")]
    place_in_phrase = [f"{_SYLLABLE}.syl_in float", f"{_SYLLABLE}.syl_out float"]
    return _description(["value float", *names], ("", "p.", "n."), place_in_phrase)


def _description(first: list[str], sides: Iterable[str], last: list[str]) -> str:
    """Festival gives 0 for a feature that a segment lacks."""
    fields = {f"{side}ph_{name}": values for side in sides for name, values in _PHONE_FEATURES.items()}
    fields |= {
        "long": "1",
        "seg_onsetcoda": "onset coda",
        "p.seg_onsetcoda": "onset coda",
        "n.seg_onsetcoda": "onset coda",
        "syl_initial": "1",
        "syl_final": "1",
        f"{_SYLLABLE}.stress": "1",
        f"{_SYLLABLE}.position_type": "single initial mid final",
        f"{_SYLLABLE}.syl_break": "1 2 3 4",
        f"{_SYLLABLE}.R:Syllable.p.syl_break": "1 2 3 4",
    }
    lines = [*first, *(f"{name} 0 {values}" for name, values in fields.items()), "pos_in_syl float", *last]
    return "(\n" + "".join(f"({line})\n" for line in lines) + ")\n"


def vowel_f0(pitchmarks: Path, alignment: Alignment, phoneset: PhoneSet) -> dict[int, float]:
    """In Hz, by the vowel's place among the segments. The first and last segments repeat the nearest."""
    try:
        lines = read_text(pitchmarks).partition("EST_Header_End")[2].split("\n")
        times = np.array([float(line.split()[0]) for line in lines if line.strip()])
        starts, ends = (
            np.interp(edges, times, range(len(times))) for edges in (alignment.starts, alignment.ends)
        )
    except ValueError:
        raise InputError.at(pitchmarks, None, "these are not pitchmarks in EST's text form.") from None
    hz = (ends - starts) / np.maximum(np.subtract(alignment.ends, alignment.starts), 1e-3)
    vowels = [place for place, segment in enumerate(alignment.segments) if phoneset[segment.phone].is_vowel]
    places = sorted({0, *vowels, len(hz) - 1})
    return dict(zip(places, np.interp(places, vowels or places, hz[vowels or places]).tolist(), strict=True))


def phone_durations(alignments: Iterable[Alignment]) -> dict[str, tuple[float, float]]:
    """The mean and standard deviation in seconds, for each phone that was said."""
    seconds: dict[str, list[float]] = {}
    for alignment in alignments:
        for segment, start, end in zip(alignment.segments, alignment.starts, alignment.ends, strict=True):
            seconds.setdefault(segment.phone, []).append(end - start)
    return {
        phone: (float(np.mean(values)), max(float(np.std(values)), _LEAST_DEVIATION_SECONDS))
        for phone, values in seconds.items()
    }

"""The recorded units of a voice, one for each labelled segment, and the indexes that find them."""

import zlib
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from ..audio import BoolArray, FloatArray, IntArray
from ..utterance import Segment
from .trees import Forest

FILE = "model/units.arrays"
NO_UNIT = -1
UNIT_SIZES = ("halfphone", "phone", "syllable")
DECAY_SECONDS, ONSET_SECONDS = 0.04, 0.02  # of a recorded pause, kept with the speech beside it


class Frames(NamedTuple):
    """One for each pitchmark, the recordings one after another."""

    first: IntArray  # of each recording, and the total at the end
    sample: IntArray  # within the recording
    voiced: BoolArray
    join: FloatArray  # log F0, then the first cepstra, scaled so that plain distance is the join cost


class Units(NamedTuple):
    """In recorded order, so that a unit's neighbours in speech are its neighbours here."""

    recording: IntArray
    cuts: IntArray  # [unit, 3]: its first frame, its middle frame, and the frame after its last
    hold: IntArray  # [unit, 2]: the frames that may be drawn out: a stop's closure, a pause's calm
    phones: IntArray  # [unit, 3]: its own, then those to its left and right
    long: BoolArray
    seconds: FloatArray
    log_f0: FloatArray
    voicing: FloatArray  # the share of its frames that are voiced
    spectra: FloatArray  # [unit, part, cepstrum]


class Candidates(NamedTuple):
    """Rows of units, best first, filled up with NO_UNIT."""

    units: IntArray
    costs: FloatArray  # distance from the spectrum expected in the row's context


class Stretches(NamedTuple):
    """Whole words and syllables, by the sorted checksums of their names."""

    keys: IntArray
    first_units: IntArray


class Database(NamedTuple):
    recordings: list[str]
    frames: Frames
    units: Units
    trees: Forest  # one root for each phone
    clusters: Candidates  # by leaf
    by_left: IntArray  # the best units by phone, then by the phone to its left
    by_right: IntArray
    stretches: Stretches
    pause: int  # the unit with the most typical silence

    def for_storage(self) -> "Database":
        return self._replace(units=self.units._replace(spectra=self.units.spectra.astype(np.float16)))


def named_stretches(segments: Sequence[Segment]) -> Iterator[tuple[str, int, int]]:
    """The name, start and length of each word, and then of each of its syllables."""
    sounds = [segment.phone + ":" * segment.long for segment in segments]
    for word, places in groupby(range(len(segments)), lambda place: segments[place].word):
        if word >= 0:
            span = list(places)
            yield "#" + " ".join(sounds[span[0] : span[-1] + 1]), span[0], len(span)
            for _, part in groupby(span, lambda place: segments[place].syllable):
                inner = list(part)
                yield " ".join(sounds[inner[0] : inner[-1] + 1]), inner[0], len(inner)


def stretch_key(name: str) -> int:
    return zlib.crc32(name.encode())

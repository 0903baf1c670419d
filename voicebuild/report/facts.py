"""What the build hands to its report."""

from typing import NamedTuple

from ..audio import FloatArray
from ..phoneset import PhoneSet
from ..storage.manifest import Manifest
from ..utterance import Alignment


class BuildFacts(NamedTuple):
    manifest: Manifest
    phoneset: PhoneSet
    prompts: dict[str, str]  # id to text
    alignments: dict[str, Alignment]
    left_out: dict[str, str]  # id to reason
    warnings: list[str]
    back_off: dict[str, str]  # a phone that the voice lacks, and the one it says instead
    f0_hz: FloatArray  # of the voiced frames
    pitch_range: tuple[float, float]  # that was searched
    learned: dict[str, str]  # spelling to marked spelling

    @property
    def used(self) -> dict[str, Alignment]:
        """The recordings that the voice is made of, in the order of their ids."""
        unused = {*self.left_out, *self.manifest.held_out}
        return {id: self.alignments[id] for id in sorted(self.alignments) if id not in unused}

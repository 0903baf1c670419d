"""Which phones a corpus has too few of."""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from ..phoneset import SILENCE, PhoneSet
from ..utterance import Segment

FEW = 5  # a phone with fewer examples leaves unit selection almost no choice


class PhoneCounts(NamedTuple):
    total: dict[str, int]  # every phone of the set but silence; a geminate counts once
    long: dict[str, int]  # every consonant that can be long

    @property
    def missing(self) -> list[str]:
        return [phone for phone, count in self.total.items() if count == 0]

    @property
    def rare(self) -> list[str]:
        return [phone for phone, count in self.total.items() if 0 < count < FEW]

    @property
    def never_long(self) -> list[str]:
        return [phone for phone, count in self.long.items() if count == 0 and self.total[phone]]


def count_phones(segments: Iterable[Segment], phoneset: PhoneSet) -> PhoneCounts:
    seen = Counter(segment[:2] for segment in segments)
    phones = [phone for phone in phoneset if phone.name != SILENCE]
    return PhoneCounts(
        {phone.name: seen[phone.name, False] + seen[phone.name, True] for phone in phones},
        {
            phone.name: seen[phone.name, True]
            for phone in phones
            if seen[phone.name, True] or not (phone.is_vowel or phone.place == "glottal")
        },
    )

"""Phones and their features: all that the stages after text/ know of a language."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

SILENCE = "pau"

MANNERS = ("stop", "affricate", "fricative", "nasal", "liquid", "glide", "vowel")
CONSONANT_PLACES = ("labial", "alveolar", "palatal", "velar", "glottal")
VOWEL_PLACES = ("front", "central", "back")
HEIGHTS = ("high", "mid", "low")
VOICINGS = ("voiced", "voiceless", "ejective")


class Phone(NamedTuple):
    name: str
    manner: str  # one of MANNERS, or "silence"
    place: str  # one of CONSONANT_PLACES or VOWEL_PLACES, or "-"
    voicing: str  # one of VOICINGS, or "-"
    height: str  # one of HEIGHTS for a vowel, else "-"
    rounded: bool  # a rounded vowel or a labialised consonant
    sonority: int

    @property
    def is_vowel(self) -> bool:
        return self.manner == "vowel"

    @property
    def is_voiced(self) -> bool:
        return self.voicing == "voiced"

    @property
    def has_closure(self) -> bool:
        return self.manner in ("stop", "affricate")


PAUSE = Phone(SILENCE, "silence", "-", "-", "-", False, 0)


class PhoneSet:
    """A language's phones. Silence is always there, and always first."""

    def __init__(self, phones: Iterable[Phone]) -> None:
        self._by_name = {phone.name: phone for phone in (PAUSE, *phones)}
        self.names = tuple(self._by_name)

    def __getitem__(self, name: str) -> Phone:
        return self._by_name[name]

    def __contains__(self, name: object) -> bool:
        return name in self._by_name

    def __iter__(self) -> Iterator[Phone]:
        return iter(self._by_name.values())

    def __len__(self) -> int:
        return len(self._by_name)

    def nearest(self, name: str, among: Iterable[str]) -> str:
        """The phone of `among` that best stands in for `name`; never silence for speech."""
        return min(among, key=lambda other: (_distance(self[name], self[other]), other))

    def classes(self) -> dict[str, tuple[str, ...]]:
        """Natural classes, for the questions of decision trees."""
        members: dict[str, list[str]] = {}
        for phone in self:
            kind = "vowel" if phone.is_vowel else "consonant"
            labels = [phone.manner]
            if phone != PAUSE:
                labels += [kind, phone.place, f"{phone.voicing} {kind}", f"{phone.voicing} {phone.manner}"]
                labels += [f"{phone.place} {phone.manner}", phone.voicing]
                labels += ["sonorant" if MANNERS.index(phone.manner) > 2 else "obstruent"]
                labels += [phone.height] * phone.is_vowel + ["rounded"] * phone.rounded
                labels += ["closure"] * phone.has_closure
            for label in dict.fromkeys(labels):
                members.setdefault(label, []).append(phone.name)
        distinct = {tuple(names): label for label, names in reversed(members.items())}
        return {label: names for names, label in reversed(distinct.items())}


def _distance(a: Phone, b: Phone) -> float:
    if a == b:
        return 0.0
    if PAUSE in (a, b):
        return 1000.0
    if a.is_vowel != b.is_vowel:
        return 100.0 + abs(a.sonority - b.sonority)

    def steps(scale: tuple[str, ...], first: str, second: str) -> int:
        return abs(scale.index(first) - scale.index(second)) if first in scale and second in scale else 0

    return (
        1.8 * steps(MANNERS, a.manner, b.manner)
        + 1.6 * steps(CONSONANT_PLACES + VOWEL_PLACES, a.place, b.place)
        + 3.0 * ("glottal" in (a.place, b.place) and a.place != b.place and "stop" in (a.manner, b.manner))
        - 0.1 * (a.name[0] == b.name[0])  # where features tie, phone sets name kin alike
        + 1.2 * steps(HEIGHTS, a.height, b.height)
        + 0.8 * (a.voicing != b.voicing)
        + 0.3 * (a.is_voiced != b.is_voiced)
        + 0.5 * (a.rounded != b.rounded)
    )

"""Which system says what in one sitting.

`turn` counts the earlier sittings of the test. It rotates the material among the systems, so that
over several listeners none is favoured by easy items.
"""

from collections.abc import Sequence
from typing import NamedTuple, TypeVar

from .anchors import Anchor
from .material import Item

NATURAL = "natural"
_OPINION_TRIALS = 24  # about five minutes
_MOST_ROUNDS = 6

Element = TypeVar("Element")


class System(NamedTuple):
    voice: str
    engine: str


class Trial(NamedTuple):
    system: System
    text: str
    recording: Anchor | None = None
    choices: tuple[Item, ...] = ()


def opinion_on_held_out(systems: Sequence[System], held_out: Sequence[Anchor], turn: int) -> list[Trial]:
    """Every system, and the speaker, says the same sentences."""
    rounds = min(_rounds(systems), len(held_out))
    trials = []
    for anchor in _cycle(held_out, turn * rounds, rounds):
        trials += [_natural(anchor), *(Trial(system, anchor.text) for system in systems)]
    return trials


def opinion_on_new_text(
    systems: Sequence[System], items: Sequence[Item], anchors: Sequence[Anchor], turn: int
) -> list[Trial]:
    """Sentences are shared out, since a recording would stand out as the only one not repeated."""
    rounds = max(1, min(_rounds(systems), len(items) // len(systems)))
    chosen = _cycle(items, turn, rounds * len(systems)) if items else []
    trials = [Trial(systems[place % len(systems)], item.text) for place, item in enumerate(chosen)]
    spread = anchors[:: max(1, len(anchors) // (rounds * _MOST_ROUNDS))]
    return trials + [_natural(anchor) for anchor in _cycle(spread, turn * rounds, min(rounds, len(spread)))]


def words(
    systems: Sequence[System], items: Sequence[Item], anchors: Sequence[Anchor], turn: int
) -> list[Trial]:
    """Each word once: a second hearing would be helped by the first."""
    recorded = {anchor.text: anchor for anchor in anchors}
    trials = []
    for place, item in enumerate(items):
        options = [Trial(system, item.text) for system in systems]
        options += [_natural(recorded[item.text])] if item.text in recorded else []
        trials.append(options[(place + turn) % len(options)])
    return trials


def pairs(
    systems: Sequence[System], items: Sequence[Item], anchors: Sequence[Anchor], turn: int
) -> list[Trial]:
    """A system says both words of a pair, so always answering "long" scores a half.

    Two systems say each pair, so that one answer does not give away the next.
    """
    recorded = {anchor.text: anchor for anchor in anchors}
    trials = []
    for place, pair in enumerate(zip(items[::2], items[1::2], strict=True)):
        options = [[Trial(system, item.text) for item in pair] for system in systems]
        if all(item.text in recorded for item in pair):
            options.append([_natural(recorded[item.text]) for item in pair])
        for both in _cycle(options, 2 * place + turn, min(2, len(options))):
            trials += [trial._replace(choices=pair) for trial in both]
    return trials


def _rounds(systems: Sequence[System]) -> int:
    return max(2, min(_MOST_ROUNDS, _OPINION_TRIALS // (len(systems) + 1)))


def _cycle(elements: Sequence[Element], start: int, count: int) -> list[Element]:
    return [elements[(start + step) % len(elements)] for step in range(count)]


def _natural(anchor: Anchor) -> Trial:
    return Trial(System(anchor.speaker, NATURAL), anchor.text, anchor)

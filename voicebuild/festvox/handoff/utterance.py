"""Festival's utterance file, written from a recording's labels."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ...utterance import Alignment, Boundary
from ..scheme import to_scheme

_HEADER = "EST_File utterance\nDataType ascii\nversion 2\nEST_Header_End"


class _Node(NamedTuple):
    item: int
    daughters: Sequence["_Node"] = ()


def format_utterance(id: str, text: str, alignment: Alignment, f0_hz: Mapping[int, float]) -> str:
    """With a phrase break wherever the speaker paused, and a target in each segment that `f0_hz` numbers."""
    items: list[str] = []

    def add(**features: object) -> int:
        number = len(items) + 1
        fields = "".join(f" {name} {to_scheme(value)} ;" for name, value in features.items())
        items.append(f"{number} id _{number} ;{fields}")
        return number

    segments: list[_Node] = []
    syllables_of: dict[int, dict[int, list[_Node]]] = {}
    before_pause, earlier_word = set(), -1
    for segment, end in zip(alignment.segments, alignment.ends, strict=True):
        segments.append(_Node(add(name=segment.phone, end=float(end), long=int(segment.long))))
        if segment.word < 0:
            before_pause.add(earlier_word)
        else:
            syllables_of.setdefault(segment.word, {}).setdefault(segment.syllable, []).append(segments[-1])
        earlier_word = segment.word

    tokens, structure = [], []
    phrases: list[_Node] = []
    phrase: list[_Node] = []
    for index, parts in syllables_of.items():
        word = alignment.words[index]
        if word.boundary >= Boundary.SENTENCE or index == max(syllables_of):
            pbreak = "BB"
        else:
            pbreak = "B" if index in before_pause else "NB"
        item = add(name=word.text, pbreak=pbreak, boundary=int(word.boundary))
        syllables = [
            _Node(add(name="syl", stress=int(word.syllables[place].stressed)), daughters)
            for place, daughters in parts.items()
        ]
        structure.append(_Node(item, syllables))
        tokens.append(_Node(add(name=word.text, whitespace=" ", prepunctuation=""), [_Node(item)]))
        phrase.append(_Node(item))
        if pbreak != "NB":
            phrases.append(_Node(add(name=pbreak), phrase))
            phrase = []

    middles = [(start + end) / 2 for start, end in zip(alignment.starts, alignment.ends, strict=True)]
    targets = [
        _Node(segments[place].item, [_Node(add(name="target", pos=float(middles[place]), f0=hz))])
        for place, hz in f0_hz.items()
    ]
    relations = {
        "Token": tokens,
        "Word": [_Node(word.item) for word in structure],
        "Phrase": phrases,
        "Syllable": [_Node(syllable.item) for word in structure for syllable in word.daughters],
        "Segment": segments,
        "SylStructure": structure,
        "Target": targets,
    }
    iform = to_scheme(to_scheme(text))
    lines = [_HEADER, f"Features max_id {len(items)} ; type Text ; iform {iform} ; fileid {to_scheme(id)} ;"]
    lines += ["Stream_Items", *items, "End_of_Stream_Items", "Relations"]
    for name, nodes in relations.items():
        lines += [f"Relation {name} ; ()", *_links(nodes), "End_of_Relation"]
    return "\n".join([*lines, "End_of_Relations", "End_of_Utterance", ""])


def _links(roots: Sequence[_Node]) -> list[str]:
    """A line for each node: its number, item, up, down, next and previous. Only first daughters link up."""
    rows: list[list[int]] = []

    def link(nodes: Sequence[_Node], up: int) -> int:
        first = len(rows) + 1
        last = first + len(nodes) - 1
        for number, node in enumerate(nodes, first):
            following, earlier = (number + 1) * (number < last), (number - 1) * (number > first)
            rows.append([number, node.item, up * (number == first), 0, following, earlier])
        for number, node in enumerate(nodes, first):
            if node.daughters:
                rows[number - 1][3] = link(node.daughters, number)
        return first

    link(roots, 0)
    return [" ".join(map(str, row)) for row in rows]

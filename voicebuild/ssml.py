"""Takes SSML apart into plain text and what happens at places in it, so that markup never changes a reading.

`parse` accepts anything, because a screen reader's message must be spoken however it is formed.
"""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from .errors import InputError
from .text.normalize import Span

LONGEST_BREAK_SECONDS = 60.0
LONGEST_DOCUMENT = 2**24  # characters

_MARKUP = re.compile(
    r'<mark name="(?P<mark>[^"<&]*)"/>'  # most tags are of just this form
    r"""|<(?P<closing>/?)(?P<tag>[A-Za-z][\w:.-]*)(?=[\s/>])(?P<rest>(?:[^<>"']|"[^"<]*"|'[^'<]*')*)>"""
    r"|<!\[CDATA\[(?P<verbatim>(?:(?!<!\[CDATA\[).)*?)\]\]>"
    r"|<!--(?:(?!<!--).)*?-->|<\?xml[^<>]*>|<!DOCTYPE[^<>]*>",
    re.DOTALL,
)
_ATTRIBUTE = re.compile(r"""(?<![\w:-])([\w:-]+)\s*=\s*(?:"([^"]*)"|'([^']*)')""")
_ENTITY = re.compile(r"&(?:(amp|lt|gt|quot|apos)|#([0-9]{1,7})|#[xX]([0-9a-fA-F]{1,6}));")
_ENTITIES = {"amp": "&", "lt": "<", "gt": ">", "quot": '"', "apos": "'"}
_AMOUNT = re.compile(r"([+-]?)([0-9]{1,9}(?:\.[0-9]*)?|\.[0-9]+)\s*(%|st|hz|db|ms|s|)")

_UNSPOKEN = {"desc", "metadata"}
_ELEMENTS = {"speak", "mark", "break", "prosody", "say-as", "sub", "p", "s", "emphasis", "voice", "lang"}
_BREAK_SECONDS = {"none": 0, "x-weak": 0.1, "weak": 0.2, "medium": 0.4, "strong": 0.7, "x-strong": 1.2}
_LEVELS = {
    "rate": {"x-slow": 0.5, "slow": 0.75, "fast": 1.5, "x-fast": 2.0},
    "pitch": {"x-low": 0.7, "low": 0.85, "high": 1.2, "x-high": 1.4},
    "volume": {"silent": 0.0, "x-soft": 0.25, "soft": 0.5, "loud": 1.5, "x-loud": 2.0},
}


class Mark(NamedTuple):
    name: str


class Break(NamedTuple):
    seconds: float


class Tone(NamedTuple):
    """A short beep. No markup makes one, but a screen reader's settings may."""

    hertz: float


class Prosody(NamedTuple):
    """From here on: factors on the listener's own settings."""

    rate: float = 1.0
    pitch: float = 1.0
    volume: float = 1.0
    hertz: float = 0.0  # added to the speaker's usual pitch; with a `pitch` of 0, the pitch itself


Cue = Mark | Break | Tone | Prosody


class Script(NamedTuple):
    text: str
    cues: Sequence[tuple[int, Cue]] = ()  # in order, each with its offset in the text
    spans: Sequence[Span] = ()


class _Open(NamedTuple):
    tag: str
    start: int
    prosody: Prosody  # outside it
    kind: str = ""
    unspoken: bool = False


def parse(markup: str, *, document: bool = False) -> Script:
    """Outside a document or <speak>, only SSML's own elements count as markup."""
    parser, at = _Parser(), 0
    for found in _MARKUP.finditer(markup):
        parser.add(_unescaped(markup[at : found.start()]))
        at = found.end()
        if found["mark"] is not None:
            parser.cue(Mark(found["mark"]))
        elif not found["tag"]:
            parser.add(found["verbatim"] or "")
        elif (tag := found["tag"].lower()) not in _ELEMENTS and not (document or parser.depths.get("speak")):
            parser.add(found[0])
        else:
            if not found["closing"]:
                attributes = _ATTRIBUTE.findall(found["rest"])
                parser.open(tag, {name.lower(): _unescaped(one + other) for name, one, other in attributes})
            if found["closing"] or found["rest"].endswith("/") or tag in ("mark", "break"):
                parser.close(tag)
    parser.add(_unescaped(markup[at:]))
    while parser.stack:
        parser.close(parser.stack[-1].tag)
    return Script("".join(parser.parts), parser.cues, parser.spans)


def read_document(text: str | Iterable[str]) -> Script:
    """From a string or its lines, which must be well-formed XML. A fragment without <speak> will do."""
    from xml.parsers import expat

    lines, size = [], 0
    for line in [text] if isinstance(text, str) else text:
        if (size := size + len(line) + 1) > LONGEST_DOCUMENT:
            raise InputError(f"The SSML has more than {LONGEST_DOCUMENT:,} characters. Split it.")
        lines.append(line.removesuffix("\n"))
    markup = "\n".join(lines)
    prologue = re.match(r"(?:\s*(?:<\?xml[^<>]*>|<!DOCTYPE[^<>]*>))*", markup)
    assert prologue is not None
    # Inside an element no entity can be declared, so none can be fetched or multiplied.
    wrapped = "<speak>" + "\n" * prologue[0].count("\n") + markup[prologue.end() :] + "</speak>"
    try:
        expat.ParserCreate("utf-8").Parse(wrapped.encode(errors="replace"), True)
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        remedy = "Close each element, and write & as &amp; and < as &lt;."
        raise InputError(f"Line {error.lineno} of the SSML is faulty: {cause}. {remedy}") from None
    return parse(markup, document=True)


class _Parser:
    def __init__(self) -> None:
        self.parts: list[str] = []
        self.cues: list[tuple[int, Cue]] = []
        self.spans: list[Span] = []
        self.stack: list[_Open] = []
        self.depths: dict[str, int] = {}
        self._length, self._prosody, self._unspoken = 0, Prosody(), 0

    def add(self, text: str) -> None:
        if not self._unspoken:
            self.parts.append(text)
            self._length += len(text)

    def cue(self, cue: Cue) -> None:
        self.cues.append((self._length, cue))

    def open(self, tag: str, attributes: dict[str, str]) -> None:
        element = _Open(tag, self._length, self._prosody, unspoken=tag in _UNSPOKEN)
        if tag == "mark" and "name" in attributes:
            self.cue(Mark(attributes["name"]))
        elif tag == "break":
            self.cue(Break(_break_seconds(attributes)))
            self.add(" ")
        elif tag == "prosody":
            self._change(_prosody(attributes, self._prosody))
        elif tag == "say-as" and not self.depths.get(tag):
            element = element._replace(kind=_kind(attributes))
        elif tag == "sub" and "alias" in attributes:
            self.add(attributes["alias"])
            element = element._replace(unspoken=True)
        elif tag in ("p", "s"):
            self.add("\n\n")
        self.stack.append(element)
        self.depths[tag] = self.depths.get(tag, 0) + 1
        self._unspoken += element.unspoken

    def close(self, tag: str) -> None:
        """Also closes what was left open inside it."""
        while self.depths.get(tag):
            element = self.stack.pop()
            self.depths[element.tag] -= 1
            self._unspoken -= element.unspoken
            self._change(element.prosody)
            if element.kind and element.start < self._length:
                self.spans.append(Span(element.start, self._length, element.kind))
            if element.tag in ("p", "s"):
                self.add("\n\n")
            if element.tag == tag:
                return

    def _change(self, prosody: Prosody) -> None:
        if prosody != self._prosody:
            self._prosody = prosody
            self.cue(prosody)


def _unescaped(text: str) -> str:
    def character(found: re.Match[str]) -> str:
        if found[1]:
            return _ENTITIES[found[1]]
        code = int(found[2]) if found[2] else int(found[3], 16)
        return chr(code) if 0 < code < 0xD800 or 0xE000 <= code < 0x110000 else "\ufffd"

    return _ENTITY.sub(character, text) if "&" in text else text


def _kind(attributes: dict[str, str]) -> str:
    """Older writers put the kind of number in `format`."""
    kind, detail = (attributes.get(name, "").strip().lower() for name in ("interpret-as", "format"))
    return detail if kind == "number" and detail in ("ordinal", "digits", "telephone") else kind


def _break_seconds(attributes: dict[str, str]) -> float:
    time = _AMOUNT.fullmatch(attributes.get("time", "").strip().lower())
    if time and time[1] != "-" and time[3] in ("s", "ms", ""):
        return min(float(time[2]) / (1 if time[3] == "s" else 1000), LONGEST_BREAK_SECONDS)
    return _BREAK_SECONDS.get(attributes.get("strength", ""), _BREAK_SECONDS["medium"])


def _prosody(attributes: dict[str, str], outer: Prosody) -> Prosody:
    """A value that cannot be read changes nothing."""
    inner = outer
    for name, levels in _LEVELS.items():
        value = attributes.get(name, "").strip().lower()
        if value in (*levels, "medium", "default"):
            inner = inner._replace(
                **{name: levels.get(value, 1.0)}, **({"hertz": 0} if name == "pitch" else {})
            )
        elif amount := _AMOUNT.fullmatch(value):
            inner = _changed(inner, name, float(amount[1] + amount[2]), amount[3], relative=bool(amount[1]))
    return inner


def _changed(prosody: Prosody, name: str, number: float, unit: str, relative: bool) -> Prosody:
    if (name, unit) == ("pitch", "hz"):
        if relative:
            return prosody._replace(hertz=prosody.hertz + number)
        return prosody._replace(pitch=0.0, hertz=number)
    number = max(-1000, min(number, 1000))
    if unit == "%" or (name, unit) == ("volume", ""):  # SSML 1.0 has volumes from 0 to 100
        factor = relative + number / 100
    elif (name, unit) == ("rate", ""):
        factor = relative + number
    elif (name, unit) == ("pitch", "st"):
        factor = 2 ** (number / 12)
    elif (name, unit) == ("volume", "db"):
        factor = 10 ** (number / 20)
    else:
        return prosody
    factor = max(0.0, factor)
    if name == "pitch":
        prosody = prosody._replace(hertz=min(prosody.hertz * factor, 1e6))
    return prosody._replace(**{name: min(getattr(prosody, name) * factor, 1e6)})

"""What a built voice shows about the recordings, and so what to record next."""

import json
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from ..corpus.audio_files import list_recordings
from ..errors import InputError
from ..prompt_design.selection import most_useful_first
from .listening.anchors import training_texts
from .takes import Cue
from .voices import Shelf, StudioVoice, kit_front_end
from .workspace import Workspace

# The build gives its reasons in English sentences. These words tell the kinds apart.
_UNRECORDED = "is missing"
_REASONS = {"does not match its text": "left_out.misread", "speaker": "left_out.other_voice"}


class Report(NamedTuple):
    recordings: int
    seconds: float
    left_out: dict[str, str]  # the reason for each id
    written: float


def read_report(voice: Path) -> Report | None:
    """None for a copy of a voice that lacks its report."""
    path = voice / "report.json"
    with suppress(OSError, ValueError, KeyError, TypeError, AttributeError):
        fields = json.loads(path.read_bytes())
        reasons = {id: str(reason) for id, reason in fields["left_out"].items()}
        return Report(int(fields["recordings"]), float(fields["seconds"]), reasons, path.stat().st_mtime)
    return None


def latest_voice(shelf: Shelf, cues: Sequence[Cue]) -> tuple[StudioVoice, Report] | None:
    """The newest that was built from real recordings of these prompts, by the button or in a terminal."""
    wanted = {(cue.id, cue.text) for cue in cues}
    found = []
    with suppress(InputError):  # a damaged voice must not keep anyone from recording
        for voice in shelf.voices():
            if not voice.manifest.stand_in and (report := read_report(voice.path)):
                texts = training_texts(voice)
                if 2 * len(wanted & texts.items()) > len(texts):
                    found.append((voice, report))
    return max(found, key=lambda pair: pair[1].written, default=None)


def takes_left_out(workspace: Workspace, report: Report) -> dict[str, str]:
    """The key of a message for each take that the build left out, unless it was recorded again since."""
    recordings = list_recordings(workspace.wav)
    return {
        id: next((key for words, key in _REASONS.items() if words in reason), "left_out.other")
        for id, reason in report.left_out.items()
        if _UNRECORDED not in reason
        and any(path.stat().st_mtime <= report.written for path in recordings.get(id.casefold(), [])[:1])
    }


def in_order_of_need(cues: Sequence[Cue], states: Sequence[str], voice: StudioVoice) -> list[int]:
    """The takes that were left out, the new prompts that add most for their length, and then the rest."""
    front_end = kit_front_end()
    again = [place for place, state in enumerate(states) if state == "left_out"]
    had = {*training_texts(voice).values()}
    had |= {cue.text for cue, state in zip(cues, states, strict=True) if state != "new"}
    new = {
        place: words
        for place, cue in enumerate(cues)
        if states[place] == "new"
        and not front_end.unknown_letters(cue.text)
        and (words := front_end.words(cue.text))
    }
    recorded = [words for text in sorted(had) if (words := front_end.words(text))]
    places = list(new)
    ranked = [places[index] for index in most_useful_first(list(new.values()), front_end.phoneset, recorded)]
    return list(dict.fromkeys([*again, *ranked, *range(len(cues))]))

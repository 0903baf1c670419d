"""What to record or correct next, the most useful first. Commands are written between backticks."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

# The published Festvox voice for Amharic had 40 minutes and this many diphones.
REFERENCE_DIPHONES = 801
GOOD_MINUTES = 60
_MOST_NAMED = 8
_TOP_UP = "`voicebuild prompts select TEXT --top-up PROMPTS` chooses sentences that fill the gaps."


def next_steps(summary: Mapping[str, Any]) -> list[str]:
    steps = [*_recordings(summary), *_coverage(summary)]
    if not summary["stand_in"]:
        steps += _corrections(summary)
    return [*steps, "Have native speakers rate the voice: `voicebuild studio` runs a blind listening test."]


def _recordings(summary: Mapping[str, Any]) -> Iterator[str]:
    if summary["stand_in"]:
        yield (
            "Record a real speaker: `voicebuild studio` shows the prompts and saves the takes. "
            "Then build again, and the stand-in recordings are no longer used."
        )
    if left_out := list(summary["left_out"]):
        verb = "Correct the text of" if summary["stand_in"] else "Record, or correct the text of,"
        yield f"{verb} the {_counted(len(left_out), 'prompt')} left out: {_some(left_out)}."


def _coverage(summary: Mapping[str, Any]) -> Iterator[str]:
    coverage = summary["coverage"]
    wanted = []
    if coverage["missing"]:
        wanted.append(f"the missing phones ({', '.join(coverage['missing'])})")
    if coverage["rare"]:
        wanted.append(f"the rare phones ({', '.join(coverage['rare'])})")
    if coverage["never_long"]:
        wanted.append(f"the consonants that never occur long ({', '.join(coverage['never_long'])})")
    if coverage["diphones"] < REFERENCE_DIPHONES:
        wanted.append(f"new diphones (there are {coverage['diphones']}; aim for over {REFERENCE_DIPHONES})")
    if wanted:
        yield f"Record sentences with {'; '.join(wanted)}. {_TOP_UP}"
    minutes = summary["seconds"] / 60
    if minutes < 0.9 * GOOD_MINUTES and not summary["stand_in"]:
        yield (
            f"Record more, with the same speaker, microphone and room. There are {minutes:.1f} minutes, "
            "and about an hour gives the voice enough units to choose from."
        )


def _corrections(summary: Mapping[str, Any]) -> Iterator[str]:
    if suspects := [entry["id"] for entry in summary["doubtful"] if entry["untrusted_segments"]]:
        yield (
            f"Listen to {_some(suspects)}. Where the speaker said something else, correct the prompt. "
            "Where the labels are wrong, correct a copy of them and build with `--labels DIR`."
        )
    if summary["learned"]:
        yield (
            f"Review the {_counted(len(summary['learned']), 'pronunciation')} learned from the speaker. "
            "An entry in your own lexicon (`--lexicon DIR`) overrides a wrong one."
        )


def _counted(count: int, noun: str) -> str:
    return noun if count == 1 else f"{count} {noun}s"


def _some(ids: Sequence[str]) -> str:
    more = f" and {len(ids) - _MOST_NAMED} more" if len(ids) > _MOST_NAMED else ""
    return ", ".join(ids[:_MOST_NAMED]) + more

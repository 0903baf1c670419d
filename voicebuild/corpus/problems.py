"""Finds every problem of a corpus that shows before alignment, in one pass."""

import hashlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from statistics import median, median_low
from typing import TYPE_CHECKING, NamedTuple

from ..errors import Problem
from ..parallel import parallel_map
from ..phoneset import PhoneSet
from ..utterance import Utterance, spoken_segments
from .contents import Corpus
from .examination import examine
from .other_voices import Sound, voice_faults
from .phone_counts import count_phones
from .prompts import Prompt
from .quality import Fault, judged_together
from .survey import survey_corpus
from .voiceprints import band_levels

if TYPE_CHECKING:
    from ..text import FrontEnd

_FULL_BAND_HZ = 16000
_FEWEST_TO_COMPARE = 8
_ODD_PACE = 1.7  # times faster or slower than the speaker's usual
_FEWEST_PHONES_FOR_PACE = 15


class CorpusCheck(NamedTuple):
    errors: list[Problem]  # each costs the build a prompt
    warnings: list[Problem]
    prompts: int
    usable: int
    seconds: float  # of the usable recordings


class _Take(NamedTuple):
    faults: list[Fault]
    seconds: float = 0.0
    speech_seconds: float = 0.0
    rate: int = 0
    digest: bytes = b""
    sound: Sound | None = None


def check_corpus(
    corpus: Corpus,
    front_end: "FrontEnd | None",
    jobs: int = 1,
    advance: Callable[[float], None] | None = None,
) -> CorpusCheck:
    """Without recordings only the text is checked; without a front end the prompts are phone strings."""
    found = survey_corpus(corpus, front_end)
    errors = [*corpus.problems, *found.unpronounced.values(), *corpus.missing.values()]
    warnings = list(corpus.warnings)
    words = {prompt: found.words[prompt.id] for prompt in corpus.prompts if prompt.id in found.words}
    files = {
        prompt: corpus.recordings[prompt.id] for prompt in corpus.prompts if prompt.id in corpus.recordings
    }
    examined = parallel_map(lambda prompt: _examine(files[prompt], prompt), list(files), jobs, advance)
    faults = judged_together([take.faults for take in examined])
    sounds = {
        place: take.sound
        for place, (prompt, take) in enumerate(zip(files, examined, strict=True))
        if take.sound and prompt in words and not any(fault.spoils for fault in faults[place])
    }
    for place, fault in voice_faults(sounds, corpus).items():
        faults[place].append(fault)
    usable = {}
    for prompt, take, judged in zip(files, examined, faults, strict=True):
        for fault in judged:
            (errors if fault.spoils else warnings).append(prompt.problem(f"{files[prompt]}: {fault.message}"))
        if prompt in words and not any(fault.spoils for fault in judged):
            usable[prompt] = take
    warnings += [
        prompt.problem(f"{files[prompt]}: {message}") for prompt, message in _oddities(usable, words)
    ]
    said = [words[prompt] for prompt in (usable if corpus.folder else words)]
    if front_end and said:
        warnings += [Problem(corpus.path, None, gap) for gap in _gaps(said, front_end.phoneset)]
    seconds = sum(take.seconds for take in usable.values())
    return CorpusCheck(_in_order(errors), _in_order(warnings), len(corpus.prompts), len(said), seconds)


def _examine(path: Path, prompt: Prompt) -> _Take:
    faults, audio, levels = examine(path, prompt.span)
    if audio is None or levels is None:
        return _Take(faults)
    speech_seconds = audio.seconds * float(levels.is_speech.mean())
    digest = hashlib.sha256(audio.samples.data).digest()
    return _Take(
        faults, audio.seconds, speech_seconds, audio.rate, digest, Sound(band_levels(audio), prompt.text)
    )


def _oddities(
    takes: Mapping[Prompt, _Take], words: Mapping[Prompt, Utterance]
) -> Iterator[tuple[Prompt, str]]:
    """What shows only beside the other recordings."""
    if not takes:
        return
    usual_rate = median_low(take.rate for take in takes.values())
    phones = {prompt: sum(len(word.phones) for word in words[prompt]) for prompt in takes}
    paces = {
        prompt: take.speech_seconds / phones[prompt]
        for prompt, take in takes.items()
        if phones[prompt] >= _FEWEST_PHONES_FOR_PACE
    }
    usual_pace = median(paces.values()) if len(paces) >= _FEWEST_TO_COMPARE else None
    first_with: dict[bytes, Prompt] = {}
    for prompt, take in takes.items():
        if (first := first_with.setdefault(take.digest, prompt)) != prompt:
            yield (
                prompt,
                f"this is the same audio as {first.id}. Check that neither was saved over the other.",
            )
        if take.rate < min(usual_rate, _FULL_BAND_HZ):
            advice = "so it will sound muffled beside them. Record it again."
            yield (
                prompt,
                f"the sample rate is {take.rate} Hz and most recordings have {usual_rate} Hz, {advice}",
            )
        if usual_pace and prompt in paces and not 1 / _ODD_PACE < paces[prompt] / usual_pace < _ODD_PACE:
            lengths = f"{take.speech_seconds:.1f} s of speech for {usual_pace * phones[prompt]:.1f} s of text"
            yield prompt, f"there is {lengths}. Check that it says the whole prompt and nothing else."


def _gaps(utterances: Sequence[Utterance], phoneset: PhoneSet) -> Iterator[str]:
    segments = (segment for words in utterances for segment in spoken_segments(words, phoneset))
    counts = count_phones(segments, phoneset)
    advice = "Add sentences that have them: `voicebuild prompts select --top-up` finds some."
    if counts.missing:
        yield f"missing phones, for which similar ones will be said: {', '.join(counts.missing)}. {advice}"
    if counts.rare:
        listed = ", ".join(f"{phone} ({counts.total[phone]})" for phone in counts.rare)
        yield f"rare phones, with their counts: {listed}. {advice}"


def _in_order(problems: Sequence[Problem]) -> list[Problem]:
    return sorted(problems, key=lambda problem: (problem.line is None, str(problem.path), problem.line or 0))

"""Pairs each prompt with its recording and its words, without reading any samples."""

import unicodedata
from collections.abc import Mapping, Sequence
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from ..errors import Problem
from ..phoneset import SILENCE
from ..utterance import Boundary, Syllable, Utterance, Word
from .audio_files import audio_folder_in, list_recordings
from .ids import id_of
from .prompts import Prompt, read_prompts

if TYPE_CHECKING:
    from ..text import FrontEnd

LONGEST_PROMPT = 1000  # characters of text, or phones


class Entry(NamedTuple):
    prompt: Prompt
    audio: Path
    words: Utterance


class Survey(NamedTuple):
    entries: list[Entry]
    left_out: dict[str, Problem]
    problems: list[Problem]  # lines with no usable id
    warnings: list[Problem]
    unrecorded: set[str]  # those left out only for want of a recording


def survey(prompts_path: Path, wav: Path, front_end: "FrontEnd | None") -> Survey:
    """Without a front end, each prompt is a string of phones."""
    prompts, problems = read_prompts(prompts_path)
    wav = audio_folder_in(wav)
    recordings = list_recordings(wav)
    result = Survey([], {}, problems, [], set())
    for prompt in prompts:
        words = words_of(prompt, front_end)
        audio = recording_of(prompt, recordings, wav, result.warnings)
        if isinstance(words, Problem):
            result.left_out[prompt.id] = words
        elif isinstance(audio, Problem):
            result.left_out[prompt.id] = audio
            result.unrecorded.add(prompt.id)
        else:
            result.entries.append(Entry(prompt, audio, words))
    result.warnings.extend(unused_recordings(prompts, recordings, wav))
    return result


def words_of(prompt: Prompt, front_end: "FrontEnd | None") -> Utterance | Problem:
    """What the prompt says, or why it cannot be used."""
    length, unit = (len(prompt.text), "characters") if front_end else (len(prompt.text.split()), "phones")
    if length > LONGEST_PROMPT:
        return prompt.problem(
            f"the prompt {prompt.id} has {length:,} {unit}, and the limit is {LONGEST_PROMPT:,}. "
            "Split it and its recording into sentences."
        )
    if front_end is None:
        words = _phone_runs(prompt.text)
    elif prompt.text.count("?") > length / 2:
        return prompt.problem(
            f"the text of {prompt.id} has turned into question marks, as fidel does when it is saved in a "
            "legacy encoding. Go back to the original, and save it as UTF-8."
        )
    elif unknown := list(dict.fromkeys(front_end.unknown_letters(prompt.text))):
        named = ", ".join(map(_named, unknown[:5])) + (", ..." if unknown[5:] else "")
        return prompt.problem(
            f"the prompt {prompt.id} cannot be pronounced: there is no reading for {named}. "
            "Write what was said in fidel."
        )
    else:
        # Punctuation alone would be read by its name.
        words = front_end.words(prompt.text) if any(map(str.isalnum, prompt.text)) else ()
    return words or prompt.problem(f"the prompt {prompt.id} has no words. Write what was said.")


def _named(letters: str) -> str:
    codes = " ".join(f"U+{ord(letter):04X}" for letter in letters)
    return codes if unicodedata.category(letters[0])[0] in "CZ" else f"{letters} ({codes})"


def _phone_runs(text: str) -> Utterance:
    """Each stretch between pauses as one word."""
    runs = [tuple(run) for is_pause, run in groupby(text.split(), SILENCE.__eq__) if not is_pause]
    return tuple(Word(" ".join(run), (Syllable(run, False),), boundary=Boundary.PHRASE) for run in runs)


def recording_of(
    prompt: Prompt, recordings: Mapping[str, list[Path]], wav: Path, warnings: list[Problem]
) -> Path | Problem:
    files = recordings.get(prompt.id.casefold())
    if not files:
        return prompt.problem(
            f"the recording of {prompt.id} is missing: there is no {prompt.id}.wav in {wav.name or wav}/. "
            "Record it, or remove the prompt."
        )
    chosen = min(files, key=lambda path: id_of(path.name) != prompt.id)
    if others := ", ".join(path.name for path in files if path != chosen):
        message = f"{prompt.id} has several recordings: {chosen.name} is used, not {others}. Keep only one."
        warnings.append(prompt.problem(message))
    return chosen


def unused_recordings(
    prompts: Sequence[Prompt], recordings: Mapping[str, list[Path]], wav: Path
) -> list[Problem]:
    ids = {prompt.id.casefold() for prompt in prompts}
    names = sorted(files[0].name for id, files in recordings.items() if id not in ids)
    if not names:
        return []
    count = "1 recording has" if len(names) == 1 else f"{len(names)} recordings have"
    shown = ", ".join(names[:5]) + (", ..." if names[5:] else "")
    return [Problem(wav, None, f"{count} no prompt and will not be used: {shown}")]

"""Opens a corpus: the one place where its prompts are read and its recordings are found."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from ..errors import Problem
from .audio_files import audio_folder_in, find_audio_folder, list_recordings
from .ids import id_of
from .prompts import Prompt, read_prompts


class Corpus(NamedTuple):
    path: Path  # as the user named it
    prompts: list[Prompt]
    problems: list[Problem]  # lines with no usable id
    folder: Path | None  # of the recordings; None where the corpus is text alone
    recordings: dict[str, Path]  # by the prompt's id
    missing: dict[str, Problem]
    warnings: list[Problem]


def open_corpus(path: Path, wav: Path | None = None) -> Corpus:
    """No recording is opened, so this is quick."""
    prompts, problems = read_prompts(path)
    folder = audio_folder_in(wav) if wav else find_audio_folder(path)
    corpus = Corpus(path, prompts, problems, folder, {}, {}, [])
    if folder:
        files = list_recordings(folder)
        for prompt in prompts:
            if isinstance(found := recording_of(prompt, files, folder, corpus.warnings), Problem):
                corpus.missing[prompt.id] = found
            else:
                corpus.recordings[prompt.id] = found
        corpus.warnings.extend(unused_recordings(prompts, files, folder))
    return corpus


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

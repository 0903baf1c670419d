"""Pairs each prompt with its recording and its words, without reading any samples."""

import unicodedata
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from ..errors import Problem
from ..phoneset import SILENCE
from ..utterance import Boundary, Syllable, Utterance, Word
from .contents import Corpus, open_corpus
from .prompts import Prompt
from .spans import USE_SPLIT
from .speakers import choose_speaker

if TYPE_CHECKING:
    from ..text import FrontEnd

LONGEST_PROMPT = 1000  # characters of text, or phones


class Entry(NamedTuple):
    prompt: Prompt
    audio: Path
    words: Utterance


class Survey(NamedTuple):
    corpus: Corpus
    words: dict[str, Utterance]  # of each prompt that can be pronounced, recorded or not
    unpronounced: dict[str, Problem]

    @property
    def entries(self) -> list[Entry]:
        files = self.corpus.recordings
        usable = (prompt for prompt in self.corpus.prompts if prompt.id in files and prompt.id in self.words)
        return [Entry(prompt, files[prompt.id], self.words[prompt.id]) for prompt in usable]

    @property
    def left_out(self) -> dict[str, Problem]:
        faults = self.corpus.missing | self.unpronounced
        return {prompt.id: faults[prompt.id] for prompt in self.corpus.prompts if prompt.id in faults}

    @property
    def unrecorded(self) -> set[str]:
        """Those left out only for want of a recording."""
        return self.corpus.missing.keys() - self.unpronounced.keys()

    @property
    def problems(self) -> list[Problem]:
        return self.corpus.problems

    @property
    def warnings(self) -> list[Problem]:
        return self.corpus.warnings


def survey(prompts_path: Path, wav: Path | None, front_end: "FrontEnd | None") -> Survey:
    return survey_corpus(choose_speaker(open_corpus(prompts_path, wav), None), front_end)


def survey_corpus(corpus: Corpus, front_end: "FrontEnd | None") -> Survey:
    """Without a front end, each prompt is a string of phones."""
    found = Survey(corpus, {}, {})
    for prompt in corpus.prompts:
        if isinstance(words := words_of(prompt, front_end), Problem):
            found.unpronounced[prompt.id] = words
        else:
            found.words[prompt.id] = words
    return found


def words_of(prompt: Prompt, front_end: "FrontEnd | None") -> Utterance | Problem:
    """What the prompt says, or why it cannot be used."""
    length, unit = (len(prompt.text), "characters") if front_end else (len(prompt.text.split()), "phones")
    if length > LONGEST_PROMPT:
        return prompt.problem(
            f"the prompt {prompt.id} has {length:,} {unit}, and the limit is {LONGEST_PROMPT:,}. "
            f"Make each sentence a prompt. {USE_SPLIT}"
        )
    if front_end is None:
        words = _phone_runs(prompt.text)
    elif prompt.text.count("?") > length / 2:
        return prompt.problem(
            f"the text of {prompt.id} has turned into question marks, as fidel does when it is saved in a "
            "legacy encoding. Go back to the original, and save it as UTF-8."
        )
    elif "<unk>" in prompt.text.lower():
        return prompt.problem(f"the prompt {prompt.id} has <UNK> in place of a word. Write what was said.")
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

"""The same sentences as recorded, and as each engine speaks them."""

import tempfile
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from .. import align
from ..align.stored import read_aligner
from ..audio import Audio
from ..corpus.prompts import read_prompts
from ..corpus.recordings import load_audio
from ..corpus.survey import survey
from ..errors import InputError
from ..festvox.festival import run_festival
from ..festvox.scheme import Code, render
from ..signal.cleaning import cleaned
from ..signal.conditioning import condition
from ..signal.pitch import SpeakerPitch
from ..storage.verification import verify_voice
from ..synth.engines import Engines, Settings
from ..text import FrontEnd
from ..utterance import Utterance
from .measures import Rendering


class Sentence(NamedTuple):
    text: str
    words: Utterance
    recorded: Rendering


class TestSet(NamedTuple):
    sentences: list[Sentence]
    speaker: SpeakerPitch


def load_test_set(voice: Path, prompts: Path, wav: Path, warn: Callable[[str], None]) -> TestSet:
    """The recordings, treated like the voice's own and labelled by its aligner."""
    stored_voice, front_end = verify_voice(voice), FrontEnd.from_voice(voice)
    rate = stored_voice.manifest.sample_rate
    found = survey(prompts, wav, front_end)
    for problem in (*found.problems, *found.left_out.values()):
        warn(str(problem))
    built_from = {prompt.text for prompt in read_prompts(voice / "etc" / "txt.done.data")[0]}
    if seen := [entry.prompt for entry in found.entries if entry.prompt.text in built_from]:
        warn(str(seen[0].problem(f"{len(seen)} of these sentences are in the voice, which flatters it.")))
    audio = {
        entry.prompt.id: condition(load_audio(entry.audio, entry.prompt.span), rate)
        for entry in found.entries
    }
    if stored_voice.manifest.denoised:
        audio = {id: cleaned(recording) for id, recording in audio.items()}
    model, speaker = read_aligner(stored_voice)
    recordings = [
        align.Recording(id, align.frames_of(audio[id]), audio[id].seconds, entry.words)
        for id, entry in zip(audio, found.entries, strict=True)
    ]
    labelling = align.label_corpus(recordings, front_end.phoneset, variants=None, model=model)
    sentences = []
    for id, entry in zip(audio, found.entries, strict=True):
        if alignment := labelling.alignments.get(id):
            ends = np.array(alignment.ends)
            # Engines join at the edges of phones and in their middles, so those are the places to compare.
            places = [*ends[:-1], *(ends + alignment.starts) / 2]
            recorded = Rendering(audio[id], [segment.phone for segment in alignment.segments], ends, places)
            sentences.append(Sentence(entry.prompt.text, entry.words, recorded))
        else:
            warn(str(entry.prompt.problem(f"left out {id}: {labelling.left_out[id]}")))
    if not sentences:
        raise InputError.at(prompts, None, "none of these sentences has a usable recording.")
    return TestSet(sentences, speaker)


def python_renderings(
    engines: Engines, utterances: Iterable[Utterance], settings: Settings
) -> list[Rendering]:
    spoken = (engines.speak(words, settings) for words in utterances)
    return [
        Rendering(
            Audio(speech.samples, engines.rate), [s.phone for s in speech.segments], speech.ends, speech.joins
        )
        for speech in spoken
    ]


def festival_renderings(voice: Path, texts: Sequence[str], setup: str = "") -> list[Rendering]:
    """With any clunits voice that has a load.scm. `setup` is Scheme to run once that is loaded."""
    with tempfile.TemporaryDirectory() as folder:
        load = str((voice / "load.scm").absolute())
        run_festival(
            render("measure/evaluate.scm.j2", load=load, setup=Code(setup), texts=list(texts), folder=folder)
        )
        renderings = []
        for number in range(len(texts)):
            rows = [
                line.split()
                for line in Path(folder, f"{number}.txt").read_text(encoding="utf-8").splitlines()
            ]
            joins = np.array([float(row[2]) for row in rows])
            rows = [row for row in rows if row[0] != "-"]
            ends = np.array([float(row[1]) for row in rows])
            audio = load_audio(Path(folder, f"{number}.wav"))
            renderings.append(Rendering(audio, [row[0] for row in rows], ends, joins[joins > 0].tolist()))
    return renderings

"""Chooses a sitting's trials and makes all their sounds beforehand, since a wait would betray an engine."""

from collections.abc import Iterator
from itertools import zip_longest

from ...audio import Audio
from ...corpus.recordings import load_audio
from ..messages import StudioError
from ..voices import StudioVoice
from ..workspace import Workspace
from . import anchors, plan
from .material import Item, read_material
from .sittings import Question
from .stimuli import disguise


def plan_trials(workspace: Workspace, voices: list[StudioVoice], test: str, turn: int) -> list[plan.Trial]:
    systems = [plan.System(voice.name, engine) for voice in voices for engine in voice.engines]
    items = [item for item in read_material(workspace.lexicon) if item.test == test]
    if test == "opinion":
        return _opinion_trials(workspace, voices, systems, items, turn)
    design = plan.words if test == "words" else plan.pairs
    return design(systems, items, anchors.recorded_items(workspace, items), turn)


def _opinion_trials(
    workspace: Workspace, voices: list[StudioVoice], systems: list[plan.System], items: list[Item], turn: int
) -> list[plan.Trial]:
    # Given a sentence that it was built from, unit selection just plays the recording.
    known = {text for voice in voices for text in anchors.training_texts(voice).values()}
    by_turns = zip_longest(*map(anchors.held_out_sentences, voices))
    held_out = {each.text: each for row in by_turns for each in row if each and each.text not in known}
    if len(held_out) > 1:
        return plan.opinion_on_held_out(systems, list(held_out.values()), turn)
    unknown = [item for item in items if item.text not in known]
    return plan.opinion_on_new_text(systems, unknown, anchors.other_sentences(workspace, voices), turn)


def prepare(
    trials: list[plan.Trial], voices: list[StudioVoice], test: str
) -> Iterator[tuple[Question, Audio]]:
    if all(trial.recording for trial in trials):
        raise StudioError("listen.no_material", test=test)
    by_name = {voice.name: voice for voice in voices}
    sounds = [
        load_audio(trial.recording.path) if trial.recording else _speak(by_name[trial.system.voice], trial)
        for trial in trials
    ]
    rate = min(sound.rate for sound in sounds)
    for trial, sound in zip(trials, sounds, strict=True):
        voice, engine = trial.system
        choices = [{"text": item.text, "meaning": item.meaning} for item in trial.choices]
        build = "" if trial.recording else by_name[voice].build
        yield Question(voice, build, engine, trial.text, choices), disguise(sound, rate)


def _speak(voice: StudioVoice, trial: plan.Trial) -> Audio:
    if trial.choices:
        # Unmarked, the short word of a pair might be looked up and come out long.
        return voice.speak_words([voice.front_end.as_written(trial.text)], trial.system.engine)
    return voice.speak(trial.text, trial.system.engine)

"""Wires the stages of a build together, and owns its cache, its parallel work and its progress."""

from collections.abc import Callable
from importlib import import_module

from ..corpus.contents import Corpus, open_corpus
from ..corpus.speakers import choose_speaker
from ..corpus.survey import Survey, survey_corpus
from ..parallel import parallel_tasks
from ..progress import Progress
from ..text import FrontEnd
from .freshness import fingerprint, recall, remember
from .options import BuildOptions
from .workspace import Workspace

Tell = Callable[[str], None]


def build_voice(options: BuildOptions, *, jobs: int, cold: bool, progress: Progress, warn: Tell) -> str:
    """Builds `options.out`, unless it is up to date. Returns a summary for the user."""
    corpus = open_corpus(options.prompts, options.wav)
    options = options._replace(wav=corpus.folder)
    with Workspace.open(options) as workspace:
        # The recordings may lie anywhere, so the corpus answers for them, not their folder.
        inputs = fingerprint(options._replace(wav=None)) + corpus.stamp()
        if not cold and (earlier := recall(workspace, inputs)):
            progress("Nothing has changed since the last build, whose voice and trained models are reused")
            for warning in earlier.warnings:
                warn(warning)
            return earlier.summary

        if cold:
            workspace.clear_cache()
        if options.draft:
            progress.skip("network")
        progress.begin("text", "Reading the lexicon and the prompts")
        # The stages are imported late, which keeps the check above quick, and beside the reading of the
        # text, which takes about as long.
        stages, (front_end, surveyed) = parallel_tasks(
            [lambda: import_module(".stages", __package__), lambda: _read_text(options, corpus, workspace)],
            jobs,
        )
        outcome = stages.run_stages(options, front_end, surveyed, workspace, jobs, progress, warn)
        remember(workspace, inputs, outcome)
        return outcome.summary


def _read_text(options: BuildOptions, corpus: Corpus, workspace: Workspace) -> tuple[FrontEnd, Survey]:
    """The lexicon and each prompt's words."""
    corpus = choose_speaker(corpus, options.speaker)
    front_end = FrontEnd.load(options.lexicon, keep_edits_in=workspace.voice if workspace.earlier else None)
    return front_end, survey_corpus(corpus, front_end)

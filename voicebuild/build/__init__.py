"""Wires the stages of a build together, and owns its cache, its parallel work and its progress."""

from collections.abc import Callable

from .freshness import fingerprint, recall, remember
from .options import BuildOptions
from .workspace import Workspace

Tell = Callable[[str], None]


def build_voice(options: BuildOptions, *, jobs: int, cold: bool, progress: Tell, warn: Tell) -> str:
    """Builds `options.out`, unless it is up to date. Returns a summary for the user."""
    from ..corpus.recordings import find_audio_folder

    options = options._replace(wav=options.wav or find_audio_folder(options.prompts))
    with Workspace.open(options) as workspace:
        inputs = fingerprint(options)
        if not cold and (earlier := recall(workspace, inputs)):
            progress("Nothing has changed since the last build, whose voice and trained models are reused")
            for warning in earlier.warnings:
                warn(warning)
            return earlier.summary

        # Imported late: this alone takes longer than finding that there is nothing to do.
        from .pipeline import run_stages

        if cold:
            workspace.clear_cache()
        outcome = run_stages(options, workspace, jobs, progress, warn)
        remember(workspace, inputs, outcome)
        return outcome.summary

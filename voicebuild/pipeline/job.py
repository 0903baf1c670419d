"""What every stage of one build is given."""

from typing import NamedTuple

from ..progress import Progress
from ..text import FrontEnd
from .cache import Cache
from .notices import Notices
from .options import BuildOptions


class Job(NamedTuple):
    options: BuildOptions
    front_end: FrontEnd
    cache: Cache
    jobs: int
    progress: Progress
    notices: Notices

    def model_keys(self, *parts: object) -> list[str]:
        """Where to look for an earlier model, the best first. A new one goes under the last.

        A draft trains more briefly, so it may use a full build's model, but not the other way round.
        """
        kinds = ("full", "draft") if self.options.draft else ("full",)
        return [self.cache.key(*parts, self.options.hold_out, kind) for kind in kinds]

    def say_reused(self, model: str, same_input: bool) -> None:
        self.progress(f"Reusing the {model} trained in an earlier build (--cold trains afresh)")
        if not same_input:
            self.notices.warnings.append(
                f"This build reused the {model} of an earlier one (--cold trains afresh)."
            )

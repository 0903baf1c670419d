"""One listener's run through one test, kept on disk so that a restart or a rebuild changes nothing."""

import json
import re
import secrets
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from ...audio import Audio
from ..messages import StudioError
from ..sound import wav_bytes
from ..workspace import Workspace
from .ratings import Rating, add_rating, read_ratings

_NAME = re.compile(r"sitting-[0-9a-f]{8}")
_PLAN = "plan.json"


class Question(NamedTuple):
    voice: str
    build: str
    engine: str
    item: str
    choices: list[dict[str, str]]


class Sitting(NamedTuple):
    name: str
    listener: str
    test: str
    questions: list[Question]  # in the order heard; trial 1 is the first


class Sittings:
    def __init__(self, workspace: Workspace) -> None:
        self._folder, self._home, self._ratings = workspace.folder, workspace.own / "tests", workspace.ratings

    def create(self, listener: str, test: str, trials: Sequence[tuple[Question, Audio]]) -> Sitting:
        name = f"sitting-{secrets.token_hex(4)}"
        shuffled = secrets.SystemRandom().sample(trials, len(trials))
        for number, (_, audio) in enumerate(shuffled, 1):
            self._folder.write(self._home / name / f"{number}.wav", wav_bytes(audio))
        questions = [question for question, _ in shuffled]
        plan = {"listener": listener, "test": test, "questions": [each._asdict() for each in questions]}
        # Last, so that a sitting exists only once it is whole.
        self._folder.write(self._home / name / _PLAN, json.dumps(plan, ensure_ascii=False, indent=1).encode())
        return Sitting(name, listener, test, questions)

    def find(self, name: str) -> Sitting | None:
        path = self._home / name / _PLAN
        if not _NAME.fullmatch(name) or not path.exists():
            return None
        try:
            plan = json.loads(self._folder.inside(path).read_bytes())
            return Sitting(
                name, plan["listener"], plan["test"], [Question(**each) for each in plan["questions"]]
            )
        except (ValueError, KeyError, TypeError):
            raise StudioError("listen.damaged", at=(path, None)) from None

    def of_test(self, test: str) -> Iterator[Sitting]:
        for path in sorted(self._home.glob(f"*/{_PLAN}")):
            if (sitting := self.find(path.parent.name)) and sitting.test == test:
                yield sitting

    def sound(self, sitting: Sitting, number: int) -> Path:
        return self._folder.inside(self._home / sitting.name / f"{number}.wav")

    def next_trial(self, sitting: Sitting) -> int | None:
        """The ratings are the only record of progress."""
        answered = {rating.trial for rating in read_ratings(self._ratings) if rating.sitting == sitting.name}
        return next(
            (number for number in range(1, len(sitting.questions) + 1) if number not in answered), None
        )

    def answer(self, sitting: Sitting, number: int, answer: str, score: int) -> None:
        """An answer that is sent twice, as from a second tab, counts once."""
        voice, build, engine, item, _ = sitting.questions[number - 1]
        rating = Rating(
            sitting.name, sitting.listener, sitting.test, number, voice, build, engine, item, answer, score
        )
        with self._folder.locked():
            if self.next_trial(sitting) == number:
                add_rating(self._folder, self._ratings, rating)

"""The Listen and Results pages. Only the results ever name a system."""

from collections import Counter
from typing import Any

from flask import Blueprint, Response, abort, jsonify, render_template

from .listening.anchors import SPEAKER
from .listening.preparation import plan_trials, prepare
from .listening.ratings import SCORES, Rating, read_ratings
from .listening.scoring import LONGEST_ANSWER, score_answer
from .listening.sittings import Sitting, Sittings
from .listening.summary import summarise
from .messages import StudioError, message, message_or
from .replies import field
from .voices import Shelf
from .workspace import Workspace, shown

_LONGEST_NAME = 40


def listen_routes(workspace: Workspace, shelf: Shelf) -> Blueprint:
    routes = Blueprint("listen", __name__)
    sittings = Sittings(workspace)

    def named(name: str) -> Sitting:
        return sittings.find(name) or abort(404, message("listen.no_such_test"))

    def next_trial(sitting: Sitting) -> Response:
        if (number := sittings.next_trial(sitting)) is None:
            return jsonify(finished=True)
        return jsonify(
            finished=False,
            sitting=sitting.name,
            test=sitting.test,
            number=number,
            count=len(sitting.questions),
            choices=[
                {**choice, "meaning": message_or(f"meaning.{choice['meaning']}", choice["meaning"])}
                for choice in sitting.questions[number - 1].choices
            ],
            longest_answer=LONGEST_ANSWER,
        )

    @routes.get("/listen")
    def page() -> str:
        voices = shelf.voices()
        plans = {test: plan_trials(workspace, voices, test, 0) for test in SCORES if voices}
        return render_template(
            "listen.html",
            has_voices=bool(voices),
            unanchored=[
                message(f"test.{test}") for test in plans if not any(trial.recording for trial in plans[test])
            ],
            longest_name=_LONGEST_NAME,
            tests=SCORES,
        )

    @routes.post("/api/listen")
    def start() -> Response:
        listener, test = " ".join(field("listener", str).split()), field("test", str)
        if not 0 < len(listener) <= _LONGEST_NAME or test not in SCORES:
            raise StudioError("listen.bad_start", count=_LONGEST_NAME)
        read_ratings(workspace.ratings)  # a fault there should show before anyone has listened
        earlier = list(sittings.of_test(test))
        for sitting in earlier:
            if sitting.listener.casefold() == listener.casefold() and sittings.next_trial(sitting):
                return next_trial(sitting)
        if not (voices := shelf.voices()):
            raise StudioError("listen.no_voice")
        trials = plan_trials(workspace, voices, test, len(earlier))
        return next_trial(sittings.create(listener, test, list(prepare(trials, voices, test))))

    @routes.get("/api/listen/<name>")
    def resume(name: str) -> Response:
        return next_trial(named(name))

    @routes.get("/api/listen/<name>/<int:number>.wav")
    def sound(name: str, number: int) -> Response:
        sitting = named(name)
        if not 1 <= number <= len(sitting.questions):
            abort(404, message("listen.no_such_trial"))
        return Response(sittings.sound(sitting, number).read_bytes(), mimetype="audio/wav")

    @routes.post("/api/listen/<name>")
    def answer(name: str) -> Response:
        sitting, number, given = named(name), field("number", int), field("answer", str).strip()
        if not 1 <= number <= len(sitting.questions):
            abort(404, message("listen.no_such_trial"))
        score = score_answer(sitting.test, sitting.questions[number - 1], given)
        sittings.answer(sitting, number, given, score)
        return next_trial(sitting)

    @routes.get("/results")
    def results() -> str:
        ratings = read_ratings(workspace.ratings)
        tables = [{"test": test, "rows": _rows(ratings, test)} for test in SCORES]
        rated = [table for table in tables if table["rows"]]
        return render_template("results.html", tables=rated, path=shown(workspace.ratings))

    return routes


def _rows(ratings: list[Rating], test: str) -> list[dict[str, Any]]:
    results = summarise(ratings, test)
    builds = Counter((result.voice, result.engine) for result in results)
    least, most = SCORES[test]
    style = "{:.2f}" if test == "opinion" else "{:.0%}"
    rows = []
    for result in results:
        figures = {"mean": result.mean, "low": result.low, "high": result.high}
        build = f" ({result.build})" if builds[result.voice, result.engine] > 1 else ""
        voice = message("results.studio_recordings") if result.voice == SPEAKER else result.voice
        engine = message_or(f"engine.{result.engine}", result.engine)
        rows.append(
            {
                **result._asdict(),
                **{name: style.format(value) for name, value in figures.items()},
                "system": f"{voice}{build}, {engine}",
                "plot": [f"{(value - least) / (most - least):.1%}" for value in figures.values()],
            }
        )
    return rows

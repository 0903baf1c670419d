"""The Record page, for the corpus and for the natural speech of the listening tests."""

from typing import Any

from flask import Blueprint, Response, abort, jsonify, render_template, request

from ..corpus.recordings import LONGEST_SECONDS
from .last_build import in_order_of_need, latest_voice, takes_left_out
from .listening.anchors import anchor_cues, anchor_store
from .messages import message
from .replies import field, sound_reply
from .sound import MOST_TAKE_BYTES, decode_take
from .takes import Cue, TakeStore
from .voices import Shelf
from .workspace import Workspace, shown

_API = "/api/record/<any(corpus, anchors):script>"


def record_routes(workspace: Workspace, shelf: Shelf) -> Blueprint:
    routes = Blueprint("record", __name__)
    stores = {
        "corpus": TakeStore(workspace.folder, workspace.wav, workspace.own / "takes"),
        "anchors": anchor_store(workspace),
    }

    def cues(script: str) -> list[Cue]:
        if script == "anchors":
            return anchor_cues(workspace)
        return [Cue(prompt.id, prompt.text) for prompt in workspace.read_prompts()[0]]

    def requested_cue(script: str) -> Cue:
        """Only an id from the list ever reaches the file system."""
        cue = next((cue for cue in cues(script) if cue.id == request.args.get("id")), None)
        return cue or abort(404, message("fault.no_prompt"))

    def takes_reply(script: str, cue: Cue, **more: Any) -> Response:
        takes, [state] = stores[script].takes(cue), stores[script].states([cue])
        latest = latest_voice(shelf, cues(script)) if script == "corpus" else None
        if latest and (reason := takes_left_out(workspace, latest[1]).get(cue.id)):
            state = "left_out"
            takes = [
                take._replace(warnings=[message(reason)] * take.in_use + take.warnings) for take in takes
            ]
        return jsonify(takes=[take._asdict() for take in takes], state=state, **more)

    @routes.get("/record", defaults={"script": "corpus"})
    @routes.get("/record/anchors", defaults={"script": "anchors"})
    def page(script: str) -> str:
        return render_template(
            "record.html",
            script=script,
            problems=workspace.read_prompts()[1] if script == "corpus" else [],
            longest_seconds=LONGEST_SECONDS,
            wav=shown(workspace.wav),
            build_command=workspace.build_command(),
        )

    @routes.get(_API)
    def overview(script: str) -> Response:
        listed = cues(script)
        states = stores[script].states(listed)
        order = list(range(len(listed)))
        if latest := latest_voice(shelf, listed) if script == "corpus" else None:
            left_out = takes_left_out(workspace, latest[1])
            states = [
                "left_out" if cue.id in left_out else state for cue, state in zip(listed, states, strict=True)
            ]
            order = in_order_of_need(listed, states, latest[0])
        return jsonify([{**listed[i]._asdict(), "state": states[i], "by_need": bool(latest)} for i in order])

    @routes.get(f"{_API}/takes")
    def takes(script: str) -> Response:
        return takes_reply(script, requested_cue(script))

    @routes.post(f"{_API}/takes")
    def add_take(script: str) -> Response:
        request.max_content_length = MOST_TAKE_BYTES
        cue = requested_cue(script)
        audio = decode_take(request.get_data(), request.args.get("rate", 0, int))
        if script == "corpus":
            workspace.keep_prompts()
        return takes_reply(script, cue, saved=stores[script].add(cue, audio))

    @routes.post(f"{_API}/choice")
    def choose_take(script: str) -> Response:
        cue = requested_cue(script)
        stores[script].use(cue, field("take", int))
        return takes_reply(script, cue)

    @routes.get(f"{_API}/audio")
    def take_audio(script: str) -> Response:
        return sound_reply(stores[script].audio(requested_cue(script), request.args.get("take", -1, int)))

    return routes

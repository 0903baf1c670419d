"""The Build page: building the studio's own voice, and then hearing, inspecting and downloading it."""

import re
import tempfile
from pathlib import Path
from typing import Any

from flask import Blueprint, Response, abort, jsonify, render_template, request

from ..corpus.contents import open_corpus
from ..pack import pack_voice
from ..pipeline.notices import LEAST_OF_A_PARTLY_RECORDED_LIST, LEAST_RECORDINGS
from ..storage import manifest, network
from .builder import Builder
from .guards import REPORT_POLICY
from .last_build import read_report, takes_left_out
from .messages import StudioError, message, message_or
from .replies import field
from .saved_words import lexicon_for_build, note_built_lexicon
from .voices import Shelf
from .workspace import Workspace

_TOO_FEW = re.compile(r"(\d+) usable recordings, where (\d+) are needed")


def build_routes(workspace: Workspace, shelf: Shelf, builder: Builder) -> Blueprint:
    routes = Blueprint("build", __name__)

    def built() -> manifest.Manifest | None:
        voice = workspace.folder.inside(workspace.voice)
        return manifest.read_manifest(voice) if (voice / manifest.FILE_NAME).is_file() else None

    def file_of_voice(name: str) -> Path:
        path = workspace.folder.inside(workspace.voice / name)
        return path if built() and path.is_file() else abort(404, message("listen.no_voice"))

    def counts() -> tuple[int, int]:
        """Of the prompts that are recorded, and of all."""
        count = len(workspace.read_prompts()[0])
        return len(open_corpus(workspace.prompts).recordings) if workspace.prompts.exists() else 0, count

    def arguments(draft: bool) -> list[str]:
        recorded, count = counts()
        least = LEAST_OF_A_PARTLY_RECORDED_LIST if 2 * recorded < count else LEAST_RECORDINGS
        if 0 < recorded < least:
            raise StudioError("build.too_few", count=recorded, least=least)
        earlier = built()
        workspace.folder.inside(workspace.voice.with_name(f".{workspace.voice.name}.build"))
        workspace.keep_prompts()
        lexicon = lexicon_for_build(workspace)
        return [
            *(str(workspace.prompts), "--out", str(workspace.voice)),
            *["--draft"] * draft,
            *(["--lexicon", str(lexicon)] if lexicon else []),
            *(["--name", earlier.name] if earlier else []),
            *(["--hold-out", str(len(earlier.held_out))] if earlier and earlier.held_out else []),
        ]

    def when_built() -> None:
        shelf.add(workspace.voice)
        note_built_lexicon(workspace)

    def describe_voice() -> dict[str, Any] | None:
        if (voice := built()) is None or (report := read_report(workspace.voice)) is None:
            return None
        return {
            "name": voice.name,
            "stand_in": voice.stand_in,
            "recordings": report.recordings,
            "minutes": round(report.seconds / 60, 1),
            "left_out": len(takes_left_out(workspace, report)),
            "compact": (workspace.voice / network.FILE).is_file(),
        }

    @routes.get("/build")
    def page() -> str:
        recorded, count = counts()
        return render_template(
            "build.html", recorded=recorded, count=count, build_command=workspace.first_voice_command()
        )

    @routes.get("/api/build")
    def status() -> Response:
        now = builder.status
        if now.state == "running":
            said = message_or(f"stage.{now.stage}", message("stage.starting"))
        elif too_few := _TOO_FEW.search(now.fault):
            said = message("build.too_few", count=too_few[1], least=too_few[2])
        else:
            said = "" if now.state == "idle" else message(f"build.{now.state}", detail=now.fault)
        # The folder is left alone while it may be replaced, which Windows refuses if a file in it is open.
        voice = None if now.state == "running" else describe_voice()
        return jsonify(
            state=now.state, message=said, share=now.share, seconds_left=now.seconds_left, voice=voice
        )

    @routes.post("/api/build")
    def start() -> Response:
        draft = field("draft", bool, False)
        if not builder.start(lambda: arguments(draft), when_built):
            abort(409, message("build.running"))
        return status()

    @routes.post("/api/build/cancel")
    def cancel() -> Response:
        builder.cancel()
        return status()

    @routes.get("/api/build/sample.wav")
    def sample() -> Response:
        return Response(file_of_voice("sample.wav").read_bytes(), mimetype="audio/wav")

    @routes.get("/build/report")
    def report() -> Response:
        headers = {"Content-Security-Policy": REPORT_POLICY}
        return Response(file_of_voice("report.html").read_bytes(), mimetype="text/html", headers=headers)

    @routes.get("/api/build/download")
    def download() -> Response:
        voice, compact = file_of_voice(manifest.FILE_NAME).parent, "compact" in request.args
        name = f"{voice.name}{'_compact' * compact}.zip"
        with tempfile.TemporaryDirectory() as scratch:
            pack_voice(voice, Path(scratch, name), compact=compact)
            packed = Path(scratch, name).read_bytes()
        headers = {"Content-Disposition": f'attachment; filename="{name}"'}
        return Response(packed, mimetype="application/zip", headers=headers)

    return routes

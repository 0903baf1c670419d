"""Run by the released kit, in a user's folder: records a prompt, saves a word and answers one question."""

import json
import sys
from pathlib import Path

import soundfile

from voicebuild.studio.app import create_app
from voicebuild.studio.workspace import open_workspace

client = create_app(open_workspace(None), [Path(sys.argv[1])]).test_client()
samples, rate = soundfile.read(sys.argv[2], dtype="float32")
replies = [
    client.post(
        "/api/record/corpus/takes",
        query_string={"id": "amh_0001", "rate": rate},
        data=(gain * samples).tobytes(),
        content_type="application/octet-stream",
    )
    for gain in (0.8, 1)
]
replies.append(client.post("/api/try/lexicon", json={"voice": "", "marked": "ዋና፟"}))
replies.append(client.post("/api/listen", json={"listener": "Almaz", "test": "pairs"}))
trial = replies[-1].json
replies.append(
    client.post(
        f"/api/listen/{trial['sitting']}",
        json={"number": trial["number"], "answer": trial["choices"][0]["text"]},
    )
)
assert all(reply.status_code == 200 for reply in replies), [reply.json for reply in replies]
print(json.dumps(replies[-1].json))

import socket
from pathlib import Path

import numpy as np
import pytest

from support import voicebuild
from voicebuild.studio.app import create_app
from voicebuild.studio.server import open_server
from voicebuild.studio.sound import MOST_TAKE_BYTES
from voicebuild.studio.workspace import open_workspace

FIRST = "amh_0001"


@pytest.fixture
def outside(tmp_path):
    (tmp_path / "outside").mkdir()
    return tmp_path / "outside"


def test_the_server_listens_on_loopback_only(home):
    with open_server(create_app(open_workspace(None)), 0) as server:
        assert server.socket.getsockname()[0] == "127.0.0.1"


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "site.example"},
        {"Host": "localhost.site.example"},
        {"Host": "127.0.0.1.site.example:8642"},
        {"Origin": "http://site.example"},
        {"Origin": "http://localhost:9"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
        {"Sec-Fetch-Site": "same-site"},
    ],
)
def test_other_hosts_and_origins_can_neither_read_nor_write(home, open_studio, send_take, speech, headers):
    client = open_studio()
    for address in ("/record", "/api/record/corpus", "/static/page.js"):
        assert client.get(address, headers=headers).status_code == 403
    assert send_take(client, FIRST, *speech, headers=headers).status_code == 403
    for address in ("/build", "/build/report", "/api/build", "/api/build/sample.wav", "/api/build/download"):
        assert client.get(address, headers=headers).status_code == 403
    for address in ("/api/build", "/api/build/cancel"):
        assert client.post(address, json={}, headers=headers).status_code == 403
    assert list(home.iterdir()) == []


def test_an_upload_of_unknown_length_is_refused(open_studio, send_take, speech):
    assert (
        send_take(open_studio(), FIRST, *speech, headers={"Transfer-Encoding": "chunked"}).status_code == 411
    )


def test_a_plain_form_cannot_post(open_studio):
    address = f"/api/record/corpus/takes?id={FIRST}&rate=16000"
    assert open_studio().post(address, data=bytes(64000), content_type="text/plain").status_code == 415
    assert open_studio().post("/api/build", data="{}", content_type="text/plain").status_code == 415


@pytest.mark.parametrize("link", ["voices", "voices/amharic", "voices/.amharic.build", "studio/lexicon"])
def test_a_build_follows_no_link_out_of_the_folder(home, outside, open_studio, link):
    client = open_studio()
    (home / link).parent.mkdir(parents=True, exist_ok=True)
    (home / link).symlink_to(outside)
    assert "leads outside" in client.post("/api/build", json={}).json["error"]
    assert list(outside.iterdir()) == []


@pytest.mark.parametrize(
    ("samples", "rate", "status"),
    [
        (lambda: np.zeros(MOST_TAKE_BYTES // 4 + 1, "f4"), 96000, 413),
        (lambda: np.zeros(61 * 8000), 8000, 400),
        (lambda: np.zeros(0), 16000, 400),
        (lambda: np.full(16000, np.nan), 16000, 400),
        (lambda: np.zeros(16000), 0, 400),
        (lambda: np.zeros(16000), "fast", 400),
    ],
)
def test_an_unusable_upload_is_refused_whole(home, open_studio, send_take, samples, rate, status):
    reply = send_take(open_studio(), FIRST, samples(), rate)
    assert (reply.status_code, "error" in reply.json) == (status, True)
    assert list(home.iterdir()) == []


@pytest.mark.parametrize(
    ("body", "status"),
    [
        ("{", 400),
        ("[]", 400),
        ("[" * 50000, 400),
        ('{"text": 1, "voice": ""}', 400),
        ('{"text": "\\ud800", "voice": ""}', 400),
        ('{"text": "selam", "voice": "../other"}', 400),
        ('{"text": "%s", "voice": ""}' % ("a" * 1001), 400),
        (" " * 70000, 413),
    ],
    ids=range(8),
)
def test_a_malformed_request_gets_a_reason(open_studio, body, status):
    reply = open_studio().post("/api/try/words", data=body, content_type="application/json")
    assert (reply.status_code, "error" in reply.json) == (status, True)


@pytest.mark.parametrize("id", ["../x", "..", ".hidden", "x" * 300, "<b>"])
def test_an_odd_id_is_named_and_never_written(tmp_path, home, open_studio, send_take, speech, id):
    (home / "mine.tsv").write_text(f"a\tሰላም\n{id}\tሰላም\n", encoding="utf-8")
    client = open_studio(Path("mine.tsv"))
    assert "mine.tsv:2:" in client.get("/record").text
    assert "<b>" not in client.get("/record").text
    assert send_take(client, id, *speech).status_code == 404
    assert [path.name for path in tmp_path.rglob("*") if path.is_file()] == ["mine.tsv"]


@pytest.mark.parametrize("name", ["a/b", "a\\b"])
def test_a_path_in_the_list_makes_no_folder(home, open_studio, send_take, speech, name):
    (home / "mine.tsv").write_text(f"{name}\tሰላም\n", encoding="utf-8")
    client = open_studio(Path("mine.tsv"))
    assert send_take(client, name, *speech).status_code == 404
    [prompt] = client.get("/api/record/corpus").json
    send_take(client, prompt["id"], *speech)
    assert [path.is_file() for path in (home / "wav").iterdir()] == [True]


@pytest.mark.parametrize("link", ["wav", "prompts", "studio", "studio/takes", f"studio/takes/{FIRST}"])
def test_a_take_follows_no_link_out_of_the_folder(home, outside, open_studio, send_take, speech, link):
    client = open_studio()
    (home / link).parent.mkdir(parents=True, exist_ok=True)
    (home / link).symlink_to(outside)
    assert "leads outside" in send_take(client, FIRST, *speech).json["error"]
    assert list(outside.iterdir()) == []


@pytest.mark.parametrize(
    "link", [f"wav/{FIRST}.wav", f"studio/takes/{FIRST}/1.json", "studio/lexicon/my_words.tsv"]
)
def test_a_linked_file_outside_is_left_alone(home, outside, open_studio, send_take, speech, link):
    (outside / "theirs").write_text("# theirs\n")
    (home / link).parent.mkdir(parents=True)
    (home / link).symlink_to(outside / "theirs")
    client = open_studio()
    if "lexicon" in link:
        reply = client.post("/api/try/lexicon", json={"marked": "ገና፟", "voice": ""})
    else:
        reply = send_take(client, FIRST, *speech)
    assert "leads outside" in reply.json["error"]
    assert [path.read_text() for path in outside.iterdir()] == ["# theirs\n"]


def test_the_command_names_what_is_wrong(home, outside):
    def fault(*args):
        done = voicebuild("studio", "--no-browser", *args, cwd=home)
        assert done.returncode == 1
        assert "Traceback" not in done.stderr
        return done.stderr

    assert "no such file" in fault("missing.data")
    assert "not a voice" in fault("--voice", outside)
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "--port" in fault("--port", taken.getsockname()[1])
    (home / "wav").symlink_to(outside)
    assert "leads outside" in fault()

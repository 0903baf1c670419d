import shutil
import time
from pathlib import Path

import pytest

from voicebuild import resources
from voicebuild.corpus.prompts import format_prompts, read_prompts
from voicebuild.corpus.recordings import load_audio
from voicebuild.prompt_design.coverage import count_coverage
from voicebuild.studio.saved_words import lexicon_for_build, note_built_lexicon, save_word
from voicebuild.studio.workspace import open_workspace
from voicebuild.text import FrontEnd
from voicebuild.text.display import hyphenated
from voicebuild.text.tables.sources import MY_WORDS, find_tables

LIST = Path("mine.data")


@pytest.fixture
def recorded(home, small_corpus):
    """The kit's prompts, some of them recorded. They are backwards, so that their order is a poor one."""
    LIST.write_text(format_prompts(read_prompts(resources.PROMPTS)[0][::-1]), encoding="utf-8")
    return sorted(shutil.copytree(small_corpus / "wav", home / "wav").iterdir())


def status_when(client, wanted):
    deadline = time.monotonic() + 300
    while not wanted(status := client.get("/api/build").json):
        assert time.monotonic() < deadline, status
        time.sleep(0.1)
    return status


def finished(client):
    return status_when(client, lambda status: status["state"] != "running")


def test_a_build_takes_saved_words_and_decides_what_to_record_next(
    home, recorded, open_studio, send_take, front_end
):
    misread, own = recorded[4], load_audio(recorded[4])
    shutil.copyfile(recorded[9], misread)
    client = open_studio(LIST)
    client.post("/api/try/lexicon", json={"marked": "ወን፞በር", "voice": ""})
    assert client.post("/api/build", json={"draft": True}).json["state"] == "running"
    assert client.post("/api/build", json={}).status_code == 409
    status = finished(client)
    assert status["state"] == "done", status
    assert hyphenated(FrontEnd.from_voice(home / "voices/mine").pronounce("ወንበር")) == "we-nix-ber"

    offered = client.get("/api/record/corpus").json
    again = [prompt["id"] for prompt in offered[: status["voice"]["left_out"]]]
    assert misread.stem in again
    assert [prompt["id"] for prompt in offered if prompt["state"] == "left_out"] == again
    [take] = client.get(f"/api/record/corpus/takes?id={misread.stem}").json["takes"]
    assert "does not seem to say the prompt" in take["warnings"][0]
    assert send_take(client, misread.stem, *own).json["state"] == "done"

    def diphones_after(texts):
        """With as much more speech as 20 usual prompts hold."""
        said, phones = [front_end.words(prompt["text"]) for prompt in offered if prompt["state"] != "new"], 0
        for words in map(front_end.words, texts):
            if (phones := phones + sum(len(word.phones) for word in words)) > 900:
                break
            said.append(words)
        return len(count_coverage(said, front_end.phoneset).diphones)

    new = [prompt["text"] for prompt in offered if prompt["state"] == "new"]
    as_listed = [prompt.text for prompt in read_prompts(LIST)[0] if prompt.text in new]
    assert diphones_after(new) > 1.05 * diphones_after(as_listed)

    # Cancelled half-way, a second build leaves the voice as it was.
    files = {path: path.read_bytes() for path in (home / "voices/mine").rglob("*") if path.is_file()}
    client.post("/api/build", json={})
    status_when(client, lambda status: status["share"] > 0)
    assert client.post("/api/build/cancel", json={}).json["state"] == "cancelled"
    assert {path: path.read_bytes() for path in (home / "voices/mine").rglob("*") if path.is_file()} == files

    assert "default-src 'none'" in client.get("/build/report").headers["Content-Security-Policy"]
    (home / "voices/mine/report.html").unlink()
    (home / "voices/mine/report.html").symlink_to(resources.PROMPTS)
    assert client.get("/build/report").status_code == 400


@pytest.mark.parametrize(("kept", "emptied"), [(3, 0), (10, 7)])
def test_too_few_recordings_are_explained_in_the_users_language(recorded, open_studio, kept, emptied):
    for path in recorded[kept:]:
        path.unlink()
    for path in recorded[:emptied]:
        path.write_bytes(b"")
    client = open_studio(LIST)
    client.get("/build?language=am")
    reply = client.post("/api/build", json={"draft": True}).json
    assert "ቅጂዎች 3 ብቻ ናቸው፤ ቢያንስ 10" in (reply.get("error") or finished(client)["message"])


def test_before_a_build_there_is_nothing_to_fetch(open_studio):
    client = open_studio()
    assert client.post("/api/build/cancel", json={}).json["state"] == "idle"
    for address in ("/build/report", "/api/build/sample.wav", "/api/build/download"):
        assert client.get(address).status_code == 404


@pytest.mark.parametrize("edited_in_the_voice", [False, True])
def test_words_that_a_voice_got_elsewhere_stay_in_the_next_build(home, small_corpus, edited_in_the_voice):
    workspace = open_workspace(None)
    shutil.copytree(small_corpus / "voice" / "lexicon", workspace.voice / "lexicon")
    (workspace.voice / "lexicon" / MY_WORDS).write_text("ተራ፟ራ\n", encoding="utf-8")
    if not edited_in_the_voice:
        (home / "theirs").mkdir()
        shutil.copy(workspace.voice / "lexicon" / MY_WORDS, home / "theirs")
        (workspace.voice / "lexicon/tables.json").write_text(find_tables(home / "theirs").record(), "utf-8")
    save_word(workspace, "ወን፞በር")

    def next_words():
        return {row.word for row in find_tables(lexicon_for_build(workspace), workspace.voice).rows(MY_WORDS)}

    assert next_words() == {"ተራ፟ራ", "ወን፞በር"}
    if not edited_in_the_voice:
        note_built_lexicon(workspace)
        (workspace.lexicon / MY_WORDS).write_text("ወን፞በር\n", encoding="utf-8")
        assert next_words() == {"ወን፞በር"}

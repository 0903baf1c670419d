import html
import re
from pathlib import Path

import pytest

from voicebuild import resources, studio
from voicebuild.progress import BUILD_STAGES
from voicebuild.studio.listening.material import read_material
from voicebuild.studio.messages import catalogue

ENGLISH, AMHARIC = catalogue("en"), catalogue("am")
PAGES = ("/record", "/record/anchors", "/build", "/try", "/listen", "/results", "/nowhere")
NAMES = {"voicebuild", "Noto", "Sans", "Ethiopic", "The", "Project", "Authors", "SIL", "OFL", "English"}
KEYS_AND_FOLDERS = {"Space", "Enter", "wav"}


def test_every_message_is_in_both_languages_with_the_same_values():
    for key, english in ENGLISH.items():
        assert re.search("[ሀ-ፚ]", AMHARIC[key]), key
        assert set(re.findall(r"\{\w+\}", english)) == set(re.findall(r"\{\w+\}", AMHARIC[key])), key


def test_every_key_that_is_used_is_in_the_catalogue():
    groups = "|".join({key.partition(".")[0] for key in ENGLISH})
    files = [
        path for path in Path(studio.__file__).parent.rglob("*") if path.suffix in (".py", ".js", ".html")
    ]
    used = {
        key
        for path in files
        for key in re.findall(rf"""["']((?:{groups})\.\w+)["']""", path.read_text("utf-8"))
    }
    used = {key for key in used if not key.endswith((".html", ".sh", ".csv"))}
    used |= {f"stage.{stage}" for stage in BUILD_STAGES}
    used |= {f"meaning.{item.meaning}" for item in read_material(resources.LEXICON) if item.meaning}
    assert len(used) > 200
    assert used - ENGLISH.keys() == set()


@pytest.mark.parametrize("address", PAGES)
def test_an_amharic_page_has_no_english(open_studio, address):
    page = open_studio().get(address, headers={"Accept-Language": "en-US,en;q=0.9,am;q=0.5"}).text
    assert '<html lang="am">' in page
    shown = re.sub(r"<(script|code|select)\b.*?</\1>", "", page, flags=re.DOTALL)
    shown = " ".join([re.sub(r"<[^>]*>", " ", shown), *re.findall(r'aria-label="([^"]*)"', shown)])
    assert set(re.findall("[A-Za-z]{2,}", html.unescape(shown))) <= NAMES | KEYS_AND_FOLDERS


def test_the_choice_of_language_lasts_and_reaches_faults_and_warnings(open_studio, send_take, speech):
    client = open_studio()
    assert '<html lang="en">' in client.get("/record").text
    client.get("/record?language=am")
    assert send_take(client, "amh_0001", [], 16000).json["error"] == AMHARIC["fault.no_audio"]
    silent = send_take(client, "amh_0001", speech.samples * 0, speech.rate).json
    assert silent["takes"][0]["warnings"] == [AMHARIC["take.silent"]]
    malformed = client.post("/api/try/words", data="{", content_type="application/json")
    assert malformed.json["error"] == AMHARIC["fault.bad_request"]
    assert '<html lang="am">' in client.get("/try?language=fr").text
    assert '<html lang="en">' in client.get("/try?language=en").text

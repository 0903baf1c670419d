import base64
import io
import json
from html.parser import HTMLParser

import numpy as np
import pytest
import soundfile
from matplotlib.image import imread
from playwright.sync_api import sync_playwright

from support import require_program
from voicebuild.audio import Audio
from voicebuild.corpus.stand_in import SAMPLE_RATE, speak_stand_in
from voicebuild.report import BuildFacts, write_report
from voicebuild.report.media import SPECTROGRAM_HZ, picture_uri, spectrogram
from voicebuild.storage.manifest import Manifest
from voicebuild.text import FrontEnd

MARKUP = '<script>alert("x")</script> `&amp;`'
TEXTS = {"a": "ገን፟ና ነው።", "b": "ልጆቹ ወደ ትምህርት ቤት ሄዱ " * 8, "c": "ሰላም ነው።", "aside": "ጳጳሱ መጡ።"}


class Page(HTMLParser):
    def __init__(self, voice):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed((voice / "report.html").read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    voice = tmp_path_factory.mktemp("voice")
    (voice / "wav").mkdir()
    front_end = FrontEnd.load()
    spoken = speak_stand_in([front_end.words(text) for text in TEXTS.values()], front_end.phoneset)
    alignments = {}
    for id, (audio, alignment) in zip(TEXTS, spoken, strict=True):
        soundfile.write(voice / "wav" / f"{id}.wav", *audio)
        alignments[id] = alignment
    soundfile.write(voice / "sample.wav", *audio)
    long = alignments["b"]
    words = (*long.words[:-1], long.words[-1]._replace(text=MARKUP))
    alignments["b"] = long._replace(words=words, doubt=3.0, trusted=(*long.trusted[:-2], False, True))
    facts = BuildFacts(
        Manifest("test", SAMPLE_RATE, False, "", "male", "0", [], ["aside"], {}),
        front_end.phoneset,
        {**TEXTS, "gone": MARKUP},
        alignments,
        {"gone": f"missing {MARKUP}"},
        [MARKUP],
        {"px": "p"},
        np.linspace(90, 130, 101),
        (70.0, 200.0),
        {"ገና": MARKUP},
    )
    return voice, facts


def test_the_figures_are_those_of_the_recordings_used(built):
    voice, facts = built
    write_report(voice, facts)
    report = json.loads((voice / "report.json").read_text(encoding="utf-8"))
    assert (report["recordings"], report["left_out"]) == (3, facts.left_out)
    assert "px" in report["coverage"]["missing"]
    assert (report["coverage"]["phones"]["s"], report["coverage"]["geminates"]["n"]) == (1, 1)
    start, end = facts.alignments["a"].ends[2:4]
    assert report["durations_ms"]["n"]["long"] == [round(1000 * (end - start))] * 3
    assert report["pitch_hz"] == {"p5": 92, "median": 110, "p95": 128, "floor": 70, "ceiling": 200}
    assert report["doubtful"][0] == {
        "id": "b",
        "doubt": 3,
        "untrusted_segments": 1,
        "untrusted_words": [MARKUP],
    }
    assert "gone" in report["next_steps"][0]
    assert any(step.startswith("Listen to b.") for step in report["next_steps"])


def test_the_page_is_self_contained_named_and_keeps_text_as_text(built):
    write_report(*built)
    page = Page(built[0])
    assert page.text.count(MARKUP) >= 5
    assert "script" not in dict(page.tags)
    for tag, attributes in page.tags:
        assert attributes.get("src", attributes.get("href", "#")).startswith(("data:", "#"))
        assert tag not in ("svg", "audio") or attributes["aria-label"]
    assert [attributes for tag, attributes in page.tags if tag == "h2"][-1] == {"id": "next"}
    # The long recording is shown where its fault is, at the very end.
    assert any(attributes.get("class") == "suspect" for _, attributes in page.tags)
    assert "stand-in" not in page.text


def test_a_stand_in_voice_says_so(built):
    voice, facts = built
    write_report(voice, facts._replace(manifest=facts.manifest._replace(stand_in=True)))
    assert "This is a stand-in voice." in Page(voice).text
    assert "Record a real speaker" in Page(voice).text


def test_the_order_of_the_facts_does_not_matter(built):
    voice, facts = built
    versions = []
    for alignments in (facts.alignments, dict(reversed(facts.alignments.items()))):
        write_report(voice, facts._replace(alignments=alignments))
        versions.append([(voice / name).read_bytes() for name in ("report.json", "report.html")])
    assert versions[0] == versions[1]


def test_a_report_needs_no_audio_pitch_or_labels(built, tmp_path):
    for alignments in (built[1].alignments, {}):
        write_report(tmp_path, built[1]._replace(f0_hz=np.zeros(0), alignments=alignments))
        assert "No voiced speech" in Page(tmp_path).text


@pytest.mark.parametrize("rate", [8000, 16000, 22050, 48000])
def test_the_spectrogram_puts_a_tone_at_its_time_and_frequency(rate):
    time = np.arange(rate) / rate
    tone = (0.2 * np.sin(2 * np.pi * 1500 * time) * (time > 0.75)).astype(np.float32)
    png = base64.b64decode(picture_uri(spectrogram(Audio(tone, rate))).partition(",")[2])
    darkness = 1 - imread(io.BytesIO(png))
    row = darkness[:, int(0.9 * darkness.shape[1])].cumsum()
    middle = np.searchsorted(row, row[-1] / 2)
    assert (1 - middle / len(darkness)) * SPECTROGRAM_HZ == pytest.approx(1500, abs=100)
    assert np.argmax(darkness[middle] > 0.8) / darkness.shape[1] == pytest.approx(0.75, abs=0.006)


def test_a_browser_plays_the_audio_and_fetches_nothing(built):
    write_report(*built)
    address = (built[0] / "report.html").as_uri()
    quiet = [
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--disable-quic",
    ]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=require_program("chromium"), args=quiet)
        page, requests, complaints = browser.new_page(), [], []
        page.on("request", lambda request: requests.append(request.url))
        page.on("console", lambda message: complaints.append(message.text))
        page.goto(address)
        seconds = page.evaluate(
            """Promise.all([...document.querySelectorAll("audio")].map(audio => new Promise(done => {
                audio.onloadedmetadata = audio.onerror = () => done(audio.duration); audio.load(); })))"""
        )
        browser.close()
    assert [length > 0.5 for length in seconds] == [True] * 5
    assert ([url for url in requests if not url.startswith("data:")], complaints) == ([address], [])

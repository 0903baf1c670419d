"""The pages in real Chromium, by keyboard, with stand-in speech for a microphone."""

import json
import shutil
import zipfile

import numpy as np
import pytest
import soxr
from playwright.sync_api import expect

from voicebuild import Voice, resources
from voicebuild.corpus.prompts import read_prompts
from voicebuild.corpus.recordings import load_audio
from voicebuild.storage.wavfile import write_wav
from voicebuild.studio.listening.ratings import read_ratings
from voicebuild.studio.messages import catalogue

AMHARIC = catalogue("am")
RATE = 44100  # of Chromium's fake microphone
LEAD_SECONDS = 0.8  # its file starts to play while the page is still opening it
RECORDED, BY_MICROPHONE = 11, 3  # the microphone takes real time, so the others are files made elsewhere


def press_until(page, key, selector, text):
    page.keyboard.press(key)
    expect(page.locator(selector)).to_contain_text(text)


def go_by_keyboard(page, name):
    """Tabs to the link or button of this name, and presses it."""
    control = page.get_by_role("link", name=name, exact=True).or_(
        page.get_by_role("button", name=name, exact=True)
    )
    expect(control).to_be_visible()
    for _ in range(60):
        if control.evaluate("control => control === document.activeElement"):
            return page.keyboard.press("Enter")
        page.keyboard.press("Tab")
    return pytest.fail(f"Tab never reaches {name}")


def record(page, chromium, samples, lead=LEAD_SECONDS):
    """Reads `samples` into one take of the prompt on show."""
    chromium.say(np.pad(samples, (round(lead * RATE), 0)), RATE)
    # Choosing a microphone makes the page open it anew, which starts the file.
    page.locator("#device").dispatch_event("change")
    press_until(page, "Space", "#status", "Recording")
    page.wait_for_timeout(1000 * (lead + len(samples) / RATE))
    page.keyboard.press("r")


def record_whole(page, chromium, audio, path):
    """A busy machine may start late or drop samples; like a speaker, try again."""
    samples = soxr.resample(audio.samples, audio.rate, RATE)
    for attempt in range(1, 5):
        record(page, chromium, samples, LEAD_SECONDS * attempt)
        expect(page.locator("#status")).to_contain_text("saved")
        if path.exists() and holds(load_audio(path).samples, samples):
            return
    pytest.fail("no take held the microphone's samples unchanged")


def holds(take, samples):
    """Whether the speech is there sample for sample: gain control or a codec would change it."""
    speech = np.flatnonzero(np.abs(samples) > 0.01)
    wanted = samples[speech[0] : speech[-1]]
    size = len(take) + len(wanted)
    start = np.argmax(np.fft.irfft(np.fft.rfft(take, size) * np.fft.rfft(wanted, size).conj(), size))
    found = take[start : start + len(wanted)]
    return len(found) == len(wanted) and np.abs(found - wanted).max() < 2 / 32768


def fonts_of(page, selector):
    session = page.context.new_cdp_session(page)
    for domain in ("DOM", "CSS"):
        session.send(f"{domain}.enable")
    root = session.send("DOM.getDocument")["root"]["nodeId"]
    node = session.send("DOM.querySelector", {"nodeId": root, "selector": selector})
    return session.send("CSS.getPlatformFontsForNode", node)["fonts"]


def assert_controls_are_named(page):
    nodes = page.context.new_cdp_session(page).send("Accessibility.getFullAXTree")["nodes"]
    roles = {"button", "link", "textbox", "combobox", "radio", "meter", "progressbar"}
    controls = [node for node in nodes if node.get("role", {}).get("value") in roles and not node["ignored"]]
    assert len(controls) > 5
    assert [node["role"]["value"] for node in controls if not node["name"]["value"].strip()] == []


def test_from_an_empty_folder_through_the_microphone_to_a_packed_voice(
    home, serve, chromium, page, read_aloud
):
    listed = read_prompts(resources.PROMPTS)[0]
    prompts = sorted(sorted(listed, key=lambda prompt: len(prompt.text))[:RECORDED])
    readings = read_aloud([prompt.text for prompt in prompts])
    for first, last in ((0, 2), (2, BY_MICROPHONE)):
        with serve() as address:
            page.goto(address)
            expect(page.locator("#tally")).to_contain_text(f"{first} of")
            expect(page.locator("#record")).to_be_focused()
            resumed = listed[listed.index(prompts[first - 1]) + 1 if first else 0]
            expect(page.locator("#prompt")).to_have_text(resumed.text)
            for prompt, audio in zip(prompts[first:last], readings[first:last], strict=True):
                page.get_by_label("Go to a prompt").select_option(index=listed.index(prompt))
                expect(page.locator("#prompt")).to_have_text(prompt.text)
                record_whole(page, chromium, audio, home / "wav" / f"{prompt.id}.wav")
            press_until(page, "ArrowLeft", "#position", f"Prompt {listed.index(prompt)} of")
    for prompt, audio in zip(prompts[BY_MICROPHONE:], readings[BY_MICROPHONE:], strict=True):
        write_wav(
            home / "wav" / f"{prompt.id}.wav", audio._replace(samples=np.pad(audio.samples, audio.rate // 2))
        )

    with serve() as address:
        page.goto(address)
        expect(page.locator("#record")).to_be_focused()
        # From here on in Amharic, with nothing but Tab and Enter.
        go_by_keyboard(page, "አማርኛ")
        go_by_keyboard(page, AMHARIC["nav.build"])
        go_by_keyboard(page, AMHARIC["build.start"])
        expect(page.locator("#cancel")).to_be_focused()
        press_until(page, "Enter", "#status", AMHARIC["build.cancelled"])
        go_by_keyboard(page, AMHARIC["build.draft"])
        expect(page.get_by_role("progressbar")).to_be_visible()
        expect(page.locator("#cancel")).to_be_disabled(timeout=180_000)
        expect(page.locator("#status")).to_have_text(AMHARIC["build.done"])
        expect(page.locator("#hear")).to_be_focused()
        with page.expect_response("**/sample.wav") as sample:
            page.keyboard.press("Enter")
        assert sample.value.ok
        with page.expect_download() as download:
            go_by_keyboard(page, AMHARIC["voice.download"])
        assert download.value.suggested_filename == "amharic.zip"
        assert "amharic/manifest.json" in zipfile.ZipFile(download.value.path()).namelist()
        assert_controls_are_named(page)
        expect(page.locator("#fault")).to_be_empty()
        go_by_keyboard(page, AMHARIC["voice.report"])
        expect(page.get_by_role("heading", level=1)).to_contain_text("amharic")
        page.go_back()
        go_by_keyboard(page, AMHARIC["voice.record_more"])
        expect(page.locator("#by-need")).to_be_visible()
        expect(page.locator("#prompt")).to_have_text(
            page.request.get(f"{address}api/record/corpus").json()[0]["text"]
        )

    [folder] = (home / "voices").glob("[!.]*")
    assert not json.loads((folder / "manifest.json").read_bytes())["stand_in"]
    assert {path.stem for path in (folder / "wav").iterdir()} <= {prompt.id for prompt in prompts}
    voice = Voice(folder)
    assert len(voice.synthesize("ሰላም ነው።")) > 0.4 * voice.sample_rate


def test_a_clipped_take_is_announced_and_outlives_a_failed_save(home, serve, chromium, page, speech):
    (home / "mine.tsv").write_text("a\t<b>ሰላም</b>\n", encoding="utf-8")
    # As in a browser that can record only through a worklet.
    page.add_init_script("delete window.MediaStreamTrackProcessor")
    with serve("mine.tsv") as address:
        page.goto(address)
        expect(page.locator("#record")).to_be_focused()
        expect(page.locator("#prompt")).to_have_text("<b>ሰላም</b>")
        page.evaluate("document.fonts.ready")
        assert [font["glyphCount"] for font in fonts_of(page, "#prompt") if font["isCustomFont"]] == [3]

        (home / "studio").write_text("in the way")
        chromium.say(np.tile(np.clip(speech.samples * 20, -1, 1), 4), speech.rate)
        press_until(page, "Space", "#warnings", "clipping")
        page.wait_for_function("() => document.querySelector('#level').value > -6")
        page.wait_for_timeout(1500)
        press_until(page, "Space", "#status", "not saved")
        expect(page.locator("#save-again")).to_be_focused()
        (home / "studio").unlink()
        press_until(page, "Enter", "#warnings", "clipped")
        with page.expect_response("**/audio?*take=1") as replay:
            page.keyboard.press("p")
        assert replay.value.ok
        assert_controls_are_named(page)
        expect(page.locator("#fault")).to_be_empty()


def test_a_word_is_heard_corrected_and_saved(home, serve, page, stand_in_voice):
    with serve("--voice", stand_in_voice) as address:
        page.goto(f"{address}try")
        page.get_by_label("Text, in fidel").fill("ወንበር 2")
        with page.expect_response("**/speech") as spoken:
            press_until(page, "Enter", "#words", "wen-ber, stress on syllable 1")
        assert spoken.value.ok
        page.get_by_role("button", name="ወንበር").press("Enter")
        page.get_by_role("button", name="ix after ን", pressed=False).press("Space")
        expect(page.get_by_role("button", name="ix after ን", pressed=True)).to_be_focused()
        page.get_by_role("button", name="Save to the lexicon").press("Enter")
        expect(page.locator("#saved")).to_contain_text("voicebuild rules --voice")
        expect(page.locator("#words")).to_contain_text("not in the voice yet")
        assert_controls_are_named(page)
    assert "ወን፞በር\n" in (home / "studio/lexicon/my_words.tsv").read_text("utf-8")


def test_a_listener_answers_each_test_by_keyboard(home, serve, page, stand_in_voice):
    answers = {"opinion": "5", "words": "dabo", "pairs": "ዋና"}
    shutil.copytree(stand_in_voice, home / "voices" / "secret")
    (home / "studio/lexicon").mkdir(parents=True)
    rows = "opinion\tመጣ።\nwords\tዳቦ\nwords\tጫማ\npairs\tዋና\tswimming\npairs\tዋና፟\tmain\n"
    (home / "studio/lexicon/listening.tsv").write_text(rows, encoding="utf-8")
    with serve() as address:
        for test, answer in answers.items():
            page.goto(f"{address}listen")
            page.locator(f"[value={test}]").check()
            page.get_by_label("Your name").fill("=Almaz")
            press_until(page, "Enter", "#position", "1 of")
            expect(page.locator("#play")).to_be_focused()
            page.keyboard.press("Tab")
            page.keyboard.type(answer if test == "words" else " ")
            press_until(page, "Enter", "#advice", "Play it to the end first")
            page.locator("#play").press("Enter")
            expect(page.locator("#advice")).to_be_empty()
            assert_controls_are_named(page)
            assert "secret" not in page.content() + page.url
            page.keyboard.press("Tab")
            press_until(page, "Enter", "#position", "2 of")
        page.reload()
        expect(page.locator("#position")).to_contain_text("2 of")
        expect(page.get_by_role("link", name="Results")).to_have_count(0)
        page.goto(f"{address}results")
        expect(page.get_by_role("rowheader")).to_contain_text(["secret"] * 3)
    ratings = read_ratings(home / "studio/ratings.csv")
    assert {rating.test: rating.answer for rating in ratings} == answers
    assert {rating.listener for rating in ratings} == {"=Almaz"}

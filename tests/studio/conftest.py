import os
import subprocess
import sys
from contextlib import ExitStack, contextmanager
from types import SimpleNamespace

import numpy as np
import pytest
import soundfile

from support import require_program
from voicebuild import resources
from voicebuild.corpus.prompts import read_prompts
from voicebuild.corpus.stand_in import speak_stand_in
from voicebuild.studio.app import create_app
from voicebuild.studio.voices import kit_front_end
from voicebuild.studio.workspace import open_workspace

CHROMIUM_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--use-fake-device-for-media-stream",
    "--use-fake-ui-for-media-stream",
]


@pytest.fixture(scope="session")
def front_end():
    return kit_front_end()


@pytest.fixture(scope="session")
def read_aloud(front_end):
    """Stand-in speech for each of some texts."""
    return lambda texts: [
        audio for audio, _ in speak_stand_in([front_end.words(text) for text in texts], front_end.phoneset)
    ]


@pytest.fixture(scope="session")
def speech(read_aloud):
    """The kit's first prompt, read aloud."""
    return read_aloud([read_prompts(resources.PROMPTS)[0][0].text])[0]


@pytest.fixture
def home(tmp_path, monkeypatch):
    """A new user's empty folder, and the current one."""
    folder = tmp_path / "my voice"
    folder.mkdir()
    monkeypatch.chdir(folder)
    return folder


@pytest.fixture
def open_studio(home):
    """Each call is a fresh start of the studio, without a socket."""
    return lambda prompts=None, voices=(): create_app(open_workspace(prompts), voices).test_client()


@pytest.fixture
def send_take():
    def send(client, id, samples, rate, script="corpus", **options):
        return client.post(
            f"/api/record/{script}/takes",
            query_string={"id": id, "rate": rate},
            data=np.asarray(samples, "<f4").tobytes(),
            content_type="application/octet-stream",
            **options,
        )

    return send


@pytest.fixture
def serve(home):
    """Runs the real command, and gives the address that it prints."""

    @contextmanager
    def running(*args):
        command = [
            sys.executable,
            "-m",
            "voicebuild",
            "studio",
            "--no-browser",
            "--port",
            "0",
            *map(str, args),
        ]
        with subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8") as process:
            try:
                address = process.stdout.readline().strip()
                assert address.startswith("http://127.0.0.1:")
                yield address
            finally:
                process.kill()

    return running


@pytest.fixture(scope="module")
def chromium(tmp_path_factory):
    """Chromium with a file for a microphone, and with no Ethiopic font of the system's."""
    program = require_program("chromium")
    from playwright.sync_api import sync_playwright

    scratch = tmp_path_factory.mktemp("chromium")
    microphone, fonts = scratch / "microphone.wav", scratch / "fonts.conf"
    fonts.write_text(
        "<fontconfig><include>/etc/fonts/fonts.conf</include><selectfont><rejectfont>"
        '<pattern><patelt name="charset"><charset><int>0x1200</int></charset></patelt></pattern>'
        "</rejectfont></selectfont></fontconfig>"
    )

    def say(samples, rate):
        """What the microphone hears from when a page next opens it."""
        soundfile.write(microphone, samples, rate, "PCM_16")

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=program,
            args=[*CHROMIUM_FLAGS, f"--use-file-for-fake-audio-capture={microphone}%noloop"],
            env={**os.environ, "FONTCONFIG_FILE": str(fonts)},
        )
        yield SimpleNamespace(browser=browser, say=say)
        browser.close()


@pytest.fixture
def page(chromium):
    """A page that fails the test if a script breaks, or asks any other host for anything."""
    from playwright.sync_api import expect

    expect.set_options(timeout=30_000)
    faults = []
    with ExitStack() as stack:
        page = stack.enter_context(
            chromium.browser.new_context(viewport={"width": 1100, "height": 800})
        ).new_page()
        page.set_default_timeout(30_000)
        page.on("pageerror", faults.append)
        page.on("console", lambda line: "Content Security Policy" in line.text and faults.append(line.text))
        page.on("request", lambda asked: "http://127.0.0.1:" in asked.url[:22] or faults.append(asked.url))
        yield page
    assert faults == []

import os
import socket
import subprocess
import time
from contextlib import ExitStack, suppress
from pathlib import Path

import numpy as np
import pytest

from support import require_program, voicebuild
from voicebuild.install import Places
from voicebuild.storage.manifest import read_manifest

NO_OTHER_VOICE = "(set! voice-path nil) (defvar system-voice-path nil)\n"
# Whatever Scheme, the shell or Speech Dispatcher's settings would treat as other than text.
ODD_NAME = "ቤት 'a' \"b\" $RATE ${HOME} `c` 100% \\n"


class Home:
    """A user of their own, with no voice but those that the test installs."""

    def __init__(self, folder):
        self.folder = folder
        folder.mkdir(parents=True)
        (folder / ".festivalvarsrc").write_text(NO_OTHER_VOICE)
        self.env = {"HOME": str(folder), "XDG_DATA_HOME": "", "XDG_CONFIG_HOME": ""}
        self.speechd = folder / ".config" / "speech-dispatcher"

    def voicebuild(self, *args):
        return voicebuild(*args, env=self.env)

    def festival(self, *commands):
        command = [require_program("festival"), "--heap", "2000000", "-b", *map(str, commands)]
        done = subprocess.run(command, env=os.environ | self.env, capture_output=True, text=True, check=False)
        assert done.returncode == 0 and "ERROR" not in done.stderr, done.stderr
        return done.stdout


class Dispatcher:
    """A private Speech Dispatcher and Festival server, whose sound card is a file."""

    def __init__(self, home, scratch, stack, with_festival):
        self._sound = scratch / "sound"
        self._sound.mkdir()
        tap = f'"|cat >> {self._sound}/raw"'
        (home.folder / ".asoundrc").write_text(
            f"pcm.!default {{ type file; slave.pcm {{ type null }}; format raw; file {tap} }}\n"
        )
        env = {"PATH": os.environ["PATH"], "XDG_RUNTIME_DIR": str(scratch), **home.env}
        self.log = scratch / "output.log"
        log = stack.enter_context(self.log.open("w"))

        def start(*command):
            process = subprocess.Popen(command, env=env, cwd=scratch, stdout=log, stderr=log)
            stack.callback(process.wait)
            stack.callback(process.terminate)

        # Without Festival the port stays ours and closed, so the module never reaches anyone's server.
        reserved = stack.enter_context(socket.socket())
        reserved.bind(("127.0.0.1", 0))
        port = reserved.getsockname()[1]
        if with_festival:
            require_program("sox")
            reserved.close()
            allow = '(set! server_access_list \'("localhost.*" "127.0.0.1"))'
            start(
                require_program("festival"),
                "--heap",
                "2000000",
                allow,
                f"(set! server_port {port})",
                "--server",
            )
            _connect(socket.AF_INET, ("127.0.0.1", port)).close()
        (home.speechd / "modules").mkdir(exist_ok=True)
        (home.speechd / "modules" / "festival.conf").write_text(
            f'FestivalServerHost "127.0.0.1"\nFestivalServerPort {port}\nFestivalCacheOn 0\n'
        )
        places = ["-C", home.speechd, "-S", "socket", "-P", scratch / "pid", "-L", scratch]
        start(require_program("speech-dispatcher"), "-s", "-t", "0", *places)
        self._link = stack.enter_context(_connect(socket.AF_UNIX, str(scratch / "socket")))
        self._replies = stack.enter_context(self._link.makefile("r", encoding="utf-8"))
        self.send("SET self CLIENT_NAME test:voicebuild:main")
        self.send("SET self NOTIFICATION end on")
        self.send("SET self NOTIFICATION cancel on")

    def send(self, command):
        self._link.sendall(command.encode() + b"\r\n")
        return self._reply()

    def _reply(self):
        lines = [self._replies.readline()]
        while lines[-1][3] == "-":
            lines.append(self._replies.readline())
        assert lines[-1][0] in "27", lines
        return [line[4:].strip() for line in lines]

    def set(self, **settings):
        for name, value in settings.items():
            self.send(f"SET self {name.upper()} {value}")

    def speak(self, text):
        self.send("SPEAK")
        return self.hear(f"{text}\r\n.")

    def hear(self, command):
        raw = self._sound / "raw"
        raw.write_bytes(b"")
        self.send(command)
        assert self._reply()[-1] == "END"
        size = -1
        while size != (size := raw.stat().st_size):
            time.sleep(0.1)
        return np.fromfile(raw, "<i2") / 32768


def _connect(family, address):
    deadline = time.monotonic() + 60
    while True:
        link = socket.socket(family)
        link.settimeout(60)
        with suppress(OSError):
            link.connect(address)
            return link
        link.close()
        assert time.monotonic() < deadline, f"nothing listens on {address}"
        time.sleep(0.05)


@pytest.fixture(scope="session")
def voice(small_corpus):
    return small_corpus / "voice"


@pytest.fixture(scope="session")
def name(voice):
    return read_manifest(voice).name


@pytest.fixture
def home(tmp_path):
    return Home(tmp_path / ODD_NAME)


@pytest.fixture
def places(tmp_path):
    """A user's, on a machine that has Speech Dispatcher."""
    (tmp_path / "home").mkdir()
    (tmp_path / "etc").mkdir()
    (tmp_path / "etc" / "speechd.conf").write_text('#AddModule "espeak" "sd_espeak" "espeak.conf"\n')
    home = tmp_path / "home"
    return Places(home / "share/voicebuild", home / ".festivalrc", home / "config/speechd", tmp_path / "etc")


@pytest.fixture(scope="module")
def dispatcher_for(tmp_path_factory):
    """`dispatcher_for(*voices, ...)` installs them for a new user and starts that user's servers."""
    with ExitStack() as stack:

        def started(*voices, with_festival=False, settings="", options=()):
            require_program("aplay")
            if with_festival and not Path("/usr/share/festival/speech-dispatcher.scm").exists():
                require_program("festival-freebsoft-utils")
            scratch = tmp_path_factory.mktemp("sd")
            home = Home(scratch / ODD_NAME)
            home.speechd.mkdir(parents=True)
            (home.speechd / "speechd.conf").write_text(
                f'AudioOutputMethod "alsa"\nDefaultVolume 100\n{settings}'
            )
            for voice in voices:
                done = home.voicebuild("install", voice, *options)
                assert done.returncode == 0, done.stderr
            return Dispatcher(home, scratch, stack, with_festival)

        yield started

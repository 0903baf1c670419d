import os
import socket
import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path

import numpy as np
import pytest

from speechd_clients import ServerClient, connect
from support import require_program, voicebuild
from voicebuild.install import Places, install, speechd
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


class Dispatcher(ServerClient):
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
            connect(socket.AF_INET, ("127.0.0.1", port)).close()
        (home.speechd / "modules").mkdir(exist_ok=True)
        (home.speechd / "modules" / "festival.conf").write_text(
            f'FestivalServerHost "127.0.0.1"\nFestivalServerPort {port}\nFestivalCacheOn 0\n'
        )
        places = ["-C", home.speechd, "-S", "socket", "-P", scratch / "pid", "-L", scratch]
        start(require_program("speech-dispatcher"), "-s", "-t", "0", *places)
        super().__init__(scratch / "socket")
        stack.callback(self.close)

    def speak(self, text):
        return self.hear(text, "SPEAK")

    def hear(self, text, kind):
        raw = self._sound / "raw"
        raw.write_bytes(b"")
        *self.last_events, end = self.wait(self.begin(text, kind))
        assert end == ["END"]
        size = -1
        while size != (size := raw.stat().st_size):
            time.sleep(0.1)
        return np.fromfile(raw, "<i2") / 32768


@pytest.fixture(scope="session")
def only_numpy(tmp_path_factory):
    """An environment in which `python -S` finds numpy, and nothing else."""
    folder = tmp_path_factory.mktemp("packages")
    for part in Path(np.__file__).parent.parent.glob("numpy*"):
        (folder / part.name).symlink_to(part)
    return {"PYTHONPATH": str(folder), "LC_ALL": "C", "PYTHONUTF8": "0"}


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

        def started(*voices, with_festival=False, settings="", default=False):
            require_program("aplay")
            if with_festival and not Path("/usr/share/festival/speech-dispatcher.scm").exists():
                require_program("festival-freebsoft-utils")
            scratch = tmp_path_factory.mktemp("sd")
            home = Home(scratch / ODD_NAME)
            home.speechd.mkdir(parents=True)
            (home.speechd / "speechd.conf").write_text(
                f'AudioOutputMethod "alsa"\nDefaultVolume 100\n{settings}'
            )
            with pytest.MonkeyPatch.context() as patch:
                # Another release of numpy may choose other units, and these tests compare samples.
                patch.setattr(speechd, "choose_python", lambda: sys.executable)
                for variable, value in home.env.items():
                    patch.setenv(variable, value)
                for voice in voices:
                    install(voice, Places.for_user(), default=default)
            return Dispatcher(home, scratch, stack, with_festival)

        yield started

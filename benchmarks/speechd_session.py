"""A new user with the voice installed, a Speech Dispatcher, and a PulseAudio whose output is heard here."""

import os
import socket
import subprocess
import sys
import threading
import time
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np

from speechd_clients import ServerClient, connect
from voicebuild.install.places import module_name, native_module_name
from voicebuild.storage.manifest import read_manifest

ESPEAK = "espeak-ng"
AUDIBLE = 0.01
_RATE, _BLOCK = 16000, 80


class Session:
    def __init__(self, voice: Path, home: Path, stack: ExitStack, log_level: int = 1) -> None:
        name, self.home, self._stack = read_manifest(voice).name, home, stack
        self.native, self.generic = native_module_name(name), module_name(name)
        self.env = {
            "PATH": os.environ["PATH"],
            "LANG": "C.UTF-8",
            "HOME": str(home),
            "XDG_RUNTIME_DIR": str(home),
            "PULSE_SERVER": f"unix:{home}/sound",
            "SPEECHD_ADDRESS": f"unix_socket:{home}/speech",
            "DBUS_SYSTEM_BUS_ADDRESS": f"unix:path={home}/bus",
            "DBUS_SESSION_BUS_ADDRESS": f"unix:path={home}/bus",
        }
        settings = home / ".config" / "speech-dispatcher"
        settings.mkdir(parents=True)
        # The system's settings, but with a list of modules, so that no other is started.
        (settings / "speechd.conf").write_text(
            f'Include "/etc/speech-dispatcher/speechd.conf"\n'
            f'DefaultModule "{self.native}"\n'
            f'AudioOutputMethod "pulse"\nLogLevel {log_level}\n'
            f'AddModule "{ESPEAK}" "sd_{ESPEAK}" "/etc/speech-dispatcher/modules/{ESPEAK}.conf"\n'
        )
        command = [sys.executable, "-m", "voicebuild", "install", "--default", str(voice)]
        subprocess.run(command, env=self.env, check=True, capture_output=True)

        sink, door = (
            f"module-null-sink rate={_RATE} channels=1",
            f"module-native-protocol-unix socket={home}/sound",
        )
        self.start(
            "pulseaudio",
            "-n",
            "--exit-idle-time=-1",
            "--realtime=no",
            "--high-priority=no",
            "-L",
            sink,
            "-L",
            door,
        )
        connect(socket.AF_UNIX, f"{home}/sound").close()
        form = ("--format=s16le", "--channels=1", f"--rate={_RATE}", "--latency-msec=5")
        self._ear = self.start("parec", "-d", "null.monitor", *form, stdout=subprocess.PIPE)
        self.sounds: list[float] = []  # the times of audible blocks
        threading.Thread(target=self._listen, daemon=True).start()
        places = ("-C", settings, "-S", home / "speech", "-P", home / "pid", "-L", home)
        self.server = self.start("speech-dispatcher", "-s", "-t", "0", *places)
        self.client = ServerClient(home / "speech")
        stack.callback(self.client.close)
        time.sleep(2)  # until then the sink keeps its first, long latency

    def start(self, *command: str | Path, **options: Any) -> "subprocess.Popen[bytes]":
        log = self._stack.enter_context((self.home / f"{Path(command[0]).name}.out").open("w"))
        process = subprocess.Popen(command, env=self.env, **{"stdout": log, "stderr": log, **options})
        self._stack.callback(process.wait)
        self._stack.callback(process.terminate)
        return process

    def heard_since(self, start: float) -> list[float]:
        return [moment - start for moment in self.sounds if moment > start]

    def _listen(self) -> None:
        assert self._ear.stdout
        while block := self._ear.stdout.read(2 * _BLOCK):
            if np.frombuffer(block, "<i2").max() > AUDIBLE * 2**15:
                self.sounds.append(time.perf_counter())

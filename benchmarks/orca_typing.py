"""Types and moves about a GTK window under Orca, and counts the keys after which the voice was heard.

usage: python benchmarks/orca_typing.py VOICE

It needs Debian's orca, xvfb, xdotool, dbus and pulseaudio. Display, buses and sound are its own.
"""

import argparse
import re
import socket
import subprocess
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

import numpy as np
from speechd_session import Session

from speechd_clients import PATIENCE_SECONDS, connect, process_running

LINE = "በ2015 ዓ. ም. 5 ኪ. ሜ. ሄደ።"
WINDOW = f"""
import gi
gi.require_version("Gtk", "3.0")
from gi.repository import Gtk
window, box = Gtk.Window(title="ሙከራ"), Gtk.VBox()
for widget in (Gtk.Entry(text="ሀሐኀሰሠ aA፫3"), Gtk.Button(label="Downloads"), Gtk.Entry(text="{LINE}")):
    box.add(widget)
window.add(box)
window.show_all()
Gtk.main()
"""
ACTIONS = {
    "Moving by letter": (["Right"] * 9, 0.4),
    "Typing": (list("voicebuild"), 0.25),
    "Moving between controls": (["Tab"] * 3, 1.5),
}


def start_desktop(session: Session) -> None:
    display = session.start("Xvfb", "-displayfd", "1", "-nolisten", "tcp", stdout=subprocess.PIPE)
    assert display.stdout
    session.env["DISPLAY"] = f":{display.stdout.readline().decode().strip()}"
    session.start("dbus-daemon", "--session", f"--address={session.env['DBUS_SESSION_BUS_ADDRESS']}")
    connect(socket.AF_UNIX, f"{session.home}/bus").close()
    session.start("/usr/libexec/at-spi-bus-launcher", "--launch-immediately")
    start = time.perf_counter()
    session.start("orca", "--disable", "braille", "--debug-file", session.home / "orca.log")
    while not session.heard_since(start):
        assert time.perf_counter() < start + PATIENCE_SECONDS, "Orca said nothing"
        time.sleep(0.1)
    session.start("/usr/bin/python3", "-c", WINDOW)
    xdotool(session, "search", "--sync", "--onlyvisible", "--name", "ሙከራ", "windowfocus", "--sync")
    time.sleep(3)
    xdotool(session, "key", "Home")
    time.sleep(1)


def xdotool(session: Session, *words: str) -> None:
    subprocess.run(["xdotool", *words], env=session.env, check=True, timeout=PATIENCE_SECONDS)


def bytes_written(pid: int) -> int:
    return int(re.findall(r"wchar: (\d+)", Path(f"/proc/{pid}/io").read_text())[0])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("voice", type=Path)
    with tempfile.TemporaryDirectory() as home:
        with ExitStack() as stack:
            session = Session(parser.parse_args().voice, Path(home), stack)
            start_desktop(session)
            module = process_running("speechd.py", session.server.pid)
            for action, (keys, pace) in ACTIONS.items():
                delays = []
                for key in keys:
                    session.client.send("CANCEL all")
                    time.sleep(0.08)  # so that the last sound is not taken for the next
                    start, written = time.perf_counter(), bytes_written(module)
                    xdotool(session, "key", key)
                    time.sleep(pace)
                    if bytes_written(module) > written + 1000:
                        delays += session.heard_since(start)[:1]
                median = 1000 * np.median(delays or [np.nan])
                print(f"{action}: {len(delays)} of {len(keys)} heard, after a median of {median:.0f} ms")
        log = Path(home, "orca.log").read_text(encoding="utf-8")
        print("Orca said:", " | ".join(re.findall(r"SPEECH OUTPUT: '(.*?)'", log)))


if __name__ == "__main__":
    main()

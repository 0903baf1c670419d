"""Runs say.py for Speech Dispatcher: speechd_say.py RATE PITCH VOLUME PLAYER, with the text as input.

The three numbers run from -100 to 100.
"""

import codecs
import io
import os
import runpy
import shutil
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

# Each reads a WAV stream. For any other, say.py finds a player itself.
PLAYERS = {"aplay": ["-q"], "paplay": []}


def speech_options(rate: float, pitch: float, volume: float) -> list[str]:
    from voicebuild.speechd.preferences import Preferences

    factors = Preferences(rate=round(rate), pitch=round(pitch), volume=round(volume)).factors()
    return [f"--{name}={factor:.3f}" for name, factor in factors.items()]


def whole_letters(piece: bytes, held: Path) -> str:
    """A very long message comes in pieces. A word cut inside a letter waits in `held` for the next piece."""
    if piece and 0x80 <= piece[0] < 0xC0:
        with suppress(OSError):
            piece = held.read_bytes() + piece
            held.unlink()
    text, used = codecs.utf_8_decode(piece, "replace", False)
    if used < len(piece):
        start = max(text.rfind(space) for space in " \n፡") + 1 or len(text)
        with suppress(OSError):
            held.parent.mkdir(parents=True, exist_ok=True)
            held.write_bytes(text[start:].encode() + piece[used:])
            text = text[:start]
    return text


def main(rate: str, pitch: str, volume: str, player_command: str) -> None:
    private = os.environ.get("XDG_RUNTIME_DIR") or Path.home() / ".cache"
    text = whole_letters(sys.stdin.buffer.read(), Path(private, "voicebuild-cut-word"))
    lone = text.strip() or text
    spelled = len(lone) == 1 and lone.isprintable()
    if spelled:
        text = f'<say-as interpret-as="characters">&#{ord(lone)};</say-as>'
    elif not text.strip():
        return
    say = str(Path(__file__).with_name("say.py"))
    options = speech_options(float(rate), float(pitch), float(volume))
    # As an argument, since standard input that begins like a PDF or a zip file would be refused.
    sys.argv = [say, *options, *["--ssml"] * spelled, "--latin=english", "--", text]
    command = player_command.split()
    if not (command and command[0] in PLAYERS and shutil.which(command[0])):
        sys.argv.insert(1, "--play")
        runpy.run_path(say, run_name="__main__")
        return
    # Standard output is the module's line to the server, so the player may not write there.
    with subprocess.Popen(command + PLAYERS[command[0]], stdin=subprocess.PIPE, stdout=sys.stderr) as player:
        assert player.stdin is not None
        sys.stdout = io.TextIOWrapper(player.stdin)
        sys.argv.insert(1, "--output=-")
        try:
            runpy.run_path(say, run_name="__main__")
        finally:
            sys.stdout.detach()
            sys.stdout = sys.stderr


if __name__ == "__main__":
    sys.path.insert(0, str(Path(__file__).resolve().with_name("runtime")))
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    main(*sys.argv[1:])

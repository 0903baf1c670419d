"""Build the yardstick: a built voice's audio, labels and front end, through Debian's own Festvox stages.

Prints the CPU seconds of each stage. docs/festvox.md gives the settings and the reasons for them.
"""

import argparse
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path

from voicebuild.cli.console import run_command, tell
from voicebuild.corpus.prompts import read_prompts
from voicebuild.errors import InputError
from voicebuild.festvox.handoff import BUILD_SCRIPT, DESCRIPTION_FILE, PROMPTS_FILE, stock_name, write_handoff
from voicebuild.festvox.scheme import render
from voicebuild.signal.pitch import SpeakerPitch
from voicebuild.storage.arrays import load_arrays
from voicebuild.storage.manifest import ALIGNER_FILE, read_manifest

MARKER = "stock_clunits.txt"
PROGRAMS = ("ch_wave", "pitchmark", "sig2fv", "wagon", "festival")
SIG2FV = (
    "-coefs melcep -melcep_order 12 -fbank_order 24 -shift 0.01 -factor 2.5 -preemph 0.97 "
    "-window_type hamming -otype est_binary"
)
FESTVOX_SPEAKER_HZ = 110  # the middle of the band, 80 to 140 Hz, that Festvox's pitchmark filters pass
_KITS_OWN_SYNTHESIS = ("clunits", "prosody", "psola", "stock", "stock_clunits", "stock_steps")


def build_stock_voice(voice: Path, out: Path, *, ask_prosody: bool = False) -> dict[str, float]:
    """Returns the CPU seconds of each stage, child processes included. Copying the inputs is not counted."""
    name, out = read_manifest(voice).name, out.resolve()
    if missing := [program for program in PROGRAMS if not shutil.which(program)]:
        raise InputError(
            f"Not installed: {', '.join(missing)}. On Debian, install festival and speech-tools."
        )
    if out.exists() and not (out / MARKER).is_file() and (not out.is_dir() or any(out.iterdir())):
        raise InputError.at(out, None, "this exists and is not a stock voice, so it is left alone.")
    if voice.resolve().is_relative_to(out):
        raise InputError.at(out, None, "the voice is inside this folder. Choose another.")
    speaker = SpeakerPitch(*load_arrays(voice / ALIGNER_FILE, mapped=False)["speaker"])
    ids = [prompt.id for prompt in read_prompts(voice / PROMPTS_FILE)[0]]

    out.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=out.parent, prefix=f".{out.name}.") as scratch:
        folder = Path(scratch, "voice")
        _copy_inputs(voice, folder, name)
        stages = {
            "pitchmarks": lambda: _mark_pitch(folder, ids, speaker),
            "mcep": lambda: _make_mcep(folder, ids),
            "utterances": lambda: write_handoff(voice, folder, tell),
            "clustering": lambda: _cluster(folder, ask_prosody),
        }
        seconds = {stage: _cpu_seconds(work) for stage, work in stages.items()}
        description = f"The recordings of {name}, built with Festvox's stock stages."
        load = render("synthesis/load.scm.j2", name=stock_name(name), description=description)
        (folder / "load.scm").write_text(load, encoding="utf-8")
        (folder / MARKER).write_text(f"{description}\nstock_clunits.py may replace this folder.\n")
        if out.exists():
            out.rename(Path(scratch, "earlier"))
        folder.rename(out)
    return seconds


def pitchmark_options(speaker: SpeakerPitch) -> list[str]:
    scale = speaker.median_hz / FESTVOX_SPEAKER_HZ
    return (
        f"-min {1 / speaker.ceiling_hz:.5f} -max {1 / speaker.floor_hz:.5f} -def {1 / speaker.median_hz:.5f} "
        f"-lx_lf {140 * scale:.0f} -lx_lo 111 -lx_hf {80 * scale:.0f} -lx_ho 51 -med_o 0 -wave_end -fill"
    ).split()


def _copy_inputs(voice: Path, folder: Path, name: str) -> None:
    for part in ("wav", "lab"):
        shutil.copytree(voice / part, folder / part)
    for part in ("etc", "festvox", "pm", "mcep"):
        (folder / part).mkdir()
    shutil.copyfile(voice / PROMPTS_FILE, folder / PROMPTS_FILE)
    for path in (voice / "festvox").glob(f"{name}_*"):
        if path.stem.removeprefix(f"{name}_") not in _KITS_OWN_SYNTHESIS:
            shutil.copyfile(path, folder / "festvox" / path.name)


def _mark_pitch(folder: Path, ids: Sequence[str], speaker: SpeakerPitch) -> None:
    for id in ids:
        _run(folder, "ch_wave", "-scaleN", "0.9", "-F", "16000", f"wav/{id}.wav", "-o", "../scaled.wav")
        _run(
            folder,
            "pitchmark",
            "../scaled.wav",
            "-o",
            f"pm/{id}.pm",
            "-otype",
            "est",
            *pitchmark_options(speaker),
        )


def _make_mcep(folder: Path, ids: Sequence[str]) -> None:
    for id in ids:
        _run(
            folder, "sig2fv", *SIG2FV.split(), f"wav/{id}.wav", "-pm", f"pm/{id}.pm", "-o", f"mcep/{id}.mcep"
        )


def _cluster(folder: Path, ask_prosody: bool) -> None:
    if ask_prosody:
        description = folder / DESCRIPTION_FILE
        description.write_text(description.read_text().replace(" ignore float", " float"))
    steps = ["build_prosody"] * ask_prosody + ["build_clunits"]
    _run(folder, "festival", "-b", BUILD_SCRIPT, *(f'({step} "{PROMPTS_FILE}")' for step in steps))


def _run(folder: Path, *command: str) -> None:
    # With no settings of the user's and no other voice, whose loading would be counted against the build.
    (folder.parent / ".festivalvarsrc").write_text("(set! voice-path nil) (defvar system-voice-path nil)\n")
    environment = {key: value for key, value in os.environ.items() if key != "ESTDIR"}
    done = subprocess.run(
        command, cwd=folder, env=environment | {"HOME": str(folder.parent)}, capture_output=True, check=False
    )
    if done.returncode or re.search(b"SIOD ERROR|EST Error", done.stderr):
        said = " ".join(done.stderr.decode(errors="replace").split())[-500:]
        raise InputError(f"{' '.join(command)} failed (exit status {done.returncode}): {said}")


def _cpu_seconds(work: Callable[[], None]) -> float:
    before = sum(os.times()[:4])
    work()
    return sum(os.times()[:4]) - before


def _main(args: argparse.Namespace) -> int:
    seconds = build_stock_voice(args.voice, args.out, ask_prosody=args.ask_prosody)
    for stage, taken in {**seconds, "all": sum(seconds.values())}.items():
        print(f"{stage:12}{taken:7.2f} CPU s")
    return 0


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("voice", type=Path, metavar="VOICE", help="a folder made by `voicebuild build`")
    parser.add_argument("out", type=Path, metavar="OUT", help="where to put the stock voice")
    parser.add_argument(
        "--ask-prosody",
        action="store_true",
        help="also train duration and F0 trees, and choose units by them",
    )
    sys.exit(run_command(_main, parser.parse_args()))

"""Times the kit beside the stock Festvox stages and Festival, in one run, and prints the ratios.

usage: python benchmarks/speed.py PROMPTS TEXT [--copies N]

PROMPTS is a corpus with wav/ beside it, and TEXT has one sentence a line. Run it on an idle Linux
machine with two cores or more. Every time is of a whole new process, imports included.
"""

import argparse
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import soundfile
import soxr
from stock_clunits import build_stock_voice

from voicebuild.corpus.audio_files import find_audio_folder, list_recordings
from voicebuild.corpus.prompts import format_prompts, read_prompts
from voicebuild.corpus.recordings import load_audio
from voicebuild.text import FrontEnd

KIT = [sys.executable, "-m", "voicebuild"]
SHORT_SENTENCE = "ሰላም ነው።"
SENTENCES = 50
REPEATS = 3


class Cost(NamedTuple):
    wall: float
    cpu: float
    peak_mb: float = 0.0  # of all the processes together
    log: str = ""


def run(command: Sequence[object], cores: int = 2, watch_memory: bool = False) -> Cost:
    allowed = sorted(os.sched_getaffinity(0))[:cores]
    with tempfile.TemporaryFile("w+", encoding="utf-8") as log:
        started, peak = time.monotonic(), 0.0
        process = subprocess.Popen(
            list(map(str, command)),
            stdout=log,
            stderr=log,
            preexec_fn=lambda: os.sched_setaffinity(0, allowed),
        )
        while not (ended := os.wait4(process.pid, os.WNOHANG * watch_memory))[0]:
            peak = max(peak, _megabytes(process.pid))
            time.sleep(0.1)
        wall, (_, process.returncode, usage) = time.monotonic() - started, ended
        log.seek(0)
        if process.returncode:
            sys.exit(f"{command} failed:\n{log.read()}")
        return Cost(wall, usage.ru_utime + usage.ru_stime, max(peak, usage.ru_maxrss / 1024), log.read())


def _megabytes(pid: int) -> float:
    """With its descendants, counting shared pages once."""
    with suppress(OSError, IndexError):
        own = int(re.findall(r"^Pss: +(\d+)", Path(f"/proc/{pid}/smaps_rollup").read_text(), re.M)[0]) / 1024
        children = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
        return own + sum(_megabytes(int(child)) for child in children)
    return 0.0


def median(measure: Callable[[], Cost]) -> Cost:
    return sorted(measure() for _ in range(REPEATS))[REPEATS // 2]


def first_audio(command: Sequence[object]) -> Cost:
    started = time.monotonic()
    with subprocess.Popen(list(map(str, command)), stdout=subprocess.PIPE) as process:
        assert process.stdout is not None
        if len(process.stdout.read(100)) < 100:
            sys.exit(f"{command} gave no audio.")
        wall = time.monotonic() - started
        process.stdout.read()
    return Cost(wall, 0.0)


def copy_corpus(prompts: Path, folder: Path, copies: int) -> Path:
    """The first copy is exact; the others differ in speed and gain."""
    found = list_recordings(find_audio_folder(prompts) or sys.exit(f"{prompts} has no recordings."))
    (folder / "wav").mkdir(parents=True)
    copied = []
    for prompt in read_prompts(prompts)[0]:
        source = found[prompt.id.casefold()][0]
        shutil.copyfile(source, folder / "wav" / source.name)
        copied.append(prompt)
        for copy in range(1, copies):
            samples, rate = load_audio(source)
            speed = 1 + 0.01 * (-1) ** copy * ((copy + 1) // 2)
            copied.append(prompt._replace(id=f"{prompt.id}_{copy}"))
            varied = soxr.resample((1 - 0.5 * copy / copies) * samples, rate * speed, rate)
            soundfile.write(folder / "wav" / f"{copied[-1].id}.wav", varied, rate, "PCM_16")
    (folder / "corpus.data").write_text(format_prompts(copied), encoding="utf-8")
    return folder / "corpus.data"


def show(measure: str, ours: float, other: float) -> None:
    print(f"{measure:66} {ours:7.3f} / {other:7.3f} s = {ours / other:5.2f}", flush=True)


def show_stages(title: str, stages: dict[str, float]) -> None:
    print(title, *(f"  {seconds:6.2f}  {stage}" for stage, seconds in stages.items()), sep="\n", flush=True)


def stage_seconds(log: str) -> dict[str, float]:
    starts = {"Imports": 0.0}
    for seconds, stage in re.findall(r"^\[ *([\d.]+) s\] ([^(\n]*)", log, re.M):
        starts.setdefault(stage, float(seconds))
    return {
        stage: end - start
        for (stage, start), end in zip(starts.items(), [*starts.values()][1:], strict=False)
    }


def time_rebuilds(build: list[object], prompts: Path) -> dict[str, Cost]:
    recordings = iter(sorted((prompts.parent / "wav").iterdir()))
    front_end, lexicon = FrontEnd.load(), prompts.parent / "lexicon"
    spoken = (word for prompt in read_prompts(prompts)[0] for word in front_end.words(prompt.text))
    geminated = iter(dict.fromkeys(word.text for word in spoken if word.guessed and "\u135f" in word.marked))
    lexicon.mkdir()
    (lexicon / "my_words.tsv").touch()
    build = [*build, "--lexicon", lexicon]

    def after_a_new_recording() -> Cost:
        samples, rate = load_audio(path := next(recordings))
        soundfile.write(path, 0.9 * samples[100:], rate)
        return run(build)

    def after_lexicon_entries() -> Cost:
        with (lexicon / "my_words.tsv").open("a", encoding="utf-8") as words:
            words.writelines(f"{next(geminated)}\n" for _ in range(3))
        return run(build)

    run(build)
    return {
        "nothing": median(lambda: run(build)),
        "one recording": median(after_a_new_recording),
        "three lexicon entries": median(after_lexicon_entries),
    }


def cpu_for_a_second(command: Sequence[object], wav: Path) -> float:
    return median(lambda: run([*command, "-o", wav])).cpu / soundfile.info(wav).duration


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("prompts", type=Path)
    parser.add_argument("text", type=Path)
    parser.add_argument("--copies", type=int, default=10, help="for the large corpus; 1 leaves it out")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        home = Path(scratch)
        # Any other installed voice would be loaded first, and slow Festival down.
        (home / ".festivalvarsrc").write_text("(set! voice-path nil) (defvar system-voice-path nil)\n")
        os.environ["HOME"] = scratch
        lines = args.text.read_text(encoding="utf-8").splitlines()[:SENTENCES]
        (home / "news.txt").write_text("\n\n".join(lines) + "\n", encoding="utf-8")
        (home / "short.txt").write_text(SHORT_SENTENCE + "\n", encoding="utf-8")
        prompts, voice, stock = copy_corpus(args.prompts, home / "corpus", 1), home / "voice", home / "stock"
        build = [*KIT, "build", prompts, "--out", voice]

        def first_build(*options: str, watch_memory: bool = False) -> Cost:
            for earlier in (voice, home / ".voice.build"):
                shutil.rmtree(earlier, ignore_errors=True)
            return run([*build, *options], watch_memory=watch_memory)

        # A draft on each side of the stock stages, since a machine's speed drifts.
        drafts = [first_build("--draft") for _ in range(2)]
        stock_stages = build_stock_voice(voice, stock)
        draft = sorted([*drafts, first_build("--draft")], key=lambda cost: cost.cpu)[1]
        cold = first_build(watch_memory=True)
        show_stages("Our stages on two cores, in seconds:", stage_seconds(cold.log))
        show_stages("The stock stages, in CPU seconds:", stock_stages)
        show("CPU of a cold build / the stock stages", cold.cpu, sum(stock_stages.values()))
        show("CPU of a cold draft / the stock stages", draft.cpu, sum(stock_stages.values()))
        print(f"Wall time {cold.wall:.1f} s, of a draft {draft.wall:.1f} s; memory {cold.peak_mb:.0f} MB")
        for change, cost in time_rebuilds(build, prompts).items():
            show(f"Rebuild with {change} changed / cold build", cost.wall, cold.wall)

        def say(folder: Path, engine: str) -> float:
            command = [*KIT, "say", "--voice", folder, "--engine", engine, "\n\n".join(lines)]
            return cpu_for_a_second(command, home / "out.wav")

        def text2wave(folder: Path, text: str) -> list[object]:
            return ["text2wave", "-eval", folder / "load.scm", home / text]

        theirs, ours = (
            cpu_for_a_second(text2wave(one, "news.txt"), home / "out.wav") for one in (stock, voice)
        )
        spoken = {"Festival": ours, **{engine: say(voice, engine) for engine in ("units", "compact")}}
        for system, cpu in spoken.items():
            show(f"CPU for a second of speech: {system} / the stock voice", cpu, theirs)
        first = median(lambda: first_audio([*KIT, "say", "--voice", voice, SHORT_SENTENCE]))
        short = median(lambda: run([*text2wave(stock, "short.txt"), "-o", home / "out.wav"]))
        show("First audio of say / text2wave, stock voice", first.wall, short.wall)

        if args.copies > 1:
            large = copy_corpus(args.prompts, home / "large", args.copies)
            cost = run([*KIT, "build", large, "--out", home / "large_voice"], watch_memory=True)
            show(f"{args.copies} times the audio: wall time of the build", cost.wall, cold.wall)
            show(f"{args.copies} times the audio: CPU of the build", cost.cpu, cold.cpu)
            show(
                f"{args.copies} times the audio: CPU of say",
                say(home / "large_voice", "units"),
                spoken["units"],
            )
            print(f"{args.copies} times the audio: peak memory {cost.peak_mb:.0f} MB")


if __name__ == "__main__":
    main()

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
REPEATS = 5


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


def show(measure: str, ours: float, other: float, target: float) -> None:
    verdict = "met" if ours / other <= target else "MISSED"
    print(
        f"{measure:58} {ours:6.2f} / {other:6.2f} s = {ours / other:5.2f}  target {target:g}, {verdict}",
        flush=True,
    )


def show_stages(title: str, stages: dict[str, float]) -> None:
    print(title, *(f"  {seconds:6.2f}  {stage}" for stage, seconds in stages.items()), sep="\n", flush=True)


def stage_seconds(log: str) -> dict[str, float]:
    stamps = [(float(seconds), stage) for seconds, stage in re.findall(r"^\[ *([\d.]+) s\] (.*)", log, re.M)]
    return {
        stage: end - start
        for (start, stage), (end, _) in zip([(0.0, "Imports"), *stamps], stamps, strict=False)
    }


def time_builds(build: list[object], prompts: Path) -> dict[str, Cost]:
    """Each round has every kind of build, so that a machine whose speed drifts slows them all alike."""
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

    kinds: dict[str, Callable[[], Cost]] = {
        "one core": lambda: run([*build, "--cold"], cores=1),
        "cold": lambda: run([*build, "--cold"]),
        "nothing": lambda: run(build),
        "one recording": after_a_new_recording,
        "three lexicon entries": after_lexicon_entries,
    }
    rounds = [{kind: measure() for kind, measure in kinds.items()} for _ in range(REPEATS)]
    return {kind: sorted(costs[kind] for costs in rounds)[REPEATS // 2] for kind in kinds}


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

        builds = time_builds(build, prompts)
        one_core, two_cores = builds.pop("one core"), builds.pop("cold")
        stock_stages = build_stock_voice(voice, stock)
        show_stages("Our stages on one core, in seconds:", stage_seconds(one_core.log))
        show_stages("The stock stages, in CPU seconds:", stock_stages)
        show(
            "CPU of a cold build on two cores / the stock stages",
            two_cores.cpu,
            sum(stock_stages.values()),
            0.6,
        )
        show("Wall time on two cores / one", two_cores.wall, one_core.wall, 0.65)
        for change, cost in builds.items():
            target = 0.1 if change == "nothing" else 0.25
            show(f"Rebuild with {change} changed / cold", cost.wall, two_cores.wall, target)
            show("  the same in CPU time", cost.cpu, two_cores.cpu, target)
        print(f"Peak memory: {run([*build, '--cold'], watch_memory=True).peak_mb:.0f} MB")

        def say(folder: Path) -> Cost:
            return median(
                lambda: run([*KIT, "say", "--voice", folder, "-o", home / "out.wav", "\n\n".join(lines)])
            )

        def text2wave(text: str) -> Cost:
            return median(
                lambda: run(["text2wave", "-eval", stock / "load.scm", "-o", home / "out.wav", home / text])
            )

        spoken = say(voice)
        show(
            f"CPU of say on {len(lines)} sentences / Festival's, stock voice",
            spoken.cpu,
            text2wave("news.txt").cpu,
            0.5,
        )
        first = median(lambda: first_audio([*KIT, "say", "--voice", voice, SHORT_SENTENCE]))
        show("First audio of say / text2wave, stock voice", first.wall, text2wave("short.txt").wall, 1)

        if args.copies > 1:
            large = copy_corpus(args.prompts, home / "large", args.copies)
            cost = run([*KIT, "build", large, "--out", home / "large_voice"], watch_memory=True)
            show(f"{args.copies} times the audio: build time", cost.wall, two_cores.wall, 1.1 * args.copies)
            show(f"{args.copies} times the audio: time of say", say(home / "large_voice").cpu, spoken.cpu, 2)
            print(f"{args.copies} times the audio: peak memory {cost.peak_mb:.0f} MB  target 2000")


if __name__ == "__main__":
    main()

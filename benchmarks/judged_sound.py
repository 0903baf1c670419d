"""Builds a voice from each corpus, and has outside judges score it beside a stock Festvox voice.

usage: python benchmarks/judged_sound.py WORK [--speakers FOLDER...] [--sentences N] [--rates 2 3]

The stock voice is made from a build by the first release, taken from the repository's history: one made
from today's cleaner audio would be another yardstick. WORK keeps the voices and the speech between runs.
With --rates, the fast speech is stretched back to its usual length by Praat before it is judged.
"""

import argparse
import io
import json
import os
import random
import re
import subprocess
import sys
import tarfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import parselmouth

from voicebuild import Voice
from voicebuild.audio import Audio
from voicebuild.evaluate.renderings import festival_renderings
from voicebuild.storage.wavfile import write_wav

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"
FIRST_RELEASE = "27df156"
SYSTEMS = ("units", "festival", "compact")
HEARD_BY_RECOGNISER = "amharic_098"  # it was trained on this speaker, whose phone error is left out of means

Figures = dict[str, float]


def news_sentences(count: int, seed: int) -> list[str]:
    """Of 7 to 9 words, in fidel alone, which is all that the recogniser can spell."""
    lines = (SHARED / "text" / "news_sentences.txt").read_text(encoding="utf-8").splitlines()
    return random.Random(seed).sample(
        [line for line in lines if re.fullmatch("([ሀ-ፚ]+ ){6,8}[ሀ-ፚ]+።", line)], count
    )


def run(kit: Path, *arguments: object) -> None:
    command, environment = [sys.executable, *map(str, arguments)], {**os.environ, "PYTHONPATH": str(kit)}
    done = subprocess.run(command, cwd=kit, env=environment, capture_output=True, encoding="utf-8")
    if done.returncode:
        sys.exit(done.stderr)


def build(kit: Path, corpus: Path, voice: Path) -> None:
    run(kit, "-m", "voicebuild", "build", corpus / "txt.done.data", "--out", voice, "--name", "judged")


def make_stock_voice(corpus: Path, work: Path, stock: Path) -> None:
    release = work / "release"
    if not release.exists():
        archive = subprocess.run(["git", "archive", FIRST_RELEASE], cwd=ROOT, capture_output=True, check=True)
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(release)
    build(release, corpus, stock.with_name("released"))
    run(release, release / "benchmarks" / "stock_clunits.py", stock.with_name("released"), stock)


def spoken(home: Path, system: str, rate: float, texts: Sequence[str]) -> list[Audio]:
    if system in ("stock", "festival"):
        setup = f"(Parameter.set 'Duration_Stretch {1 / rate})" * (rate != 1)
        voice = home / ("stock" if system == "stock" else "voice")
        return [rendering.audio for rendering in festival_renderings(voice, texts, setup)]
    ours = Voice(home / "voice")
    return [Audio(ours.synthesize(text, engine=system, rate=rate), ours.sample_rate) for text in texts]


def stretched(audio: Audio, factor: float) -> Audio:
    sound = parselmouth.Sound(audio.samples.astype(float), audio.rate)
    return Audio(sound.lengthen(70, 500, factor).values[0].astype(np.float32), audio.rate)


def judge(prompts: Path, folders: Sequence[Path]) -> list[Figures]:
    done = subprocess.run(
        [SHARED / "judges" / "judge", prompts, *folders], stdout=subprocess.PIPE, check=True
    )
    return list(json.loads(done.stdout.splitlines()[-1]).values())


def show(label: str, ours: Sequence[Figures], stock: Sequence[Figures], recognised: Sequence[bool]) -> None:
    cells = []
    for name in ("quality", "naturalness"):
        mean, base = (np.mean([row[name] for row in rows]) for rows in (ours, stock))
        cells.append(f"{name} {mean:.2f} ({mean - base:+.2f})")
    error, base = (np.mean([row["phone_error"] for row in rows], where=recognised) for rows in (ours, stock))
    print(f"{label:32}", *cells, f"phone error {error:.1f} ({error / base:.2f})", sep="   ", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("work", type=Path)
    parser.add_argument("--speakers", nargs="+", type=Path, default=sorted(SHARED.glob("speech/amharic_*")))
    parser.add_argument("--sentences", type=int, default=40)
    parser.add_argument("--seed", type=int, default=0, help="chooses the sentences")
    parser.add_argument("--systems", nargs="+", choices=SYSTEMS, default=SYSTEMS)
    parser.add_argument("--rates", nargs="+", type=float, default=[1])
    args = parser.parse_args()
    work, texts = args.work.resolve(), news_sentences(args.sentences, args.seed)
    work.mkdir(parents=True, exist_ok=True)
    prompts = work / "sentences.data"
    prompts.write_text("".join(f'( s{n} "{text}" )\n' for n, text in enumerate(texts)), encoding="utf-8")

    trials = [("stock", 1), *((system, rate) for system in args.systems for rate in args.rates)]
    labels = [system + f"_at_{rate:g}" * (rate != 1) for system, rate in trials]
    scores = []
    for corpus in map(Path.resolve, args.speakers):
        home = work / corpus.name
        if not (home / "stock" / "load.scm").exists():
            make_stock_voice(corpus, work, home / "stock")
        build(ROOT, corpus, home / "voice")
        folders = [home / "speech" / label for label in labels]
        for folder, (system, rate) in zip(folders, trials, strict=True):
            folder.mkdir(parents=True, exist_ok=True)
            for number, audio in enumerate(spoken(home, system, rate, texts)):
                write_wav(folder / f"s{number}.wav", audio if rate == 1 else stretched(audio, rate))
        scores.append(judge(prompts, folders))
        for label, figures in zip(labels, scores[-1], strict=True):
            show(f"{corpus.name} {label}", [figures], scores[-1][:1], [True])
    recognised = [corpus.name != HEARD_BY_RECOGNISER or len(scores) == 1 for corpus in args.speakers]
    for column, label in enumerate(labels):
        show(f"mean {label}", [row[column] for row in scores], [row[0] for row in scores], recognised)


if __name__ == "__main__":
    main()

"""Boundary accuracy of each kind of model, on the frame grid and refined: festvox-ru and stand-in audio."""

import argparse
from pathlib import Path

import numpy as np
from alignment_corpora import RATE, RUSSIAN, SPEAKERS, Referenced, russian, stand_in

from voicebuild.align import label_corpus
from voicebuild.align.corpus_labels import read_corpus
from voicebuild.align.features import FRAME_SECONDS
from voicebuild.align.training import DEFAULT_STEPS, RECIPES, train
from voicebuild.audio import Audio, FloatArray
from voicebuild.corpus.labels import compare_labels, labels_of
from voicebuild.corpus.recordings import load_audio
from voicebuild.signal.conditioning import condition
from voicebuild.text import FrontEnd

TOLERANCES_MS = (5, 10, 15, 20)


def measure(corpus: Referenced, recipes: list[str], reference_on_grid: bool) -> None:
    recordings, phoneset, reference = corpus
    print("| Models | Boundaries | " + " | ".join(f"{ms} ms" for ms in TOLERANCES_MS) + " | Offset |")
    print("|---" * (len(TOLERANCES_MS) + 3) + "|")
    for recipe in recipes:
        model = train(recordings, phoneset, RECIPES[recipe], jobs=1)
        for refine in (False, True):
            labelling = label_corpus(recordings, phoneset, model=model, refine=refine)
            labels = {id: labels_of(a) for id, a in (labelling.alignments | labelling.mismatched).items()}
            rows = {"refined" if refine else "grid": (agreement := compare_labels(labels, reference))}
            if reference_on_grid and not refine:
                # Between two 10 ms grids, "within 20 ms" takes in everything that rounds to it: up to 25 ms.
                spread = np.random.default_rng(0).uniform(-0.5, 0.5, len(agreement.errors)) * FRAME_SECONDS
                rows["grid, dithered"] = agreement._replace(errors=agreement.errors + spread)
            for name, row in rows.items():
                shares = " | ".join(
                    f"{row.within(ms / 1000, remove_offset=True):.1%}" for ms in TOLERANCES_MS
                )
                print(f"| {recipe} | {name} | {shares} | {1000 * row.offset:+.1f} ms |", flush=True)
    print(f"\nLast row: {len(agreement.errors)} boundaries, and {agreement.unmatched} not compared.\n")


def steepest_changes(audio: Audio) -> FloatArray:
    """For each millisecond, the rise in log energy between 300 and 2,500 Hz over the 12 ms around it."""
    hz = np.fft.rfftfreq(len(audio.samples), 1 / audio.rate)
    analytic = np.fft.ifft(np.fft.rfft(audio.samples) * ((hz > 300) & (hz < 2500)), len(audio.samples))
    level = np.log(np.convolve(np.abs(analytic), np.hanning(audio.rate // 80 + 1), "same") + 1e-3)
    by_ms = level[:: audio.rate // 1000]
    return np.roll(by_ms, -6) - np.roll(by_ms, 6)


def measure_edges(folder: Path, front_end: FrontEnd) -> None:
    """Real Amharic has no reference labels, but the edge of an open vowel shows in the signal."""
    corpus = read_corpus(folder / "txt.done.data", folder / "wav", front_end)
    phoneset = corpus.phoneset
    rises = {id: steepest_changes(condition(load_audio(path), RATE)) for id, path in corpus.paths.items()}
    model = train(corpus.recordings, phoneset, DEFAULT_STEPS, jobs=1)
    for refine in (False, True):
        distances = []
        for id, found in label_corpus(
            corpus.recordings, phoneset, model=model, refine=refine
        ).alignments.items():
            phones = [phoneset[segment.phone] for segment in found.segments]
            for left, right, end in zip(phones, phones[1:], found.ends, strict=False):
                window = rises[id][round(1000 * end) - 30 : round(1000 * end) + 31]
                for consonant, vowel, sign in ((left, right, 1), (right, left, -1)):
                    closed = consonant.manner in ("nasal", "fricative") and consonant.place != "glottal"
                    if closed and vowel.height in ("mid", "low") and len(window) == 61:
                        distances.append(abs(30 - (sign * window).argmax()))
        share = np.mean(np.array(distances) <= 10)
        print(f"{folder.name}, {'refined' if refine else 'grid'}: {share:.1%} of {len(distances)}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--models", nargs="+", choices=RECIPES, default=list(RECIPES), help="default: all")
    recipes = parser.parse_args().models
    if RUSSIAN.is_dir():
        print("Agreement with the shipped labels of festvox-ru, median offset removed\n")
        measure(russian(), recipes, reference_on_grid=True)
    else:
        print("Skipped festvox-ru: Debian's package of that name is not installed.\n")
    print("Accuracy on stand-in audio, median offset removed\n")
    front_end = FrontEnd.load()
    measure(stand_in(front_end), recipes, reference_on_grid=False)
    print("Vowel edges beside nasals and fricatives within 10 ms of the steepest change in energy\n")
    for folder in SPEAKERS:
        if folder.is_dir():
            measure_edges(folder, front_end)
        else:
            print(f"Skipped {folder.name}: {folder} is not here.")


if __name__ == "__main__":
    main()

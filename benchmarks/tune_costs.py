"""Shows what each weight of unit selection does to the Python engine's scores on left-out sentences.

usage: python benchmarks/tune_costs.py VOICE...

Build each voice with --hold-out. Tune on other sentences than those whose figures you report.
"""

import sys
from pathlib import Path

import numpy as np

from voicebuild import Voice
from voicebuild.evaluate.measures import Scores, observe, score
from voicebuild.evaluate.renderings import load_test_set, python_renderings
from voicebuild.storage.costs import PYTHON_COSTS, Costs
from voicebuild.storage.manifest import HELD_OUT_FOLDER
from voicebuild.synth.engines import Engines, Settings

SHOWN = ("distortion_db", "spectral_jump_db", "joins_per_second", "spectral_variance")


def scores_of(folder: Path, trials: list[Costs]) -> list[Scores]:
    voice, held_out = Voice(folder), folder / HELD_OUT_FOLDER
    sentences, speaker = load_test_set(folder, held_out / "txt.done.data", held_out / "wav", print)
    recorded = [observe(sentence.recorded, speaker) for sentence in sentences]
    results = []
    for costs in trials:
        engines = Engines(folder, voice.front_end.phoneset, voice.sample_rate, costs)
        spoken = python_renderings(engines, [sentence.words for sentence in sentences], Settings())
        results.append(score([observe(one, speaker) for one in spoken], recorded, identify=False))
    return results


def main(folders: list[str]) -> None:
    trials = {"as set": PYTHON_COSTS}
    for name, weight in PYTHON_COSTS._asdict().items():
        trials |= {f"{name} x{factor}": PYTHON_COSTS._replace(**{name: weight * factor}) for factor in (0, 3)}
    means = np.mean([scores_of(Path(folder), list(trials.values())) for folder in folders], axis=0)
    print(f"{'':20}", *SHOWN)
    for trial, row in zip(trials, means, strict=True):
        print(f"{trial:20}", *(f"{getattr(Scores(*row), name):{len(name)}.3f}" for name in SHOWN))


if __name__ == "__main__":
    main(sys.argv[1:] or sys.exit(__doc__))

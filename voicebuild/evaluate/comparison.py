"""Scores each engine of a voice, and a baseline, on one set of recordings."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from ..festvox.festival import is_installed
from ..storage.costs import FESTIVAL_UNIT_SIZE
from ..storage.database import UNIT_SIZES
from ..storage.manifest import read_manifest
from ..synth.engines import Engines, Settings
from ..text import FrontEnd
from .measures import Rendering, Scores, observe, score
from .renderings import TestSet, festival_renderings, python_renderings

RECORDED, BASELINE = "recordings", "baseline"
MOST_TO_IDENTIFY = 30  # every sentence is compared with every other


def compare(
    voice: Path, test_set: TestSet, baseline: Path | None, every_size: bool, warn: Callable[[str], None]
) -> Iterator[tuple[str, Scores]]:
    manifest, (sentences, speaker) = read_manifest(voice), test_set
    recorded = [observe(sentence.recorded, speaker) for sentence in sentences]
    texts, utterances = [one.text for one in sentences], [one.words for one in sentences]

    def scored(renderings: Sequence[Rendering]) -> Scores:
        spoken = [observe(rendering, speaker) for rendering in renderings]
        return score(spoken, recorded, identify=len(sentences) <= MOST_TO_IDENTIFY)

    yield RECORDED, score(recorded, recorded, identify=False)
    if baseline:
        yield BASELINE, scored(festival_renderings(baseline, texts))
    if is_installed():
        for size in UNIT_SIZES if every_size else [FESTIVAL_UNIT_SIZE]:
            setup = f"(set! {manifest.name}::unit_size '{size})"
            yield f"festival {size}", scored(festival_renderings(voice, texts, setup))
    else:
        warn("Festival is not installed, so it was not measured.")
    engines = Engines(voice, FrontEnd.from_voice(voice).phoneset, manifest.sample_rate)
    for size in UNIT_SIZES if every_size else UNIT_SIZES[:1]:
        yield f"python {size}", scored(python_renderings(engines, utterances, Settings(units=size)))
    for engine in engines.available[1:]:
        yield f"python {engine}", scored(python_renderings(engines, utterances, Settings(engine=engine)))

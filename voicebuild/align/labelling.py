"""Labels a corpus: trains on it, aligns every recording, and says which do not match their text."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ..parallel import parallel_map
from ..phoneset import SILENCE, PhoneSet
from ..utterance import Alignment, Segment, Word
from .decoding import contexts_of, decode
from .features import FRAME_SECONDS, observe
from .model import AcousticModel
from .training import train
from .transcript import STATES, Recording, transcribe


class Labelling(NamedTuple):
    alignments: dict[str, Alignment]
    left_out: dict[str, str]
    model: AcousticModel


def label_corpus(
    recordings: Sequence[Recording],
    phoneset: PhoneSet,
    *,
    variants: Callable[[Word], list[Word]] | None = None,
    model: AcousticModel | None = None,
    jobs: int = 1,
    progress: Callable[[str], object] = lambda message: None,
) -> Labelling:
    observed = [observe(recording.frames) for recording in recordings]
    transcripts = [transcribe(recording.words, phoneset) for recording in recordings]
    fits = [i for i, t in enumerate(transcripts) if 0 < STATES * len(t.phones) <= len(observed[i].kept)]
    if model is None:
        progress("Training the aligner")
        model = train([observed[i] for i in fits], [transcripts[i] for i in fits], len(phoneset), jobs)

    def label(i: int) -> Alignment:
        transcript, kept = transcripts[i], observed[i].kept
        decoded = decode(model, observed[i], transcript, contexts_of(transcript, np.zeros(0, np.intp)))
        segments, ends, reached = [], [], 0
        for segment, start, end in zip(
            transcript.segments, decoded.starts[:, 0], decoded.ends[:, -1], strict=True
        ):
            if start > reached:
                segments.append(Segment(SILENCE))
                ends.append(float(kept[start] * FRAME_SECONDS))
            segments.append(segment)
            ends.append(float((kept[end - 1] + 1) * FRAME_SECONDS))
            reached = end
        if reached < len(kept):
            segments.append(Segment(SILENCE))
            ends.append(0.0)
        ends[-1] = recordings[i].seconds
        return Alignment(transcript.words, tuple(segments), tuple(ends), (True,) * len(ends))

    alignments = dict(zip([recordings[i].id for i in fits], parallel_map(label, fits, jobs), strict=True))
    left_out = {r.id: "it is too short for its text" for r in recordings if r.id not in alignments}
    return Labelling(alignments, left_out, model)

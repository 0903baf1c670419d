"""Labels a corpus: trains on it, aligns every recording, and says which do not match their text."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from ..parallel import parallel_map
from ..phoneset import SILENCE, PhoneSet
from ..utterance import Alignment, Segment
from .boundaries import segment_ends
from .decoding import Decoded, decode, frame_scores
from .features import observe
from .joined_words import split_at_pauses
from .mismatch import Verdict, explain, judge
from .model import AcousticModel
from .speaker import Variants, as_spoken
from .training import DEFAULT_STEPS, Step, train
from .transcript import TOO_SHORT, Recording, Transcript, transcribe


class Labelling(NamedTuple):
    alignments: dict[str, Alignment]
    left_out: dict[str, str]  # the reason for each id
    model: AcousticModel
    mismatched: dict[str, Alignment]  # those left out that could be aligned all the same, for inspection


def label_corpus(
    recordings: Sequence[Recording],
    phoneset: PhoneSet,
    *,
    variants: Variants | None = None,
    model: AcousticModel | None = None,
    jobs: int = 1,
    progress: Callable[[str], object] = lambda message: None,
    steps: Sequence[Step] = DEFAULT_STEPS,
    refine: bool = True,
    advance: Callable[[float], None] | None = None,
) -> Labelling:
    """With `model` given nothing is trained, and each recording is labelled as it would be in that corpus.

    `variants` offers the pronunciations among which the recordings choose; None keeps the words as they are.
    """
    if model is None:
        progress("Training the aligner")
        model = train(recordings, phoneset, steps, jobs)
    elif len(model.durations.vowels) != len(phoneset):
        raise ValueError("the acoustic model was trained for another phone set")
    results = parallel_map(
        lambda item: _label(item, phoneset, model, variants, refine), recordings, jobs, advance
    )
    labelling = Labelling({}, {}, model, {})
    for recording, (alignment, fault) in zip(recordings, results, strict=True):
        if fault:
            labelling.left_out[recording.id] = fault
        if alignment:
            (labelling.mismatched if fault else labelling.alignments)[recording.id] = alignment
    return labelling


def _label(
    recording: Recording, phoneset: PhoneSet, model: AcousticModel, variants: Variants | None, refine: bool
) -> tuple[Alignment | None, str | None]:
    seen, transcript = observe(recording.frames), transcribe(recording.words, phoneset)
    if not transcript.fits(len(seen.kept)):
        return None, TOO_SHORT
    scores = frame_scores(model.emissions, seen)

    def fit(transcript: Transcript) -> tuple[Decoded, Verdict]:
        decoded = decode(scores, model.tying, transcript)
        if model.tying.has_contexts and len(decoded.paused):
            decoded = decode(scores, model.tying, transcript, decoded.paused)
        decoded = decoded.excusing_noise(seen)
        return decoded, judge(model.norms, model.durations, transcript, decoded)

    decoded, verdict = fit(transcript)
    words = split_at_pauses(scores, model.tying, transcript, decoded, verdict.doubt)
    if words != transcript.words:
        decoded, verdict = fit(transcript := transcribe(words, phoneset))
    words = as_spoken(model, phoneset, scores, transcript, decoded, variants) if variants else words
    if words != transcript.words:
        decoded, verdict = fit(transcript := transcribe(words, phoneset))

    phones = [phoneset[segment.phone] for segment in transcript.segments]
    stretches, ends = segment_ends(decoded, phones, scores, seen.kept, recording.frames if refine else None)
    alignment = Alignment(
        transcript.words,
        tuple(transcript.segments[index // 2] if index % 2 else Segment(SILENCE) for index in stretches),
        (*ends, recording.seconds),
        tuple(verdict.trusted[stretches].tolist()),
        round(verdict.doubt, 3),
    )
    return alignment, None if verdict.matches else explain(verdict, transcript, decoded, seen.kept)

"""Labels the recordings: only the new ones, where an earlier build's aligner still suits the corpus."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from .. import align
from ..corpus.labels import Labels, to_alignment
from ..errors import InputError
from ..signal.pitch import SpeakerPitch
from ..synth.arrays import load_arrays, save_arrays
from ..utterance import Alignment, Boundary, Segment, Syllable, Word
from .analysing import Analysed
from .cache import mostly_shared
from .job import Job
from .workspace import replacing

Labelled = dict[
    str, Alignment | str
]  # by the key of a recording and its words: labels, or why there are none


class Trained(NamedTuple):
    aligner: align.AcousticModel
    speaker: SpeakerPitch
    digests: list[str]  # of the recordings that were on offer when it was trained
    trained_on: list[str]  # keys, as in `labelled`
    labelled: Labelled


def earlier_training(job: Job, digests: Sequence[str]) -> Trained | None:
    try:
        arrays = load_arrays(job.cache.path(_key(job)), mapped=False)
    except InputError:
        return None
    speaker, trained_with, trained_on, labelled = arrays.pop("facts")
    if not mostly_shared(trained_with, digests):
        return None
    labelled = {key: kept if isinstance(kept, str) else _alignment(*kept) for key, kept in labelled.items()}
    return Trained(
        align.AcousticModel.from_arrays(arrays), SpeakerPitch(*speaker), trained_with, trained_on, labelled
    )


def label(
    job: Job,
    corpus: Mapping[str, Analysed],
    earlier: Trained | None,
    speaker: SpeakerPitch,
    digests: list[str],
) -> tuple[align.AcousticModel, dict[str, Alignment | str]]:
    """The aligner, and by id each recording's labels or the reason why it has none."""
    keys = {id: job.cache.key(one.key, one.entry.words) for id, one in corpus.items()}
    known = dict(earlier.labelled) if earlier else {}
    new = [_recording(job, id, one) for id, one in corpus.items() if keys[id] not in known]
    job.progress(f"Labelling {len(new)} recording{'s' * (len(new) != 1)}")
    if earlier:
        job.say_reused("aligner", earlier.trained_on == list(keys.values()))
        if not new:
            return earlier.aligner, {id: known[key] for id, key in keys.items()}
    labelling = align.label_corpus(
        new,
        job.front_end.phoneset,
        variants=job.front_end.variants if job.options.learn else None,
        model=earlier.aligner if earlier else None,
        jobs=job.jobs,
        progress=job.progress,
    )
    known |= {keys[id]: alignment for id, alignment in labelling.alignments.items()}
    known |= {keys[id]: reason for id, reason in labelling.left_out.items()}
    trained = earlier or Trained(labelling.model, speaker, digests, list(keys.values()), {})
    trained = trained._replace(labelled={key: known[key] for key in keys.values()})
    with replacing(job.cache.path(_key(job))) as partial:
        save_arrays(partial, {**trained.aligner.to_arrays(), "facts": trained[1:]})
    return trained.aligner, {id: known[key] for id, key in keys.items()}


def with_corrections(
    job: Job,
    corpus: Mapping[str, Analysed],
    labelled: Mapping[str, Alignment | str],
    corrected: Mapping[str, Labels],
) -> dict[str, Alignment]:
    """The user's labels win, even for a recording that the aligner would leave out."""
    alignments = {}
    for id, one in corpus.items():
        if id in corrected:
            seconds = one.analysis(job).seconds
            alignments[id] = to_alignment(corrected[id], one.entry.words, job.front_end.phoneset, seconds)
        elif isinstance(result := labelled[id], str):
            job.notices.leave_out(id, result, one.entry.audio if job.options.wav else None)
        else:
            alignments[id] = result
    if unused := sorted(set(corrected) - set(job.notices.prompts)):
        job.notices.warn(
            f"The labels for {', '.join(unused[:5])}{', ...' * bool(unused[5:])} belong to no prompt."
        )
    return alignments


def _key(job: Job) -> str:
    options = job.options
    return job.cache.key(
        "aligner", options.sample_rate, options.learn, options.hold_out, list(job.front_end.phoneset)
    )


def _recording(job: Job, id: str, one: Analysed) -> align.Recording:
    analysis = one.analysis(job)
    return align.Recording(id, analysis.aligner_frames.copy(), analysis.seconds, one.entry.words)


def _alignment(words: Any, segments: Any, ends: Any, trusted: Any, doubt: float) -> Alignment:
    """From its JSON form."""

    def word(text: str, syllables: Any, marked: str, guessed: bool, boundary: int) -> Word:
        parts = tuple(Syllable(tuple(phones), stressed) for phones, stressed in syllables)
        return Word(text, parts, marked, guessed, Boundary(boundary))

    spoken = tuple(word(*fields) for fields in words)
    return Alignment(spoken, tuple(map(Segment._make, segments)), tuple(ends), tuple(trusted), doubt)

"""Labels the recordings: only the new ones, where an earlier build's aligner still suits the corpus."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from .. import align
from ..align.training import DEFAULT_STEPS, DRAFT_STEPS, train
from ..corpus.labels import Labels, to_alignment
from ..errors import InputError
from ..files import replacing
from ..storage.arrays import load_arrays, save_arrays
from ..utterance import Alignment, Boundary, Segment, Syllable, Word
from .cache import mostly_shared
from .job import Job
from .takes import Take

TRAINING_SHARE = 0.5  # of this stage's time


class Labelling(NamedTuple):
    aligner: align.AcousticModel
    by_id: dict[str, Alignment | str]  # a recording's labels, or the reason why it has none


class _Trained(NamedTuple):
    aligner: align.AcousticModel
    takes: list[str]  # the keys of those that it was trained on
    takes_with_words: list[str]
    labelled: dict[str, Alignment | str]  # by the key of a take with its words


def label(job: Job, corpus: Mapping[str, Take]) -> Labelling:
    keys = {id: job.cache.key(take.key, take.entry.words) for id, take in corpus.items()}
    takes, phoneset = [take.key for take in corpus.values()], job.front_end.phoneset
    for own_key in job.model_keys("aligner", job.options.learn, list(phoneset)):
        if earlier := _load(job.cache.path(own_key), takes):
            break
    known = dict(earlier.labelled) if earlier else {}
    new = [_recording(job, id, take) for id, take in corpus.items() if keys[id] not in known]
    job.progress.begin(
        "labels",
        f"Labelling {len(new)} recording{'s' * (len(new) != 1)}, and finding their pitch and spectra",
    )
    if earlier:
        job.say_reused("aligner", earlier.takes_with_words == list(keys.values()))
    training = 0.0 if earlier else TRAINING_SHARE

    def advance(first: float, end: float) -> Callable[[float], None]:
        return lambda share: job.progress.advance(first + share * (end - first))

    steps = DRAFT_STEPS if job.options.draft else DEFAULT_STEPS
    # Training gains least from more cores, so the other half is left to the analysis that runs beside it.
    trained = earlier or _Trained(
        train(new, phoneset, steps, max(1, job.jobs // 2), advance(0, training)),
        takes,
        list(keys.values()),
        {},
    )
    if new:
        variants = job.front_end.variants if job.options.learn else None
        labelling = align.label_corpus(
            new,
            phoneset,
            variants=variants,
            model=trained.aligner,
            jobs=job.jobs,
            advance=advance(training, 1),
        )
        known |= {keys[id]: alignment for id, alignment in labelling.alignments.items()}
        known |= {keys[id]: reason for id, reason in labelling.left_out.items()}
        trained = trained._replace(labelled={key: known[key] for key in keys.values()})
        with replacing(job.cache.path(own_key)) as partial:
            save_arrays(partial, {**trained.aligner.to_arrays(), "facts": trained[1:]})
    return Labelling(trained.aligner, {id: known[key] for id, key in keys.items()})


def with_corrections(
    job: Job,
    corpus: Mapping[str, Take],
    labelled: Mapping[str, Alignment | str],
    corrected: Mapping[str, Labels],
) -> dict[str, Alignment]:
    """The user's labels win, even for a recording that the aligner would leave out."""
    alignments = {}
    for id, take in corpus.items():
        if id in corrected:
            seconds = take.conditioned(job).seconds
            alignments[id] = to_alignment(corrected[id], take.entry.words, job.front_end.phoneset, seconds)
        elif isinstance(result := labelled[id], str):
            job.notices.leave_out(id, result, take.entry.audio if job.options.wav else None)
        else:
            alignments[id] = result
    if unused := sorted(set(corrected) - set(job.notices.prompts)):
        job.notices.warn(
            f"The labels for {', '.join(unused[:5])}{', ...' * bool(unused[5:])} belong to no prompt."
        )
    return alignments


def _load(path: Path, takes: Sequence[str]) -> _Trained | None:
    try:
        arrays = load_arrays(path, mapped=False)
    except InputError:
        return None
    trained_on, with_words, labelled = arrays.pop("facts")
    if not mostly_shared(trained_on, takes):
        return None
    labelled = {key: kept if isinstance(kept, str) else _alignment(*kept) for key, kept in labelled.items()}
    return _Trained(align.AcousticModel.from_arrays(arrays), trained_on, with_words, labelled)


def _recording(job: Job, id: str, take: Take) -> align.Recording:
    conditioned = take.conditioned(job)
    return align.Recording(id, conditioned.aligner_frames.copy(), conditioned.seconds, take.entry.words)


def _alignment(words: Any, segments: Any, ends: Any, trusted: Any, doubt: float) -> Alignment:
    """From its JSON form."""

    def word(
        text: str, syllables: Any, marked: str, guessed: bool, boundary: int, readings: Any = ()
    ) -> Word:
        parts = tuple(Syllable(tuple(phones), stressed) for phones, stressed in syllables)
        return Word(text, parts, marked, guessed, Boundary(boundary), tuple(readings))

    spoken = tuple(word(*fields) for fields in words)
    return Alignment(spoken, tuple(map(Segment._make, segments)), tuple(ends), tuple(trusted), doubt)

"""Labels a corpus from its files, without building a voice."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from ..audio import FloatArray
from ..corpus.examination import examine
from ..corpus.labels import Labels, to_alignment
from ..corpus.survey import Entry, Survey, survey
from ..errors import InputError, Problem
from ..parallel import parallel_map
from ..phoneset import SILENCE, Phone, PhoneSet
from ..signal.conditioning import condition
from ..signal.mfcc import ANALYSIS_RATE
from ..utterance import Alignment, Syllable, Utterance, Word
from .features import frames_of
from .labeller import label_corpus
from .training import DEFAULT_STEPS, Step
from .transcript import Recording

if TYPE_CHECKING:
    from ..text import FrontEnd

MOST_PHONES = 300


class Corpus(NamedTuple):
    recordings: list[Recording]
    phoneset: PhoneSet
    paths: dict[str, Path]
    faults: list[Problem]  # prompts and recordings that cannot be used
    warnings: list[Problem]


class Labelled(NamedTuple):
    alignments: dict[str, Alignment]
    mismatched: set[str]  # labelled, although they seem not to say their text
    faults: list[Problem]


def read_corpus(prompts: Path, wav: Path, front_end: "FrontEnd | None", jobs: int = 1) -> Corpus:
    return analyse_corpus(survey(prompts, wav, front_end), front_end, jobs)


def analyse_corpus(found: Survey, front_end: "FrontEnd | None", jobs: int = 1) -> Corpus:
    """Without a front end, each prompt is a string of phones from any phone set."""
    entries = found.entries
    if front_end is None:
        entries = [entry._replace(words=phone_words(entry.prompt.text.split())) for entry in entries]
    phoneset = front_end.phoneset if front_end else featureless(w.text for e in entries for w in e.words)
    if len(phoneset) > MOST_PHONES:
        raise InputError.at(
            found.corpus.path,
            None,
            f"the prompts have {len(phoneset):,} different phones, and the limit is {MOST_PHONES}. "
            "With --phones, write phones with spaces between them, "
            "not words.",
        )
    paths = {entry.prompt.id: entry.audio for entry in entries}
    corpus = Corpus([], phoneset, paths, [*found.problems, *found.left_out.values()], found.warnings)
    for entry, analysis in zip(entries, parallel_map(_analyse, entries, jobs), strict=True):
        if isinstance(analysis, Problem):
            corpus.faults.append(analysis)
        else:
            corpus.recordings.append(Recording(entry.prompt.id, *analysis, entry.words))
    return corpus


def phone_words(phones: Iterable[str]) -> Utterance:
    """Each phone as a word of its own, so that the labels repeat the string exactly."""
    return tuple(Word(phone, (Syllable((phone,), False),)) for phone in phones)


def featureless(names: Iterable[str]) -> PhoneSet:
    """Phones known only by name. They count as vowels, which have neither closures nor geminates."""
    return PhoneSet(Phone(name, "vowel", "-", "-", "-", False, 0) for name in sorted(set(names) - {SILENCE}))


def label_files(
    corpus: Corpus,
    front_end: "FrontEnd | None",
    corrected: Mapping[str, Labels],
    *,
    learn: bool = True,
    steps: Sequence[Step] = DEFAULT_STEPS,
    refine: bool = True,
    jobs: int = 1,
    progress: Callable[[str], object] = lambda message: None,
) -> Labelled:
    """The user's `corrected` labels where there are any, and the aligner's elsewhere."""
    phoneset = corpus.phoneset
    if front_end is None:
        phoneset = featureless(
            [*phoneset.names, *(p for labels in corrected.values() for p in labels.phones)]
        )
    given, errors = {}, []
    for id, _, seconds, words in corpus.recordings:
        try:
            if id in corrected:
                given[id] = to_alignment(corrected[id], words, phoneset, seconds)
        except InputError as error:
            errors.append(str(error))
    if errors:
        raise InputError("\n".join(errors))
    if len(given) == len(corpus.recordings):
        return Labelled(given, set(), [])
    variants = front_end.variants if front_end and learn else None
    labelling = label_corpus(
        corpus.recordings,
        corpus.phoneset,
        variants=variants,
        jobs=jobs,
        progress=progress,
        steps=steps,
        refine=refine,
    )
    found = labelling.alignments | labelling.mismatched | given
    return Labelled(
        {recording.id: found[recording.id] for recording in corpus.recordings if recording.id in found},
        labelling.mismatched.keys() - given.keys(),
        [Problem(corpus.paths[id], None, why) for id, why in labelling.left_out.items() if id not in given],
    )


def _analyse(entry: Entry) -> tuple[FloatArray, float] | Problem:
    faults, audio, _ = examine(entry.audio, entry.prompt.span)
    if audio is None:
        return Problem(entry.audio, None, " ".join(fault.message for fault in faults if fault.spoils))
    return frames_of(condition(audio, ANALYSIS_RATE)), audio.seconds

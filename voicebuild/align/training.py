"""From a flat start to the final model, by Viterbi training."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy.ndimage import uniform_filter1d

from ..audio import FloatArray, IntArray
from ..errors import InputError
from ..parallel import parallel_map
from ..phoneset import PhoneSet
from .decoding import NO_PAUSES, Decoded, decode, frame_scores
from .durations import Durations, describe, fit_durations
from .features import FRAME_SECONDS, LOUD, STEPS_PER_FRAME, Observations, observe
from .flat_start import flat_start
from .gaussians import estimate
from .mismatch import fit_norms
from .model import AcousticModel
from .states import SILENT_STATE, Tying, roots_of
from .training_set import choose
from .transcript import STATES, TOO_SHORT, Recording, Transcript, transcribe
from .tying import grow_trees, phone_classes

MOST_SECONDS = 1800  # of recordings trained on
SECONDS_PER_COMPONENT = 200  # in the early steps
LEAST_TOKENS = 30  # of each phone among them, where the corpus has so many
# A stretch this long is not trained on if its misfit is this many times the lower quartile, which is
# that of sound recordings even if many are not.
MISFIT_FRAMES, MISFIT_LIMIT = 31, 3.3
RARE_FRAMES = 40  # a state with fewer cannot spare any


class Step(NamedTuple):
    """One round of aligning, and estimating the states from the alignments."""

    components: int = 1  # at most; a state gets as many as its frames can train
    triphones: bool = False


# Each ends with two equal steps: the corpus's norms come from alignments by the last model but one.
RECIPES = {
    "monophones": (Step(),) * 4,
    "triphones": (Step(), Step(), Step(1, True), Step(1, True)),
    "triphone-mixtures": (Step(), Step(2), Step(4), Step(4, True), Step(4, True)),
    "mixtures": (Step(), Step(2), Step(4), Step(4)),
}
DEFAULT_RECIPE = "mixtures"  # the best of these as measured by benchmarks/alignment.py
DEFAULT_STEPS = RECIPES[DEFAULT_RECIPE]
DRAFT_STEPS = (Step(), Step(4), Step(4))


def train(
    recordings: Sequence[Recording],
    phoneset: PhoneSet,
    steps: Sequence[Step],
    jobs: int,
    advance: Callable[[float], None] = lambda share: None,
) -> AcousticModel:
    observed, transcripts = _training_set(recordings, phoneset)
    tying = Tying.monophones(len(phoneset))
    stops = np.flatnonzero([phone.has_closure for phone in phoneset])
    emissions = flat_start(observed, transcripts, len(phoneset))
    paused = dict.fromkeys(range(len(observed)), NO_PAUSES)

    def align(index: int) -> Decoded:
        scores = frame_scores(emissions, observed[index])
        return decode(scores, tying, transcripts[index], paused[index]).excusing_noise(observed[index])

    for done, step in enumerate(steps):
        advance(done / len(steps))
        # Few Gaussians need few frames.
        seconds = (
            MOST_SECONDS if step.triphones or step == steps[-1] else SECONDS_PER_COMPONENT * step.components
        )
        chosen = _sample(transcripts, [len(seen.kept) for seen in observed], seconds)
        decoded = parallel_map(align, chosen, jobs)
        said = [transcripts[index] for index in chosen]
        vectors = np.concatenate([observed[index].vectors for index in chosen])
        chains = [path.chain for path in decoded]
        if step.triphones:
            paused |= {index: path.paused for index, path in zip(chosen, decoded, strict=True)}
            contexts = [transcripts[index].contexts(paused[index]) for index in chosen]
            if not tying.has_contexts:
                tying = _tie(emissions.project(vectors), said, contexts, decoded, phoneset)
            chains = [tying.chain(t.phones, context) for t, context in zip(said, contexts, strict=True)]
        states = _without_misfits(
            np.concatenate([path.spread(chain) for path, chain in zip(decoded, chains, strict=True)]),
            np.concatenate([path.misfit for path in decoded]),
            np.concatenate([observed[index].loudness for index in chosen]),
        )
        emissions = estimate(vectors, states, tying.size, step.components, jobs)
        emissions = emissions._replace(closures=tying.states_under(stops * STATES))
    durations = _durations(said, decoded, phoneset)
    return AcousticModel(tying, emissions, durations, fit_norms(emissions.contrast, durations, said, decoded))


def _sample(transcripts: Sequence[Transcript], frames: Sequence[int], seconds: float) -> list[int]:
    # Steps of the golden ratio sample every part of the corpus evenly.
    order = np.argsort(np.arange(len(transcripts)) * 0.6180339887 % 1).tolist()
    return choose(
        [t.phones for t in transcripts], frames, order, round(seconds / FRAME_SECONDS), LEAST_TOKENS
    )


def _training_set(
    recordings: Sequence[Recording], phoneset: PhoneSet
) -> tuple[list[Observations], list[Transcript]]:
    transcripts = [transcribe(recording.words, phoneset) for recording in recordings]
    chosen = _sample(transcripts, [len(item.frames) // STEPS_PER_FRAME for item in recordings], MOST_SECONDS)
    observed = {index: observe(recordings[index].frames) for index in chosen}
    usable = [index for index in chosen if transcripts[index].fits(len(observed[index].kept))]
    if not usable:
        raise InputError(
            "\n".join([*(f"{r.id}: {TOO_SHORT}" for r in recordings[:10]), "No recording can be labelled."])
        )
    return [observed[index] for index in usable], [transcripts[index] for index in usable]


def _without_misfits(states: IntArray, misfit: FloatArray, loudness: FloatArray) -> IntArray:
    """-1 where the text seems wrong. Trained on those frames, the states would hide the misreading."""
    misfit = np.minimum(misfit, 6 * misfit.mean())
    smooth = uniform_filter1d(misfit, MISFIT_FRAMES, output=float, mode="constant")
    silent = states == SILENT_STATE
    usual = np.percentile(smooth[~silent], 25) if not silent.all() else np.inf
    wrong = (smooth > MISFIT_LIMIT * usual + 1) & (np.bincount(states)[states] > RARE_FRAMES)
    return np.where(wrong | silent & (loudness > LOUD), -1, states)


def _durations(
    transcripts: Sequence[Transcript], decoded: Sequence[Decoded], phoneset: PhoneSet
) -> Durations:
    rows = [describe(t, t.contexts(path.paused)) for t, path in zip(transcripts, decoded, strict=True)]
    return fit_durations(
        np.concatenate(rows),
        np.concatenate([path.lengths for path in decoded]),
        np.arange(len(rows)).repeat([len(part) for part in rows]),
        np.array([not t.words[segment.word].guessed for t in transcripts for segment in t.segments]),
        np.array([phone.is_vowel for phone in phoneset], np.intp),
    )


def _tie(
    projected: FloatArray,
    transcripts: Sequence[Transcript],
    contexts: Sequence[IntArray],
    decoded: Sequence[Decoded],
    phoneset: PhoneSet,
) -> Tying:
    offsets = np.cumsum([0] + [len(path.misfit) for path in decoded])
    spans = np.concatenate(
        [np.stack([d.starts, d.ends], -1).ravel() + o for d, o in zip(decoded, offsets, strict=False)]
    )
    counted = np.ones((len(projected) + 1, projected.shape[1] + 1), np.float32)
    counted[:-1, :-1] = projected
    sums = np.add.reduceat(counted, spans)[::2]
    roots = roots_of(np.concatenate([transcript.phones for transcript in transcripts]))
    totals = np.zeros((len(phoneset), sums.shape[1]))
    np.add.at(totals, roots // STATES, sums)
    questions = phone_classes(phoneset, totals[:, :-1] / (totals[:, -1:] + 1))
    return grow_trees(roots, np.concatenate(contexts).repeat(STATES, axis=0), sums, questions)

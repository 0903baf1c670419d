"""Trains the acoustic model on one speaker, in a fixed number of steps on one core."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ..audio import FloatArray, IntArray
from ..phoneset import PhoneSet
from ..storage.acoustic_frames import CHANNELS, PERIODICITY, PITCH_DETAIL, UNIT_CEPSTRA, VOICING
from ..storage.context import COLUMN, FEATURES, backed_off
from ..storage.network import MEASURES_OF_FRAME, MEASURES_OF_SEGMENT, STATES, Inputs, Network, between_states
from ..storage.parameters import Parameters
from .backpropagation import Adam, kept, new_stack, run_traced
from .network_examples import Example

# Far from the sound, these would only let the network recognise its training sentences.
IGNORED = ("word_ending", "left2", "right2", "words_before", "words_after", "words_before_in_phrase")
RELEASE_PRIOR_WEIGHT = 4  # in stops
MOST_SPREAD = 1.6


class Recipe(NamedTuple):
    segment_width: int = 128
    segment_blocks: int = 2
    frame_width: int = 96
    frame_blocks: int = 4
    input_dropout: float = 0.1
    segment_dropout: float = 0.3
    frame_dropout: float = 0.0
    rate: float = 3e-3
    decay: float = 0.2
    largest_error: float = 1.0  # pulls no harder than this, since some labels and pitches are wrong
    most_passes: int = 24
    most_frames: int = 2_500_000  # shown in all, whatever the size of the corpus


class _Lesson(NamedTuple):
    inputs: Inputs
    wanted: FloatArray  # [frame, channel], in the network's scale
    weights: FloatArray  # [frame, 1]


def train_network(
    examples: Sequence[Example],
    parameters: Parameters,
    phoneset: PhoneSet,
    advance: Callable[[float], None],
    recipe: Recipe,
) -> Network:
    random = np.random.default_rng(0)
    network = _untrained(examples, parameters, phoneset, recipe, random)
    lessons = [_lesson(network, example, parameters) for example in examples]
    frames_in_pass = sum(len(lesson.wanted) for lesson in lessons)
    passes = min(recipe.most_passes, recipe.most_frames / frames_in_pass)
    order = np.concatenate([random.permutation(len(lessons)) for _ in range(int(passes) + 1)])
    order = order[: round(passes * len(lessons))]
    optimiser = Adam([*network.over_segments, *network.over_frames], recipe.decay)
    for step, number in enumerate(order):
        done = step / len(order)
        rate = recipe.rate * min(1, (done + 1e-3) / 0.05, (1 - done) / 0.7)
        optimiser.step(_gradients(network, lessons[number], recipe, random), rate)
        advance(done)
    return network._replace(spread=_spread(network, lessons))


def _untrained(
    examples: Sequence[Example],
    parameters: Parameters,
    phoneset: PhoneSet,
    recipe: Recipe,
    random: np.random.Generator,
) -> Network:
    asked = np.flatnonzero([FEATURES[column] not in IGNORED for column in parameters.questions.columns])
    frames = np.vstack([example.frames for example in examples]).astype(np.float32)
    deviations = frames.std(axis=0) + 1e-4
    # Between equal weight for every cepstrum and equal weight for every decibel.
    scales = np.sqrt(0.15 * deviations)
    scales[UNIT_CEPSTRA] *= 2
    scales[PERIODICITY], scales[VOICING], scales[PITCH_DETAIL] = 0.3, 0.3, 0.05
    width = recipe.frame_width
    return Network(
        questions=asked.astype(np.int32),
        release_seconds=_release_seconds(examples, phoneset),
        log_f0=float(np.concatenate([example.contour for example in examples]).mean()),
        over_segments=new_stack(
            len(asked) + MEASURES_OF_SEGMENT,
            recipe.segment_width,
            recipe.segment_blocks,
            STATES * width,
            random,
        ),
        over_frames=new_stack(MEASURES_OF_FRAME, width, recipe.frame_blocks, CHANNELS, random),
        means=frames.mean(axis=0),
        scales=scales,
        typical=_typical_frames(examples, phoneset),
        spread=np.ones(CHANNELS, np.float32),
    )


def _release_seconds(examples: Sequence[Example], phoneset: PhoneSet) -> FloatArray:
    """The mean for each stop before each phone, drawn towards the stop's own where that is rare."""
    contexts = np.vstack([example.contexts[example.trusted] for example in examples])
    seconds = np.concatenate([example.half_seconds[example.trusted, 1] for example in examples])
    pairs: tuple[IntArray, ...] = tuple(contexts[:, COLUMN[name]] for name in ("type", "right"))
    sums, counts = np.zeros((2, len(phoneset), len(phoneset)))
    np.add.at(sums, pairs, seconds)
    np.add.at(counts, pairs, 1)
    usual = sums.sum(axis=1, keepdims=True) / np.maximum(1, counts.sum(axis=1, keepdims=True))
    means = (sums + RELEASE_PRIOR_WEIGHT * usual) / (counts + RELEASE_PRIOR_WEIGHT)
    return (means * np.array([[phone.has_closure] for phone in phoneset])).astype(np.float32)


def _typical_frames(examples: Sequence[Example], phoneset: PhoneSet) -> FloatArray:
    sums, counts = np.zeros((len(phoneset), 2, CHANNELS)), np.zeros((len(phoneset), 2, 1))
    for example in examples:
        halves = example.layout.halves
        places = (example.contexts[halves // 2, COLUMN["type"]], halves % 2)
        np.add.at(sums, places, example.frames.astype(float))
        np.add.at(counts, places, 1)
    # A phone that only the unsampled recordings of a large corpus hold gets the mean of all.
    return np.where(counts, sums / np.maximum(counts, 1), sums.sum(axis=(0, 1)) / counts.sum()).astype(
        np.float32
    )


def _lesson(network: Network, example: Example, parameters: Parameters) -> _Lesson:
    layout, answers = (
        example.layout,
        parameters.questions.answers(backed_off(example.contexts, parameters.stand_ins)),
    )
    counts = example.trusted | (example.contexts[:, COLUMN["type"]] == 0)
    return _Lesson(
        network.inputs(answers, layout, example.contour),
        (example.frames - network.means) / network.scales,
        counts[layout.halves // 2, None].astype(np.float32) / 500,
    )


def _gradients(
    network: Network, lesson: _Lesson, recipe: Recipe, random: np.random.Generator
) -> list[FloatArray]:
    segments, frames, layout = lesson.inputs
    segments = segments.copy()
    segments[:, :-MEASURES_OF_SEGMENT] *= kept(
        (len(segments), len(network.questions)), recipe.input_dropout, random
    )
    states, back_to_segments = run_traced(
        network.over_segments, segments, None, recipe.segment_dropout, random
    )
    predicted, back_to_frames = run_traced(
        network.over_frames, frames, between_states(states, layout), recipe.frame_dropout, random
    )
    error = (predicted - lesson.wanted).clip(-recipe.largest_error, recipe.largest_error) * lesson.weights
    of_frames, error = back_to_frames(error)
    firsts, later = np.flatnonzero(np.diff(layout.halves, prepend=-1)), error * layout.places[:, None]
    at_states = np.add.reduceat(np.hstack([error - later, later]), firsts)
    return [*back_to_segments(at_states.reshape(states.shape))[0], *of_frames]


def _spread(network: Network, lessons: Sequence[_Lesson]) -> FloatArray:
    sample = lessons[:: max(1, len(lessons) // 30)]
    natural = np.vstack([lesson.wanted for lesson in sample]) * network.scales
    predicted = np.vstack([network.predict(lesson.inputs) for lesson in sample])
    return np.clip(natural.std(axis=0) / (predicted.std(axis=0) + 1e-6), 1, MOST_SPREAD)

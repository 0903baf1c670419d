import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from voicebuild.audio import Audio
from voicebuild.model.backpropagation import Adam, new_stack, run_traced
from voicebuild.model.network_examples import _closure_seconds
from voicebuild.storage.acoustic_frames import lay_out
from voicebuild.storage.tracks import smoothed


@pytest.mark.parametrize("rows", [1, 2, 9])
def test_gradients_agree_with_finite_differences(rows):
    random = np.random.default_rng(rows)
    stack = new_stack(3, 4, 3, 2, random).as_type(float)
    inputs, added, weights = (random.normal(size=(rows, width)) for width in (3, 4, 2))
    outputs, backward = run_traced(stack, inputs, added, 0, random)
    assert np.allclose(outputs, stack.run(inputs, added))
    of_stack, of_added = backward(weights)
    for values, gradient in zip([*stack, added], [*of_stack, of_added], strict=True):
        nudge = 1e-6 * random.normal(size=values.shape)
        values += nudge
        change = ((stack.run(inputs, added) - outputs) * weights).sum()
        values -= nudge
        assert change == pytest.approx((gradient * nudge).sum(), rel=1e-3)


def test_adam_moves_every_weight_by_the_rate_at_first_and_finds_the_minimum():
    weights, wanted = np.zeros(2), np.array([3.0, -0.5])
    optimiser = Adam([weights], decay=0)
    optimiser.step([weights - wanted], 0.1)
    assert weights == pytest.approx([0.1, -0.1])
    for _ in range(300):
        optimiser.step([weights - wanted], 0.05)
    assert weights == pytest.approx(wanted, abs=0.02)


@given(
    st.lists(st.tuples(st.floats(0.001, 0.5), st.floats(0.001, 0.5), st.booleans()), min_size=1, max_size=9)
)
def test_every_half_has_frames_and_none_lies_outside_it(segments):
    halves, is_pause = np.array(segments)[:, :2], np.array(segments)[:, 2] > 0
    layout, edges = lay_out(halves, is_pause), np.append(0, np.cumsum(halves))
    assert set(layout.halves) == set(range(halves.size)) and (np.diff(layout.times) > 0).all()
    assert (edges[layout.halves] < layout.times).all() and (layout.times < edges[layout.halves + 1]).all()


@pytest.mark.parametrize("burst", [0.14, 0.16])
def test_an_ejectives_closure_ends_at_its_burst_and_not_at_the_louder_vowel(burst):
    times = np.arange(4800) / 16000
    level = 1e-3 + 0.1 * ((burst < times) & (times < burst + 0.008)) + 0.2 * (times > 0.188)
    audio = Audio((level * np.random.default_rng(0).normal(size=len(times))).astype(np.float32), 16000)
    assert 0.1 + _closure_seconds(audio, np.array([0.1]), np.array([0.1])) == pytest.approx(burst, abs=0.004)


@given(st.integers(0, 6), st.integers(1, 30))
def test_smoothing_is_centred_and_keeps_a_constant(reach, length):
    rows = np.random.default_rng(length).normal(size=(length, 2))
    assert np.allclose(smoothed(rows, reach), smoothed(rows[::-1], reach)[::-1])
    assert np.allclose(smoothed(np.ones(length), reach), 1)

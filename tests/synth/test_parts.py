import io
import itertools
import wave

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra import numpy as arrays

from voicebuild import InputError
from voicebuild.audio import Audio
from voicebuild.parallel import parallel_map
from voicebuild.storage.arrays import load_arrays, save_arrays
from voicebuild.storage.wavfile import read_span, stream_wav, write_wav
from voicebuild.synth.selection import _viterbi

any_array = arrays.arrays(
    st.sampled_from(["?", "<i2", ">i4", "<f2", "<f4"]), arrays.array_shapes(min_dims=0, min_side=0)
)


@given(st.dictionaries(st.text(max_size=5), any_array | st.text() | st.lists(st.integers())), st.booleans())
def test_arrays_come_back_as_they_were_saved(tmp_path_factory, values, mapped):
    path = tmp_path_factory.mktemp("arrays") / "some.arrays"
    save_arrays(path, values)
    np.testing.assert_equal(load_arrays(path, mapped=mapped), values)


@pytest.mark.parametrize("kept", [0, 20, 200])
def test_a_cut_file_of_arrays_is_named(tmp_path, kept):
    path = tmp_path / "cut.arrays"
    save_arrays(path, {"values": np.arange(100)})
    path.write_bytes(path.read_bytes()[:kept])
    with pytest.raises(InputError, match=r"cut\.arrays: .*damaged"):
        load_arrays(path)


@given(st.integers(0, 1000), st.integers(1, 5))
def test_viterbi_finds_the_cheapest_of_all_paths(seed, steps):
    random = np.random.default_rng(seed)
    targets, joins = random.random((steps, 3)), random.random((steps - 1, 3, 3))

    def cost(path):
        return targets[range(steps), path].sum() + joins[range(steps - 1), path[1:], path[:-1]].sum()

    cheapest = min(cost(list(path)) for path in itertools.product(range(3), repeat=steps))
    assert cost(_viterbi(targets, joins)) == pytest.approx(cheapest)


@given(st.integers(-30, 60), st.integers(0, 40))
def test_a_span_is_padded_with_zeros_outside_its_file(tmp_path_factory, first, length):
    path = tmp_path_factory.mktemp("wav") / "ramp.wav"
    samples = np.arange(1, 33, dtype=np.float32) / 64
    write_wav(path, Audio(samples, 16000))
    assert (
        read_span(path, 16000, first, first + length) == np.pad(samples, 100)[100 + first :][:length]
    ).all()


def test_a_streamed_wav_gets_its_true_length():
    file = io.BytesIO()
    stream_wav(file, [np.zeros(100), np.zeros(50)], 22050)
    with wave.open(io.BytesIO(file.getvalue())) as read:
        assert (read.getnframes(), read.getframerate()) == (150, 22050)


@pytest.mark.parametrize("jobs", [1, 2, 5])
def test_parallel_results_keep_their_order(jobs):
    assert parallel_map(lambda number: -number, range(5000), jobs) == [-number for number in range(5000)]


def test_a_workers_error_reaches_the_caller():
    def fail(number):
        raise InputError(f"item {number}")

    with pytest.raises(InputError, match="item"):
        parallel_map(fail, range(4), 2)

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from voicebuild import Voice
from voicebuild.evaluate.measures import observe, score, time_warp
from voicebuild.evaluate.renderings import python_renderings
from voicebuild.signal.pitch import ANY_SPEAKER
from voicebuild.synth.engines import Engines, Settings


@given(st.integers(0, 1000), st.integers(1, 8), st.integers(1, 8))
def test_time_warping_finds_the_cheapest_path(seed, height, width):
    random = np.random.default_rng(seed)
    first, second = random.normal(size=(height, 3)), random.normal(size=(width, 3))
    total = {(-1, -1): 0.0}
    for row, column in np.ndindex(height, width):
        ways = [
            total.get(cell, np.inf) for cell in ((row - 1, column), (row, column - 1), (row - 1, column - 1))
        ]
        total[row, column] = min(ways) + np.linalg.norm(first[row] - second[column])
    assert time_warp(first, second)[2].sum() == pytest.approx(total[height - 1, width - 1])


def test_each_measure_answers_to_its_own_fault(small_corpus):
    front_end = Voice(small_corpus / "voice").front_end
    engines = Engines(small_corpus / "voice", front_end.phoneset, 16000)
    sentences = [front_end.words(text) for text in ("ዛሬ ገበያ ዋልን።", "መኪናው ሰማያዊ ነው።")]

    def heard(**settings):
        return [
            observe(one, ANY_SPEAKER) for one in python_renderings(engines, sentences, Settings(**settings))
        ]

    plain = heard()
    same, higher, slower = (
        score(other, plain) for other in (plain, heard(pitch=2 ** (3 / 12)), heard(rate=0.8))
    )
    assert same[:3] == pytest.approx((0, 0, 0), abs=0.02) and same.identified == 2
    assert higher.f0_error_semitones == pytest.approx(3, abs=0.4) and higher.duration_error_ms == 0
    assert slower.duration_error_ms > 15 and slower.f0_error_semitones < 1
    swapped = score(plain[::-1], plain)
    assert swapped.identified == 0 and swapped.distortion_db > 2 * slower.distortion_db

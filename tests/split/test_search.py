import numpy as np

from voicebuild.split.search import Chain, find_sentences


def found(said, written):
    """Where each sentence is found among frames that fit only the states said, three frames to each."""
    states = np.random.default_rng(0).integers(1, 20, (40, 60))
    frames = np.concatenate([[0] * 8 + states[sentence].repeat(3).tolist() for sentence in said])
    gains = np.where(np.arange(20)[:, None] == frames, 0.5, -1.5).astype(np.float32)
    gains[0, frames == 0] = 0
    matches = find_sentences(gains, 20 * (frames == 0), [Chain(states[index], ()) for index in written])
    return [int(match.starts[0]) // 188 for match in matches]


def test_a_skipped_sentence_that_comes_again_later_does_not_draw_the_search_ahead():
    written = list(range(30)) * 3
    said = written[:4] + written[5:]
    assert found(said, written) == list(range(len(said)))


def test_the_text_is_found_again_after_long_unwritten_speech():
    assert found([0, 1, *[38, 39] * 40, *range(2, 38)], range(38)) == [0, 1, *range(82, 118)]

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from voicebuild.model.tree_learner import Boosting, as_forest, boost, grow, with_rule
from voicebuild.text import FrontEnd


def table(seed, rows=120):
    random = np.random.default_rng(seed)
    return random.random((rows, 6)) < 0.5, random.normal(size=(rows, 3))


@given(st.integers(0, 1000), st.integers(1, 20), st.integers(1, 6))
def test_walking_a_tree_puts_each_row_in_the_leaf_it_was_grown_into(seed, least_leaf, depth):
    answers, values = table(seed)
    tree = grow(answers.astype(np.float32), values, least_leaf, depth)
    forest = as_forest([tree, tree], np.arange(6))
    leaves = forest.leaves(answers, np.tile(forest.roots, (len(answers), 1)))
    assert sum(map(len, tree.members)) == len(answers)
    for number, rows in enumerate(tree.members):
        assert len(rows) >= least_leaf
        assert (leaves[rows] == (number, number + len(tree.members))).all()


@given(st.integers(0, 1000))
def test_the_split_is_the_one_that_a_table_of_all_pair_distances_would_choose(seed):
    answers, points = table(seed, 40)
    pairs = ((points[:, None] - points) ** 2).sum(axis=2)
    impurity = [
        sum(pairs[np.ix_(side, side)].sum() / side.sum() for side in (column, ~column))
        for column in answers.T
    ]
    chosen = grow(answers.astype(np.float32), points, 1, 1).question[0]
    assert impurity[chosen] == pytest.approx(min(impurity), rel=1e-4)


def test_boosting_learns_added_effects_despite_wild_rows():
    answers, noise = table(0, 2000)
    truth = (answers[:, 1] * 2.0 - (answers[:, 3] & answers[:, 4]))[:, None]
    seen = truth + 0.1 * noise[:, :1]
    seen[::200] += 15
    model, _ = boost(
        answers, np.arange(6), seen, Boosting(trees=20, depth=3, least_leaf=10, step=0.3, prior=10)
    )
    assert np.abs(model.predict(answers) - truth).mean() < 0.06


def test_a_rule_adds_its_value_only_where_its_conditions_hold():
    answers, values = table(1)
    model, _ = boost(answers, np.arange(6), values, Boosting(3, 2, 5, 0.5, 1))
    ruled = with_rule(model, [(0, True), (2, False)], np.array([1.0, 2.0, 3.0]))
    expected = (answers[:, 0] & ~answers[:, 2])[:, None] * [1, 2, 3]
    assert np.allclose(ruled.predict(answers) - model.predict(answers), expected, atol=1e-5)


@pytest.mark.parametrize(
    ("missing", "neighbour"),
    [("v", "f"), ("zx", "sx"), ("px", "p"), ("kx", "k"), ("qx", "q"), ("ax", "h"), ("hx", "h")],
)
def test_a_missing_phone_backs_off_to_its_nearest_neighbour(missing, neighbour):
    phoneset = FrontEnd.load().phoneset
    assert phoneset.nearest(missing, set(phoneset.names) - {missing}) == neighbour

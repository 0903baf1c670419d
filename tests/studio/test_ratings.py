import csv
import io

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from voicebuild.errors import InputError
from voicebuild.studio.folder import Folder
from voicebuild.studio.listening.ratings import Rating, add_rating, read_ratings
from voicebuild.studio.listening.summary import estimate, student_t, summarise

RATINGS = [
    Rating("sitting-00000001", "007", "opinion", 1, "mine", "b1234567", "units", "ሰላም፣ ነው።", "4", 4),
    Rating("sitting-00000002", "አበበ, B", "words", 2, "mine", "b1234567", "festival", "ዳቦ", '=1+"1"', 0),
    Rating("sitting-00000003", "-x", "pairs", 3, "mine", "", "natural", "ገና፟", "ገና፟", 1),
]


def saved(folder, ratings):
    path = folder / "ratings.csv"
    for rating in ratings:
        add_rating(Folder(folder), path, rating)
    return path


def cells_of(path, delimiter=","):
    return list(csv.reader(io.StringIO(path.read_text("utf-8-sig")), delimiter=delimiter))


def as_csv(rows, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue()


RESAVES = {
    "untouched": lambda rows: as_csv(rows).encode("utf-8-sig"),
    "semicolons": lambda rows: as_csv(rows, delimiter=";").encode(),
    "unicode text": lambda rows: as_csv(rows, delimiter="\t").encode("utf-16"),
    "all quoted": lambda rows: as_csv(rows, quoting=csv.QUOTE_ALL, lineterminator="\r").encode(),
    "separator line": lambda rows: ("sep=;\n" + as_csv(rows, delimiter=";")).encode(),
    "title and blanks": lambda rows: as_csv([["Our test"], [], *rows, [""] * 10]).encode(),
    "a total": lambda rows: as_csv([*rows, ["Mean", *[""] * 8, "1.67"]]).encode(),
    "columns moved": lambda rows: as_csv([row[::-1] for row in rows]).encode(),
    "headings in capitals": lambda rows: as_csv([[name.title() for name in rows[0]], *rows[1:]]).encode(),
    "decimal commas": lambda rows: as_csv(
        [rows[0], *([*row[:-1], row[-1] + ",00"] for row in rows[1:])]
    ).encode(),
    "apostrophes dropped": lambda rows: as_csv([[cell.lstrip("'") for cell in row] for row in rows]).encode(),
    "a line to a cell": lambda rows: as_csv([[line] for line in as_csv(rows).splitlines()]).encode(),
}


@pytest.mark.parametrize("resave", RESAVES.values(), ids=RESAVES)
def test_ratings_survive_a_spreadsheet_and_can_be_added_to(tmp_path, resave):
    path = saved(tmp_path, RATINGS)
    path.write_bytes(resave(cells_of(path)))
    assert read_ratings(path) == RATINGS
    assert read_ratings(saved(tmp_path, RATINGS[:1])) == RATINGS + RATINGS[:1]
    assert not any(cell.startswith(("=", "-")) for row in cells_of(path) for cell in row)


def test_the_users_own_title_and_column_stay(tmp_path):
    path = saved(tmp_path, RATINGS[:1])
    header, row = cells_of(path)
    path.write_text(as_csv([["Our test"], [*header, "gain"], [*row, "-3"]]), encoding="utf-8")
    assert cells_of(saved(tmp_path, RATINGS[1:2]))[:3] == [["Our test"], [*header, "gain"], [*row, "-3"]]


@settings(max_examples=50)
@given(st.text(st.sampled_from("=+-@'\";, \t\r\n\0aሀ1") | st.characters(codec="utf-8"), max_size=12))
def test_no_answer_becomes_a_formula_or_breaks_the_file(tmp_path_factory, text):
    path = saved(tmp_path_factory.mktemp("ratings"), [RATINGS[1]._replace(listener=text, answer=text)])
    assert [rating.score for rating in read_ratings(path)] == [0]
    for delimiter in ",;\t":
        assert not any(
            cell.lstrip().startswith(tuple("=+-@")) for row in cells_of(path, delimiter) for cell in row
        )


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda text: text.replace(",4\r\n", ",6\r\n").encode(), ":2: the score is '6'"),
        (lambda text: text.replace(",words,", ",other,").encode(), ":3: the test is 'other'"),
        (lambda text: text.replace("score", "points").encode(), ":1: the header"),
        (lambda text: text.encode("cp1252", "replace"), ":2: the fidel has become question marks"),
    ],
)
def test_damage_is_named_with_its_line(tmp_path, damage, message):
    path = saved(tmp_path, RATINGS)
    path.write_bytes(damage(path.read_bytes().decode("utf-8-sig")))
    with pytest.raises(InputError, match=message):
        read_ratings(path)


@pytest.mark.parametrize(
    ("freedom", "tabled"), [(1, 12.706), (5, 2.571), (10, 2.228), (30, 2.042), (120, 1.980)]
)
def test_student_t_matches_the_tables(freedom, tabled):
    assert student_t(freedom) == pytest.approx(tabled, abs=1e-3)


def test_intervals_match_worked_examples():
    assert estimate([[2, 3, 3, 4, 3]], (1, 5)) == pytest.approx((3, 2.122, 3.878), abs=1e-3)
    assert estimate([[1] * 8 + [0] * 2], (0, 1)) == pytest.approx((0.8, 0.490, 0.943), abs=1e-3)
    assert estimate([[4]], (1, 5)) == (4, 1, 5)
    assert estimate([[3, 3, 3]], (1, 5)) == pytest.approx((3, 1.758, 4.242), abs=1e-3)


def test_the_interval_holds_the_true_mean_when_listeners_differ():
    random = np.random.default_rng(0)
    held = 0
    for _ in range(400):
        scores = np.clip(np.rint(3 + random.normal(0, 0.7, (6, 1)) + random.normal(0, 0.6, (6, 12))), 1, 5)
        _, low, high = estimate(scores.astype(int).tolist(), (1, 5))
        held += low <= 3 <= high
    assert 0.92 <= held / 400 <= 0.99


def test_builds_of_one_voice_are_summed_up_apart():
    ratings = [
        RATINGS[0],
        RATINGS[0]._replace(score=2),
        RATINGS[0]._replace(build="b7654321", score=5),
        RATINGS[1],
    ]
    results = summarise(ratings, "opinion")
    assert [(result.build, result.ratings, result.mean) for result in results] == [
        ("b7654321", 1, 5),
        ("b1234567", 2, 3),
    ]

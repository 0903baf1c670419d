"""The tables of release 0.1, and the rules that it compiled from them, still work."""

import json
import subprocess
import sys
import tarfile
from io import BytesIO

import pytest

from support import ROOT
from voicebuild.resources import LEXICON
from voicebuild.text.normalize import Normalizer, Span, Style, show
from voicebuild.text.tables.reading_faults import reading_problems
from voicebuild.text.tables.reading_tables import load_normalizer

_COMPILE = """import json, pathlib
from voicebuild.text.normalize import Normalizer
print(json.dumps(Normalizer.load(pathlib.Path("lexicon").joinpath).to_json()))"""


@pytest.fixture(scope="module")
def release(tmp_path_factory):
    command = ["git", "archive", "27df156", "lexicon", "voicebuild"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, check=False)
    if done.returncode:
        pytest.skip("the repository's history is absent")
    folder = tmp_path_factory.mktemp("release")
    with tarfile.open(fileobj=BytesIO(done.stdout)) as archive:
        archive.extractall(folder)
    return folder


def finder(folder):
    return lambda name: folder / name if (folder / name).exists() else LEXICON / name


def test_unedited_tables_read_as_todays(release, normalizer):
    assert load_normalizer(finder(release / "lexicon")).rules == normalizer.rules


def test_edits_are_kept_beside_todays_rows(release, tmp_path):
    edits = {
        "readings.tsv": ("item\t<phone>", "item\t<digits> §\t$1:cardinal ክፍል\t5§\tአምስት ክፍል\nitem\t<phone>"),
        "terms.tsv": ("unit\tft\tጫማ፟", "unit\tft\tፊት"),
        "abbreviations.tsv": ("ሲ/ር\tሲስተር\n", "ዝ/ር\tዝርዝር\n"),
    }
    for name, (old, new) in edits.items():
        text = (release / "lexicon" / name).read_text(encoding="utf-8")
        (tmp_path / name).write_text(text.replace(old, new), encoding="utf-16")
    sentences = load_normalizer(finder(tmp_path)).without_marks().sentences("5§ 2 ft ዝ/ር ሲ/ር ሮሜ 8:1")
    assert show(sentences) == "አምስት ክፍል ሁለት ፊት ዝርዝር ሲ ር ሮሜ ምዕራፍ ስምንት ቁጥር አንድ"
    assert reading_problems(finder(tmp_path)) == []


def test_a_voices_compiled_rules_read_as_they_did(release):
    stored = subprocess.check_output([sys.executable, "-c", _COMPILE], cwd=release)
    old = Normalizer.from_json(json.loads(stored)).without_marks()
    assert show(old.sentences("የዶ/ሩ ፲፪ test\t3/4")) == "የዶክተሩ አስራ ሁለት ቴስት ሶስት አራተኛ"
    assert show(old.sentences("selam new")) == "selam new"
    assert (
        show(old.sentences("desk 12", None, Style("english", "all"), [Span(5, 7, "date")])) == "ዴስክ አስራ ሁለት"
    )
    assert show([old.spell("ሐA"), old.key("shift_a")]) == "ሐ ኤ ሺፍት ኤ"

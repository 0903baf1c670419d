import csv
import json
import shutil

import pytest

from support import voicebuild
from voicebuild.corpus.labels import Labels
from voicebuild.corpus.prompts import read_prompts
from voicebuild.export.transcripts import ipa_symbols, transcribe
from voicebuild.text import FrontEnd


def test_the_lists_suit_both_readers(small_corpus, tmp_path):
    voice, out = shutil.copytree(small_corpus / "voice", tmp_path / "voice"), tmp_path / "out"
    listing = voice / "etc" / "txt.done.data"
    # An unclosed quote at the start of a field would swallow the lines after it.
    listing.write_text(listing.read_text("utf-8").replace(' "', ' "\\"', 1), encoding="utf-8")
    done = voicebuild("export", voice, "--out", out)
    assert done.returncode == 0, done.stderr
    ids = [prompt.id for prompt in read_prompts(listing)[0]]
    last_fields = {}
    for name in ("metadata", "metadata_marked", "metadata_ipa"):
        lines = (out / f"{name}.csv").read_bytes().decode().split("\n")[:-1]
        rows = list(csv.reader(lines, delimiter="|"))
        assert rows == [line.split("|") for line in lines]
        assert [(row[0], len(row)) for row in rows] == [(id, 3) for id in ids]
        last_fields[name] = "".join(row[2] for row in rows)
    assert last_fields["metadata_marked"].replace("፟", "") == last_fields["metadata"]
    assert last_fields["metadata_marked"].count("፟") == last_fields["metadata_ipa"].count("ː") > 10
    assert set(last_fields["metadata_ipa"]) <= set(json.loads((out / "phonemes.json").read_bytes()))
    for id in ids:
        assert (out / "wavs" / f"{id}.wav").read_bytes() == (voice / "wav" / f"{id}.wav").read_bytes()
    again = voicebuild("export", voice, "--out", out)
    assert (again.returncode, "not an empty folder" in again.stderr) == (1, True)


@pytest.fixture(scope="module")
def front_end():
    return FrontEnd.load()


@pytest.mark.parametrize(
    ("text", "phones", "wanted"),
    [
        ("ገና?", "pau g e n a pau", ("ገና?", "ገና?", "ɡəna?")),
        ("ገና", "pau g e pau n n a pau", ("ገና።", "ገና፟።", "ɡənːa.")),
        ("2 ጫማ", "h u l e t t pau cx a m m a", ("ሁለት ጫማ።", "ሁለት፟ ጫማ፟።", "hulətː tʃʼamːa.")),
    ],
)
def test_marks_and_ipa_follow_the_labels(front_end, text, phones, wanted):
    names = tuple(phones.split())
    labels = Labels(names, tuple(0.1 * place for place in range(1, len(names) + 1)))
    assert transcribe(text, labels, front_end, ipa_symbols(front_end.phoneset)) == wanted


def test_every_phone_has_its_own_ipa(front_end):
    symbols = ipa_symbols(front_end.phoneset)
    assert len(set(symbols.values())) == len(symbols)
    assert not any("x" in symbol for symbol in symbols.values())

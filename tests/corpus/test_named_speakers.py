import json

import numpy as np
import pytest
from corpus_layouts import RATE, record, write

from voicebuild.corpus.contents import open_corpus
from voicebuild.corpus.speakers import choose_speaker
from voicebuild.errors import InputError

# Almaz has fewer recordings than Abebe, but more minutes.
TAKES = [("tr_1_tr01001", "abebe", 2), ("tr_2_tr01002", "abebe", 2), ("tr_3_tr01003", "abebe", 2),
         ("tr_4_tr020001", "almaz", 6), ("tr_5_tr020002", "almaz", 6)]  # fmt: skip
ABEBE, ALMAZ = ([id for id, name, _ in TAKES if name == wanted] for wanted in ("abebe", "almaz"))


def lines(form):
    return [form.format(id=id, name=name, text="ሰላም ነው " * n) for n, (id, name, _) in enumerate(TAKES, 1)]


FORMS = {
    "heading": {"list.csv": ["id,text,ተናጋሪ", *lines("{id},{text},{name}")]},
    "common voice": {"validated.tsv": ["client_id\tpath\tsentence", *lines("{name}\t{id}.wav\t{text}")]},
    "piper": {"metadata.csv": lines("{id}|{name}|{text}")},
    "nemo": {
        "m.json": [json.dumps({"audio_filepath": id, "text": "ሰላም", "speaker": n}) for id, n, _ in TAKES]
    },
    "utt2spk": {"txt.done.data": lines('( {id} "{text}" )'), "utt2spk": lines("{id} {name}")},
    "mfa": {f"{name}/{id}.lab": ["ሰላም"] for id, name, _ in TAKES},
}


def corpus_of(root, files):
    for name, content in files.items():
        write(root / name, content)
    for id, name, seconds in TAKES:
        record(root / name / f"{id}.wav", np.zeros(seconds * RATE))
    return open_corpus(root)


def ids(corpus):
    assert [prompt.id for prompt in corpus.prompts] == list(corpus.recordings)
    return list(corpus.recordings)


@pytest.mark.parametrize("form", FORMS)
def test_the_largest_speaker_is_used_unless_another_is_chosen(tmp_path, form):
    corpus = corpus_of(tmp_path, FORMS[form])
    largest = choose_speaker(corpus, None)
    assert ids(largest) == ALMAZ
    assert largest.warnings[0].message.splitlines()[1:] == [
        "  almaz: 0.2 minutes, 2 recordings (used)", "  abebe: 0.1 minutes, 3 recordings",
    ]  # fmt: skip
    assert ids(choose_speaker(corpus, "Abebe")) == ABEBE
    assert ids(choose_speaker(corpus, "all")) == ABEBE + ALMAZ
    with pytest.raises(InputError, match=r"no speaker kebede\. Its speakers are:\n  almaz"):
        choose_speaker(corpus, "kebede")


def test_alffa_names_its_speakers_only_in_its_ids(tmp_path):
    corpus = corpus_of(tmp_path, {"text": lines("{id} {text}"), "utt2spk": lines("{id} {id}")})
    assert ids(choose_speaker(corpus, None)) == ids(choose_speaker(corpus, "tr020")) == ALMAZ


def test_a_speaker_for_each_recording_names_nobody_but_a_folder_can_be_chosen(tmp_path):
    corpus = corpus_of(tmp_path, {"list.csv": ["id,text,speaker", *lines("{id},{text},s{id}")]})
    assert choose_speaker(corpus, None) == corpus
    assert ids(choose_speaker(corpus, "abebe")) == ABEBE


def test_folders_of_days_are_not_speakers(tmp_path):
    for name in ("day1/001", "day1/002", "Day 2/001"):
        write(tmp_path / f"{name}.lab", ["ሰላም"])
        record(tmp_path / f"{name}.wav", np.zeros(RATE))
    assert ids(choose_speaker(open_corpus(tmp_path), None)) == ["Day_2_001", "day1_001", "002"]

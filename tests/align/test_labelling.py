import io
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
import soundfile
import soxr

from support import ROOT, shared_path, voicebuild
from voicebuild.align import AcousticModel, Recording, findings, format_findings, frames_of, label_corpus
from voicebuild.align.corpus_labels import read_corpus
from voicebuild.align.training import RECIPES
from voicebuild.align.training_set import choose
from voicebuild.audio import Audio
from voicebuild.corpus.labels import compare_labels, labels_of, read_label_folder, read_labels
from voicebuild.corpus.prompts import read_prompts
from voicebuild.corpus.stand_in import speak_stand_in
from voicebuild.errors import InputError
from voicebuild.signal.conditioning import condition
from voicebuild.text import FrontEnd
from voicebuild.utterance import Alignment, Boundary, word_segments

RUSSIAN = Path("/usr/share/festival/voices/russian/msu_ru_nsh_clunits")


@pytest.fixture(scope="module")
def front_end():
    return FrontEnd.load()


@pytest.fixture(scope="module")
def texts():
    return [prompt.text for prompt in read_prompts(ROOT / "prompts" / "amharic.data")[0][:60]]


@pytest.fixture(scope="module")
def spoken(front_end, texts):
    return list(speak_stand_in([front_end.words(text) for text in texts], front_end.phoneset))


@pytest.fixture(scope="module")
def recordings(spoken):
    return [recording_of(f"r{n}", audio, truth.words) for n, (audio, truth) in enumerate(spoken)]


@pytest.fixture(scope="module")
def labelling(recordings, front_end):
    return label_corpus(recordings, front_end.phoneset, variants=front_end.variants)


@pytest.fixture
def corpus(tmp_path, spoken, texts):
    (tmp_path / "wav").mkdir()
    for n, (audio, _) in enumerate(spoken[:12]):
        soundfile.write(tmp_path / "wav" / f"r{n}.wav", audio.samples, audio.rate)
    (tmp_path / "p.data").write_text("".join(f'( r{n} "{texts[n]}" )\n' for n in range(12)), "utf-8")
    return tmp_path


def recording_of(id, audio, words):
    return Recording(id, frames_of(condition(audio, audio.rate)), audio.seconds, words)


def agreement(alignments, spoken):
    truth = {f"r{n}": labels_of(alignment) for n, (_, alignment) in enumerate(spoken)}
    return compare_labels({id: labels_of(alignment) for id, alignment in alignments.items()}, truth)


def test_alignments_tile_their_recordings_and_follow_their_words(labelling, recordings, front_end):
    assert not labelling.left_out
    for recording in recordings:
        found = labelling.alignments[recording.id]
        expected = [
            s for n, word in enumerate(found.words) for s in word_segments(word, n, front_end.phoneset)
        ]
        assert [segment for segment in found.segments if segment.phone != "pau"] == expected
        assert len(found.segments) == len(found.ends) == len(found.trusted)
        assert np.diff(found.ends, prepend=0).min() >= 0.01
        assert found.ends[-1] == recording.seconds


@pytest.mark.parametrize("recipe", RECIPES)
def test_boundaries_are_near_the_true_ones(recipe, recordings, spoken, front_end):
    # Twice over, since a few minutes are too little to give any state a context.
    found = label_corpus(recordings[:50] * 2, front_end.phoneset, steps=RECIPES[recipe])
    scored = agreement(found.alignments, spoken)
    assert found.model.tying.has_contexts == recipe.startswith("triphone")
    assert scored.recordings == 50
    assert scored.within(0.02) > 0.85


def test_refining_beats_the_frame_grid(labelling, recordings, spoken, front_end):
    grid = label_corpus(recordings, front_end.phoneset, model=labelling.model, refine=False)
    assert (
        agreement(labelling.alignments, spoken).within(0.005)
        > agreement(grid.alignments, spoken).within(0.005) + 0.1
    )


def test_pauses_are_labelled_just_where_they_are(labelling, spoken):
    def pauses(alignment):
        return [after.word for s, after in pairwise(alignment.segments) if s.phone == "pau"]

    true = [pauses(truth) for _, truth in spoken]
    assert max(map(len, true)) > 1
    assert [pauses(found) for found in labelling.alignments.values()] == true


def test_any_number_of_jobs_gives_the_same(labelling, recordings, front_end):
    again = label_corpus(recordings, front_end.phoneset, variants=front_end.variants, jobs=3)
    assert again.alignments == labelling.alignments


def test_a_saved_model_labels_one_recording_as_in_the_corpus(labelling, recordings, front_end):
    np.savez(saved := io.BytesIO(), **labelling.model.to_arrays())
    model = AcousticModel.from_arrays(np.load(io.BytesIO(saved.getvalue()), allow_pickle=False))
    alone = label_corpus(recordings[7:8], front_end.phoneset, variants=front_end.variants, model=model)
    assert alone.alignments == {"r7": labelling.alignments["r7"]}


@pytest.mark.parametrize("rate", [8000, 48000])
def test_other_sample_rates(rate, spoken, front_end):
    items = [
        recording_of(f"r{n}", Audio(soxr.resample(audio.samples, audio.rate, rate), rate), truth.words)
        for n, (audio, truth) in enumerate(spoken[:12])
    ]
    assert agreement(label_corpus(items, front_end.phoneset).alignments, spoken).within(0.02) > 0.8


def test_the_recording_overrules_a_guess_but_not_a_known_word(labelling, front_end):
    def heard(said, written, guessed):
        words = tuple(map(front_end.as_written, ["ሰው", said, "አለ"]))
        ((audio, _),) = speak_stand_in([words], front_end.phoneset)
        text = (words[0], front_end.as_written(written)._replace(guessed=guessed), words[2])
        item = recording_of("a", audio, text)
        found = label_corpus([item], front_end.phoneset, variants=front_end.variants, model=labelling.model)
        return " ".join(found.alignments["a"].words[1].phones)

    assert heard("ገና፟", "ገና", guessed=True) == "g e n n a"
    assert heard("ገና", "ገና፟", guessed=True) == "g e n a"
    assert heard("ገና", "ገና", guessed=True) == "g e n a"
    assert heard("ፈል፟ጎ", "ፈልጎ", guessed=True) == "f e l l ix g o"
    assert heard("ገና፟", "ገና", guessed=False) == "g e n a"


@pytest.mark.parametrize(("text", "said"), [("ሰው ገና ነው", "ገና፟"), ("ሰው ገና በዓል", "ገና")])
def test_the_recording_decides_a_homograph_and_nothing_is_learned(labelling, front_end, text, said):
    before, expected, after = front_end.words(text)
    spoken = front_end.as_written(said)
    ((audio, _),) = speak_stand_in([(before, spoken, after)], front_end.phoneset)
    item = recording_of("a", audio, (before, expected, after))
    found = label_corpus([item], front_end.phoneset, variants=front_end.variants, model=labelling.model)
    assert found.alignments["a"].words[1].phones == spoken.phones != expected.phones
    assert findings(found.alignments, front_end.pronounce) == []


def test_only_consistent_and_trusted_findings_are_kept(front_end):
    def said(*marked, trusted=True):
        words = tuple(front_end.as_written(word)._replace(guessed=True) for word in marked)
        segments = tuple(
            s for n, word in enumerate(words) for s in word_segments(word, n, front_end.phoneset)
        )
        return Alignment(words, segments, (), (trusted,) * len(segments))

    corpus = {"a": said("ገና፟", "ዋና፟", "ሰፊ"), "b": said("ገና፟", "ዋና"), "c": said("ከፋ፟", trusted=False)}
    found = findings(corpus, front_end.as_written)
    assert [(finding.spelling, finding.marked, finding.recordings) for finding in found] == [
        ("ገና", "ገና፟", ("a", "b"))
    ]
    assert format_findings(found).endswith("ገና፟\tsaid g e n n a (guessed g e n a) 2 of 2 times: a b\n")


def spoiled(recordings):
    a, b, c, d, e, *rest = recordings
    cut = len(c.frames) * 2 // 3
    return [
        a._replace(words=b.words),
        b._replace(words=a.words),
        c._replace(frames=c.frames[:cut], seconds=c.seconds * 2 / 3),
        d._replace(words=d.words[:1] + d.words[3:]),
        e._replace(words=e.words[:1] + a.words[:2] + e.words[2:]),
        *rest,
    ]


def test_recordings_that_do_not_say_their_text_are_left_out(recordings, front_end):
    left_out = label_corpus(spoiled(recordings), front_end.phoneset).left_out
    assert list(left_out) == ["r0", "r1", "r2", "r3", "r4"]
    assert "swapped" in left_out["r0"]
    assert "cut short" in left_out["r2"]
    assert recordings[0].words[0].text in left_out["r4"]


@pytest.mark.parametrize("speaker", ["amharic_f11", "amharic_m100"])
def test_five_spoiled_real_recordings_are_found_and_few_lost(speaker, front_end):
    folder = shared_path(f"speech/{speaker}")
    real = read_corpus(folder / "txt.done.data", folder / "wav", front_end).recordings
    left_out = label_corpus(spoiled(real), front_end.phoneset, variants=front_end.variants).left_out
    assert {recording.id for recording in real[:5]} <= left_out.keys()
    assert len(left_out) <= 5 + 3


def test_a_corpus_whose_ids_are_all_shifted_is_not_accepted(recordings, front_end):
    shifted = [a._replace(words=b.words) for a, b in pairwise(recordings)]
    assert len(label_corpus(shifted, front_end.phoneset).alignments) < 5


def test_words_run_together_in_the_text_are_split_at_the_pause(labelling, front_end):
    first, second = (front_end.as_written(word) for word in ("ተማሪው", "መጣ"))
    ((audio, truth),) = speak_stand_in(
        [(first._replace(boundary=Boundary.SENTENCE), second)], front_end.phoneset
    )
    item = recording_of("a", audio, (front_end.as_written("ተማሪውመጣ"),))
    found = label_corpus([item], front_end.phoneset, model=labelling.model).alignments["a"]
    assert [word.phones for word in found.words] == [first.phones, second.phones]
    assert found.segments == truth.segments


def test_a_hesitation_inside_a_sound_is_not_trusted(labelling, spoken, front_end):
    audio, truth = spoken[0]
    index = next(n for n, segment in enumerate(truth.segments) if segment.phone == "s")
    start, end = (round(time * audio.rate) for time in truth.ends[index - 1 : index + 1])
    hiss = np.tile(audio.samples[start + 200 : end - 200], 3)
    drawn_out = Audio(np.insert(audio.samples, end - 200, hiss), audio.rate)
    result = label_corpus(
        [recording_of("a", drawn_out, truth.words)], front_end.phoneset, model=labelling.model
    )
    trusted = (result.alignments | result.mismatched)["a"].trusted
    assert not trusted[index]
    assert sum(trusted) >= len(trusted) - 4


@pytest.mark.filterwarnings("error")
def test_hopeless_recordings_get_a_reason(labelling, recordings, front_end):
    words, noise = recordings[0].words, np.random.default_rng(0).normal(0, 0.1, 48000).astype(np.float32)
    odd = {"blip": noise[:100], "silence": 0 * noise, "noise": noise}
    items = [recording_of(id, Audio(samples, 16000), words) for id, samples in odd.items()]
    assert label_corpus(items, front_end.phoneset, model=labelling.model).left_out.keys() == odd.keys()
    assert label_corpus(items + recordings[:20], front_end.phoneset).left_out.keys() == odd.keys()
    with pytest.raises(InputError, match=r"blip: .* too short"):
        label_corpus(items[:1], front_end.phoneset)


def test_a_training_sample_keeps_to_its_budget_and_has_the_rare_phones():
    phones = [np.array([1, 2])] * 99 + [np.array([1, 3])]
    chosen = choose(phones, [10] * 100, range(100), budget=200, tokens=3)
    assert (len(chosen), chosen[-1]) == (20, 99)


def test_align_writes_every_format_and_keeps_corrections(corpus):
    out, command = corpus / "out", ["align", corpus / "p.data", "--textgrid", "--mlf", "--out"]
    assert voicebuild(*command, out).returncode == 0
    assert len(read_label_folder(out / "labels.mlf")) == len(read_label_folder(out)) == 12
    assert read_labels(out / "r3.TextGrid")[:2] == read_labels(out / "r3.lab")[:2]
    header, _, *rest = (out / "r3.lab").read_text().splitlines(keepends=True)
    (out / "r3.lab").write_text(corrected := "".join([header, "0.12345 125 pau\n", *rest]))

    again = voicebuild(*command, out, "--no-refining")
    assert "r3.lab: kept" in again.stderr
    assert (out / "r3.lab").read_text() == corrected

    assert voicebuild(*command, corpus / "other", "--labels", out / "r3.lab").returncode == 0
    assert read_labels(corpus / "other" / "r3.TextGrid").ends[0] == 0.12345


def test_align_names_faults_and_goes_on_unless_strict(corpus):
    (corpus / "wav" / "r2.wav").unlink()
    (corpus / "wav" / "r5.wav").write_text("not audio")
    strict = voicebuild("align", corpus / "p.data", "--out", corpus / "out", "--strict")
    assert strict.returncode == 1
    assert not (corpus / "out").exists()
    lenient = voicebuild("align", corpus / "p.data", "--out", corpus / "out")
    assert lenient.returncode == 0
    assert "p.data:3:" in lenient.stderr
    assert "r5.wav:" in lenient.stderr
    assert len(list((corpus / "out").glob("*.lab"))) == 10


def test_phones_of_another_language_are_labelled_as_given(tmp_path):
    if not RUSSIAN.is_dir():
        pytest.skip("Debian's festvox-ru is not installed")
    shipped = {path.stem: read_labels(path) for path in sorted((RUSSIAN / "lab").glob("*.lab"))[:40]}
    (tmp_path / "p.data").write_text(
        "".join(f'( {id} "{" ".join(labels.phones)}" )\n' for id, labels in shipped.items())
    )
    run = voicebuild(
        "align", tmp_path / "p.data", "--wav", RUSSIAN / "wav", "--out", tmp_path / "out", "--phones"
    )
    assert run.returncode == 0, run.stderr
    ours = read_label_folder(tmp_path / "out")
    assert {id: labels.phones for id, labels in ours.items()} == {
        id: labels.phones for id, labels in shipped.items()
    }
    assert compare_labels(ours, shipped).within(0.02, remove_offset=True) > 0.82


def test_words_given_as_phones_are_refused(corpus):
    (corpus / "p.data").write_text('( r0 "' + " ".join(f"word{n}" for n in range(400)) + '" )\n')
    with pytest.raises(InputError, match="401 different phones"):
        read_corpus(corpus / "p.data", corpus / "wav", None)

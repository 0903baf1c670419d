"""`voicebuild rules --voice`, on a voice that has a front end and labels but no audio."""

import pytest

from support import require_program, voicebuild
from voicebuild.errors import InputError
from voicebuild.festvox.frontend import write_front_end
from voicebuild.pipeline.workspace import changing
from voicebuild.rules.voice_update import update_voice
from voicebuild.runtime import runtime_files
from voicebuild.storage.checksums import SEAL_BYTES
from voicebuild.storage.manifest import Manifest
from voicebuild.text import FrontEnd
from voicebuild.text.tables.sources import users_tables
from voicebuild.text.tables.user_lexicon import save_entry

RECORDINGS = {
    "short": ("ገና ነው", "pau g e n a n e w pau"),
    "long": ("ገና ነው", "pau g e n n a n e w pau"),
    "other": ("ሰላም ነው", "pau s e l a m n e w pau"),
}


@pytest.fixture
def voice(tmp_path, front_end):
    folder = tmp_path / "የኔ voice"
    write_front_end(front_end.with_learned({"ቮልቮ": "ቮልቮ፟"}), folder, "mine")
    Manifest("mine", 16000, False, "", "female", "0", [], [], {}).write(folder)
    for part in ("etc", "lab"):
        (folder / part).mkdir()
    prompts = "".join(f'( {name} "{text}" )\n' for name, (text, _) in RECORDINGS.items())
    (folder / "etc" / "txt.done.data").write_text(prompts, encoding="utf-8")
    for name, (_, phones) in RECORDINGS.items():
        rows = "".join(f"{end / 10} 125 {phone}\n" for end, phone in enumerate(phones.split(), 1))
        (folder / "lab" / f"{name}.lab").write_text("#\n" + rows, encoding="utf-8")
    return folder


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def marked(voice, *words):
    return [FrontEnd.from_voice(voice).pronounce(word).marked for word in words]


def test_an_update_lists_changed_words_and_the_recordings_whose_labels_no_longer_fit(voice, edit):
    edit("my_words.tsv", "", "ገና፟\nቨላ፟\n")
    done = voicebuild("rules", "--voice", voice, "--lexicon", edit.folder)
    assert done.stdout.splitlines() == [
        "changed\tቨላ\tve-la\tvel-la",
        "changed\tገና\tge-na\tgen-na",
        "relabel\tshort\tገና",
    ]
    assert voicebuild("g2p", "--voice", voice, "ገና").stdout.split("\t")[1] == "gen-na"

    # Without --lexicon the user's words and the learned ones stay, and nothing changes.
    before = contents(voice)
    assert update_voice(voice, None) == ([], {}, [])
    assert contents(voice) == before
    assert marked(voice, "ገና", "ቮልቮ") == ["ገና፟", "ቮልቮ፟"]

    edit("my_words.tsv", "ቨላ፟\n", "")
    assert [after.marked for _, after in update_voice(voice, edit.folder).words] == ["ቨላ"]


def test_edits_in_the_voice_are_taken_up_and_survive_a_rebuild(voice, edit):
    assert users_tables(voice, "voice") == []
    table = voice / "lexicon" / "my_words.tsv"
    table.write_text("ገና'\r\n", encoding="utf-16")
    saved = table.read_bytes()
    assert list(update_voice(voice, None).relabel) == ["short"]
    assert (users_tables(voice, "voice"), table.read_bytes()) == ([table], saved)
    assert FrontEnd.load(keep_edits_in=voice).pronounce("ገና").marked == "ገና፟"
    save_entry(edit.folder, "ዋና፟")
    with pytest.raises(InputError, match="you edited this table"):
        FrontEnd.load(edit.folder, keep_edits_in=voice)


def test_a_setting_reaches_the_voice(voice, edit):
    edit.folder.mkdir()
    (edit.folder / "settings.tsv").write_text("stress\tweight\n", encoding="utf-8")
    update = update_voice(voice, edit.folder)
    assert "ሰላም" in [after.text for _, after in update.words]
    assert update.relabel == {}
    assert [stressed for _, stressed in FrontEnd.from_voice(voice).pronounce("ሰላም").syllables] == [
        False,
        True,
    ]


@pytest.mark.parametrize(
    ("table", "row", "message"),
    [
        ("my_words.tsv", "ገና7\n", r"my_words\.tsv:1: .*unknown letter"),
        ("phones.tsv", "ts\taffricate\talveolar\tvoiceless\tnone\tno\t7\tyes\n", "Build the voice again"),
    ],
)
def test_a_refused_update_changes_nothing(voice, edit, table, row, message):
    edit(table, "", row)
    before = contents(voice)
    with pytest.raises(InputError, match=message):
        update_voice(voice, edit.folder)
    assert contents(voice) == before


def test_two_updates_cannot_run_at_once(voice):
    with changing(voice), pytest.raises(InputError, match="another command"):
        update_voice(voice, None)


def test_the_check_finds_a_stale_voice_and_writes_nothing(voice):
    def check():
        return voicebuild("rules", "--check", "--voice", voice, env={"PATH": ""})

    assert check().returncode == 0
    save_entry(voice / "lexicon", "ገና፟")
    before = contents(voice)
    done = check()
    assert done.returncode == 1
    assert "mine_words.scm:" in done.stdout
    assert "stale rules" in done.stdout
    assert contents(voice) == before


def test_the_check_finds_where_festival_disagrees(voice):
    require_program("festival")
    scheme = voice / "festvox" / "mine_syllabify.scm"
    scheme.write_text(
        scheme.read_text(encoding="utf-8").replace("(C C) () (C)", "(C) () (C C)"), encoding="utf-8"
    )
    done = voicebuild("rules", "--check", "--voice", voice)
    assert done.returncode == 1
    assert "Festival disagrees on fendto: it says FE-nixd-to, Python FEN-dix-to." in done.stdout


@pytest.mark.parametrize(
    ("sound", "spoiled"),
    [
        (b'["o","u","We"', b'["o","?","We"'),
        (b'"line_stop":', b'"line_stoq":'),
        (b'"cardinal":[[', b'"cardinam":[['),
        (b'"term","prefix"', b'"term","prefiy"'),
    ],
)
def test_damage_is_refused_with_or_without_a_checksum(voice, sound, spoiled):
    path = voice / "lexicon" / "front_end.json"
    damaged = path.read_bytes().replace(sound, spoiled)
    for data in (damaged, b"{" + damaged[SEAL_BYTES:]):
        path.write_bytes(data)
        with pytest.raises(InputError, match=r"front_end\.json: .*damaged"):
            FrontEnd.from_voice(voice).words("ቮልቮዎች በ12 ብር")


def test_an_update_renews_the_speaking_code_but_writes_through_no_link(voice, tmp_path):
    (voice / "runtime").mkdir()
    (voice / "say.py").write_text("old", encoding="utf-8")
    (tmp_path / "elsewhere").mkdir()
    (voice / "runtime" / "voicebuild").symlink_to(tmp_path / "elsewhere")
    with pytest.raises(InputError, match="a link leads out"):
        update_voice(voice, None)
    assert list((tmp_path / "elsewhere").iterdir()) == []
    (voice / "runtime" / "voicebuild").unlink()
    update_voice(voice, None)
    assert all((voice / name).read_bytes() == source.read_bytes() for name, source in runtime_files().items())


def test_writing_the_scheme_alone(tmp_path, voice):
    done = voicebuild("rules", "--out", tmp_path / "out")
    assert (tmp_path / "out" / "festvox" / "amharic_lts.scm").as_posix() in done.stdout.splitlines()
    assert voicebuild("rules", "--out", voice).returncode == 1
    assert voicebuild("rules").returncode == 2

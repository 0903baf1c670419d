"""Damage to a stored voice is refused by name, or changes nothing. It never hangs or crashes a command."""

import json
import shutil
from collections import Counter

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from damage import DAMAGE, REFUSED, SPOKE, replace, with_nonsense
from support import voicebuild
from voicebuild import InputError, Voice
from voicebuild.align.stored import read_aligner
from voicebuild.storage import checksums
from voicebuild.storage.arrays import load_arrays, save_arrays
from voicebuild.storage.manifest import Manifest, read_manifest
from voicebuild.storage.verification import verify_voice
from voicebuild.storage.voice_folder import VoiceFolder

TEXT = "ሰላም ነው፣ ደህና።"
SPOKEN_FROM = ("model/parameters.arrays", "model/units.arrays")
reusing_the_voice = settings(max_examples=40, suppress_health_check=[HealthCheck.function_scoped_fixture])


@pytest.fixture
def voice(small_corpus, tmp_path):
    return shutil.copytree(small_corpus / "voice", tmp_path / "voice")


def one_of_each_kind(names):
    return sorted({(name.rpartition("/")[0], name.rpartition(".")[2]): name for name in names}.values())


def flipped(data, place):
    return data[:place] + bytes([data[place] ^ 4]) + data[place + 1 :]


@pytest.mark.parametrize("damage", DAMAGE)
def test_each_kind_of_file_is_named_when_damaged(voice, damage):
    listed = checksums.read_checksums(voice)
    models = [name for name in listed if name.startswith("model/")]
    others = [checksums.FILE_NAME, checksums.FRONT_END, checksums.DICTIONARY, "manifest.json"]
    for name in {*one_of_each_kind(listed), *models, *others}:
        whole = (voice / name).read_bytes()
        replace(voice / name, DAMAGE[damage](whole, np.random.default_rng(0)))
        with pytest.raises(InputError, match=name.rpartition("/")[2]):
            verify_voice(voice)
        replace(voice / name, whole)
    verify_voice(voice)


@reusing_the_voice
@given(st.sampled_from([*SPOKEN_FROM, checksums.FILE_NAME, checksums.FRONT_END]), st.data())
def test_one_changed_bit_is_found_before_any_sound(voice, name, data):
    whole = (voice / name).read_bytes()
    place = data.draw(st.integers(0, 40) | st.integers(0, len(whole) - 1))
    replace(voice / name, flipped(whole, place))
    try:
        with pytest.raises(InputError, match=name):
            next(Voice(voice).stream(TEXT))
    finally:
        replace(voice / name, whole)


def test_recordings_that_were_silenced_are_not_spoken_as_silence(voice):
    for path in (voice / "wav").iterdir():
        path.write_bytes(path.read_bytes()[:44].ljust(path.stat().st_size, b"\0"))
    with pytest.raises(InputError, match=r"\.wav: .*damaged"):
        Voice(voice).synthesize(TEXT)


def test_every_command_that_reads_a_voice_refuses_it_in_one_line(voice, tmp_path):
    path = voice / "model/units.arrays"
    replace(path, DAMAGE["second half zeroed"](path.read_bytes(), None))
    home = {"HOME": str(tmp_path), "XDG_DATA_HOME": "", "XDG_CONFIG_HOME": ""}
    for command in (
        ("say", "--voice", voice, "-o", tmp_path / "out", TEXT),
        ("install", voice),
        ("pack", voice, "-o", tmp_path / "out"),
        ("export", voice, "--out", tmp_path / "out"),
        ("festvox", voice),
    ):
        done = voicebuild(*command, env=home)
        assert done.returncode == 1 and done.stderr.count("\n") == 1, (command, done.stderr)
        assert "units.arrays: this file is missing or damaged" in done.stderr
    assert list(tmp_path.iterdir()) == [voice]


def test_what_users_may_edit_is_not_damage(voice):
    for path in (voice / "load.scm", *voice.glob("festvox/*.scm")):
        path.write_bytes(b";; mine\n" + path.read_bytes().replace(b"\n", b"\r\n") + b'(set! mine ")")\n')
    for path in (*voice.glob("lab/*"), *voice.glob("lexicon/*.tsv"), voice / "etc/txt.done.data"):
        path.write_bytes(path.read_bytes() + b"\n")
    for name in ("pm", "mcep"):
        shutil.rmtree(voice / name)
    (voice / "report.html").unlink()
    (voice / "wav/notes.txt").write_text("mine")
    fields = json.loads((voice / "manifest.json").read_bytes()) | {"description": 'የኔ "ድምፅ"'}
    (voice / "manifest.json").write_text(json.dumps(fields, ensure_ascii=False), encoding="utf-16")
    assert verify_voice(voice).manifest.description == 'የኔ "ድምፅ"'
    (voice / "festvox/small.scm").write_bytes((voice / "festvox/small.scm").read_bytes() + b"(oops")
    with pytest.raises(InputError, match=r"small\.scm: .*unmatched bracket"):
        verify_voice(voice)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("name", SPOKEN_FROM)
def test_nonsense_with_a_right_checksum_is_refused_or_harmless(voice, name):
    outcomes = Counter(outcome for _, outcome in with_nonsense(voice, name, rounds=2))
    assert set(outcomes) <= {REFUSED, SPOKE} and outcomes[REFUSED] > outcomes[SPOKE]


def test_a_tree_that_loops_is_refused(voice):
    values = load_arrays(voice / "model/units.arrays", mapped=False)
    child = values["trees.child"].copy()
    inner = np.flatnonzero(values["trees.question"] >= 0)[-1]
    child[inner] = inner
    save_arrays(voice / "model/units.arrays", values | {"trees.child": child})
    checksums.write_checksums(voice)
    with pytest.raises(InputError, match=r"trees\.child cannot be right"):
        Voice(voice).synthesize(TEXT)


def test_an_aligner_with_any_field_spoiled_is_refused(voice):
    path = voice / "model/aligner.arrays"
    values = load_arrays(path, mapped=False)
    assert read_aligner(VoiceFolder(voice))[1] == tuple(values["speaker"])
    looping = values["tying_tree"].copy()
    looping[[3, 4], 2:4] = [[4], [3]]
    spoiled = [{name: np.full_like(value, -(10**9))} for name, value in values.items() if np.size(value)]
    for change in [*spoiled, {"tying_tree": looping}, {"emissions_speech": 0 * values["emissions_speech"]}]:
        path.unlink()
        save_arrays(path, values | change)
        checksums.write_checksums(voice, ["model/aligner.arrays"])
        with pytest.raises(InputError, match=r"aligner\.arrays: .*damaged"):
            read_aligner(VoiceFolder(voice))


any_json = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(st.characters(), max_size=8),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.text(max_size=2), inner, max_size=2),
    max_leaves=3,
)


@reusing_the_voice
@given(st.sampled_from(Manifest._fields), any_json)
def test_a_manifest_is_refused_or_has_fields_of_the_right_kind(small_corpus, tmp_path, field, value):
    fields = json.loads((small_corpus / "voice/manifest.json").read_bytes())
    (tmp_path / "manifest.json").write_text(json.dumps(fields | {field: value}))
    try:
        manifest = read_manifest(tmp_path)
    except InputError as error:
        assert f'"{field}" must be' in str(error) or "Upgrade" in str(error)
    else:
        assert type(getattr(manifest, field)) is type(fields[field])
        manifest.write(tmp_path)


@pytest.mark.parametrize(
    ("field", "value"),
    [("gender", 'male))) (system "true") \'(('), ("name", "../a"), ("name", "a\n"), ("held_out", ["../a"])],
)
def test_a_manifest_cannot_carry_code_or_paths(small_corpus, tmp_path, field, value):
    read_manifest(small_corpus / "voice")._replace(**{field: value}).write(tmp_path)
    with pytest.raises(InputError, match=f'"{field}" must be'):
        read_manifest(tmp_path)

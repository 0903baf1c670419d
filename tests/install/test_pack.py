import io
import json
import os
import shutil
import stat
import subprocess
import sys
import zipfile
from contextlib import closing

import numpy as np
import pytest
import soundfile
from hypothesis import given, settings
from hypothesis import strategies as st

from speechd_clients import ModuleClient
from voicebuild import InputError, Voice
from voicebuild.festvox.est import track_bytes
from voicebuild.install import install, installer
from voicebuild.pack import archive, opened, pack_voice, tracks

TEXT = "ሰላም ነው። Open File"


@pytest.fixture(scope="session")
def pack(made_once, voice):
    return made_once("pack", lambda folder: pack_voice(voice, folder / "voice.zip")) / "voice.zip"


@pytest.fixture(autouse=True)
def no_compiling(monkeypatch):
    monkeypatch.setattr(installer, "_compile", lambda folder, python: None)


def with_member(pack, path, member, data=b"x"):
    with zipfile.ZipFile(shutil.copy(pack, path), "a") as changed:
        changed.writestr(member, data)
    return path


def test_an_installed_pack_speaks_as_the_voice_does(home, pack, voice, name):
    done = home.voicebuild("install", pack)
    assert done.returncode == 0, done.stderr
    folder = home.folder / ".local/share/voicebuild/voices" / name
    assert all(path.read_bytes() == (folder / "wav" / path.name).read_bytes() for path in voice.glob("wav/*"))
    assert np.array_equal(Voice(folder).synthesize(TEXT), Voice(voice).synthesize(TEXT))
    out = folder.parents[4].parent / "festival.wav"
    home.festival(f'(utt.save.wave (SynthText "{TEXT}") "{out}" (quote riff))')
    assert soundfile.read(out)[0].std() == pytest.approx(Voice(voice).synthesize(TEXT).std(), rel=0.5)


def test_unzipped_it_speaks_and_installs_with_numpy_alone(home, pack, voice, name, tmp_path, only_numpy):
    def run(script, *args):
        command = [sys.executable, "-S", script, *args]
        return subprocess.run(command, env=only_numpy | home.env, capture_output=True, check=True).stdout

    shutil.unpack_archive(pack, tmp_path)
    samples, _ = soundfile.read(io.BytesIO(run(tmp_path / name / "say.py", TEXT)))
    assert np.allclose(samples, Voice(voice).synthesize(TEXT), atol=1e-4)
    run(tmp_path / name / "install.py")
    shutil.rmtree(tmp_path / name)
    with closing(
        ModuleClient([home.folder / f".local/libexec/speech-dispatcher-modules/sd_voicebuild-{name}"])
    ) as module:
        assert module.start().hear(TEXT).samples.std() > 0.01
    run(home.folder / ".local/share/voicebuild/voices" / name / "install.py", "--uninstall")
    assert [path.name for path in home.folder.iterdir()] == [".festivalvarsrc"]


def test_a_draft_has_no_compact_pack(voice, tmp_path):
    with pytest.raises(InputError, match="no compact engine"):
        pack_voice(voice, tmp_path / "a.zip", compact=True)
    assert not any(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("member", "cause"),
    [
        *((path, "leads outside") for path in ("../x", "/x", "small/../../x", "..\\x", "C:x")),
        ("small/extra.py", "not as it was packed"),
    ],
)
def test_a_file_that_does_not_belong_is_refused(pack, places, tmp_path, member, cause):
    with pytest.raises(InputError, match=cause):
        install(with_member(pack, tmp_path / "a.zip", zipfile.ZipInfo(member)), places)
    assert not any(places.festival_settings.parent.iterdir())


def test_a_link_is_refused(pack, places, tmp_path):
    link = zipfile.ZipInfo("small/wav/link")
    link.external_attr = (stat.S_IFLNK | 0o777) << 16
    with pytest.raises(InputError, match="is a link"):
        install(with_member(pack, tmp_path / "a.zip", link, b"../.."), places)


def test_a_pack_past_the_limit_is_refused(pack, places, monkeypatch):
    monkeypatch.setattr(archive, "MOST_BYTES", pack.stat().st_size)
    with pytest.raises(InputError, match="too big"):
        install(pack, places)


def test_a_file_changed_after_packing_is_refused(pack, places, name, tmp_path):
    shutil.unpack_archive(pack, tmp_path / "out")
    path = tmp_path / "out" / name / "load.scm"
    path.write_bytes(path.read_bytes().replace(b"Loads", b"LOADS"))
    for source in (path.parent, shutil.make_archive(tmp_path / "again", "zip", path.parent)):
        with pytest.raises(InputError, match=r"load\.scm: this file is damaged"):
            install(tmp_path / source, places)


@settings(max_examples=12)
@given(st.floats(0, 0.999), st.booleans())
def test_a_cut_or_garbled_pack_is_refused(pack, tmp_path_factory, share, cut):
    data, path = pack.read_bytes(), tmp_path_factory.getbasetemp() / "damaged.zip"
    at = int((1 - (1 - share) ** 3) * (len(data) - 200))  # often in the directory at the end
    path.write_bytes(data[:at] if cut else data[:at] + b"\xa5" * 200 + data[at + 200 :])
    with pytest.raises(InputError, match=r"damaged\.zip"), opened(path):
        pass


@pytest.mark.parametrize("part", ["wav/*.wav", "wav", "lexicon/words.tsv", "model", "etc/built_files.txt"])
def test_no_link_in_a_voice_is_followed(voice, places, tmp_path, part):
    copy = shutil.copytree(voice, tmp_path / "voice")
    path = min(copy.glob(part))
    path.symlink_to(path.rename(tmp_path / "private"))
    for publish in (lambda: install(copy, places), lambda: pack_voice(copy, tmp_path / "a.zip")):
        with pytest.raises(InputError, match="is a link"):
            publish()


def test_what_else_is_in_the_folder_is_not_published(voice, pack, tmp_path):
    copy = shutil.copytree(voice, tmp_path / "voice")
    (copy / "wav" / "diary.wav").write_text("mine")
    (copy / "wav" / "key.wav").symlink_to(copy / "wav" / "diary.wav")
    pack_voice(copy, tmp_path / "a.zip")
    assert (tmp_path / "a.zip").read_bytes() == pack.read_bytes()
    with (copy / "etc/built_files.txt").open("a") as listing:
        listing.write("wav/../../a.zip\n")
    with pytest.raises(InputError, match="leads outside"):
        pack_voice(copy, tmp_path / "b.zip")


@pytest.mark.parametrize(
    "part", ["model/units.arrays", "wav/*.wav", "lexicon/front_end.json", "festvox/*_lts.scm"]
)
def test_a_damaged_voice_is_not_installed(voice, places, tmp_path, part):
    copy = shutil.copytree(voice, tmp_path / "voice")
    path = min(copy.glob(part))
    os.truncate(path, path.stat().st_size // 2)
    with pytest.raises(InputError, match=path.name):
        install(copy, places)
    assert not any(places.festival_settings.parent.iterdir())


def test_the_manifests_text_stays_text_in_festival(home, voice, name, tmp_path):
    copy = shutil.copytree(voice, tmp_path / "voice")
    manifest = json.loads((copy / "manifest.json").read_bytes())
    description = '\\"))) (print \'RAN) {{ name }}\n;; "'
    (copy / "manifest.json").write_text(json.dumps(manifest | {"description": description}))
    (home.folder / ".festivalrc").write_text("(define (voice_mine) nil) (set! voice_default 'voice_mine)")
    assert home.voicebuild("install", copy).returncode == 0
    said = home.festival(
        f"(format t \"%s\" (cadr (assoc 'description (cadr (assoc '{name} Voice_descriptions)))))"
    )
    assert said.endswith(description.replace("\n", " ")) and said.count("RAN") == 1


@given(st.integers(1, 40), st.integers(0, 4), st.floats(1e-6, 1e4))
def test_a_packed_track_keeps_its_times_and_nearly_its_channels(frames, width, scale):
    chance = np.random.default_rng(frames)
    plain = track_bytes(chance.random(frames).cumsum(), scale * chance.normal(size=(frames, width)))
    restored, size = tracks.unpack(tracks.pack(plain), None), 4 * frames * (width + 2)
    assert restored[:-size] == plain[:-size]
    before, after = (np.frombuffer(data[-size:], "<f4").reshape(frames, -1) for data in (plain, restored))
    assert np.array_equal(before[:, :2], after[:, :2])
    assert (np.abs(before - after) <= 0.07 * before.std(axis=0) + 1e-6 * scale).all()

import json
import os
import shutil
import threading
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from support import require_program, voicebuild
from voicebuild.errors import InputError
from voicebuild.install import install, installed_names, installer, lock, uninstall
from voicebuild.install.blocks import Block
from voicebuild.storage.checksums import write_checksums

SAY = '(print (wave.info (utt.wave (SynthText "ሰላም ነው።"))))'


def tree(folder):
    return {
        path: (path.lstat().st_mode, path.read_bytes() if path.is_file() else None)
        for path in folder.rglob("*")
    }


@pytest.fixture
def home_of(places):
    return places.festival_settings.parent


@pytest.fixture(scope="module")
def second_voice(voice, name, tmp_path_factory):
    """The same voice, named `other`."""
    copy = shutil.copytree(voice, tmp_path_factory.mktemp("second") / "voice")
    for path in [copy / "manifest.json", copy / "load.scm", *copy.glob("fest*/**/*.*")]:
        path.write_bytes(path.read_bytes().replace(name.encode(), b"other"))
        path.rename(path.with_name(path.name.replace(name, "other")))
    listing = copy / "etc/built_files.txt"
    listing.write_text(listing.read_text().replace(f"/{name}", "/other"))
    write_checksums(copy)
    return copy


@pytest.fixture(autouse=True)
def no_compiling(monkeypatch):
    """It takes most of an install's time. The tests that run the command still do it."""
    monkeypatch.setattr(installer, "_compile", lambda folder, python: None)


def test_festival_lists_and_speaks_the_voice_until_it_is_removed(home, voice, name, tmp_path):
    before = tree(home.folder)
    source = shutil.copytree(voice, tmp_path / "source")
    done = home.voicebuild("install", source)
    assert done.returncode == 0, done.stderr
    shutil.rmtree(source)
    said = home.festival("(print (voice.list))", SAY)
    assert f"({name})" in said and "num_samples" in said and "WARNING" not in said
    assert home.voicebuild("uninstall", voice).returncode == 0
    assert tree(home.folder) == before


def test_the_default_voice_changes_only_when_asked(home, voice, second_voice, name):
    (home.folder / ".festivalrc").write_text(
        "(define (voice_mine) (set! current-voice 'mine)) (set! voice_default 'voice_mine)"
    )

    def default_after(*args):
        assert home.voicebuild(*args).returncode == 0
        return home.festival("(print current-voice)").split()[-1]

    assert default_after("install", voice) == "mine"
    assert default_after("install", second_voice, "--default") == "other"
    assert default_after("install", voice, "--default") == name
    assert default_after("install", voice) == name
    assert default_after("uninstall", name) == "other"
    shutil.rmtree(home.folder / ".local")
    assert home.festival("(print current-voice)").split()[-1] == "mine"


def test_a_system_install_is_open_to_all_and_undone(home, voice, name, tmp_path):
    prefix = tmp_path / "root"
    (prefix / "etc").mkdir(parents=True)
    (prefix / "etc/festival.scm").write_text(";; the site's own\n")
    before, mask = tree(prefix), os.umask(0o077)
    try:
        assert home.voicebuild("install", voice, "--system", "--prefix", prefix).returncode == 0
    finally:
        os.umask(mask)
    assert all(mode & 0o004 for mode, _ in tree(prefix).values())
    assert "num_samples" in home.festival(prefix / "etc/festival.scm", f"(voice_{name})", SAY)
    refused = home.voicebuild("uninstall", name)
    assert refused.returncode == 1 and "--system" in refused.stderr
    assert home.voicebuild("uninstall", name, "--prefix", prefix).returncode == 0
    assert tree(prefix) == before


def test_other_voices_still_speak_through_speech_dispatchers_bridge(home, voice, second_voice, name):
    if not Path("/usr/share/festival/speech-dispatcher.scm").exists():
        require_program("festival-freebsoft-utils")
    for folder in (voice, second_voice):
        assert home.voicebuild("install", folder).returncode == 0
    said = home.festival(
        # Like most English voices, this one leaves the tokenizer as it finds it.
        "(define (voice_plain) (voice_reset) (set! current-voice 'plain))",
        "(begin (voice_plain) (define (token_to_words token name) (list (string-append name name))))",
        "(set! clunits_params '((plain params)))",
        "(require 'speech-dispatcher)",
        *(
            f'(begin (speechd-set-festival-voice "{one}") (speechd-set-punctuation-mode \'none) {SAY})'
            for one in (name, "other", name)
        ),
        "(begin (voice_plain) (speechd-set-punctuation-mode 'none) (Param.set 'Language 'english))",
        '(set! utt (Token (Text (Initialize (Utterance Text "ab")))))',
        "(print (mapcar item.name (utt.relation.items utt 'Word)))",
        "(print clunits_params)",
        "(print (mapcar car language-codes))",
    )
    assert said.count("num_samples") == 3 and '("abab")' in said and "((plain params))" in said
    assert {"en", "am"} <= set(said.splitlines()[-1].strip("()").split())


@pytest.mark.parametrize("settings", [None, b"", b"(set! a 1)", b"; caf\xe9\r\n(set! a 1)\r\n\r\n"])
@pytest.mark.parametrize("order", [1, -1])
def test_two_voices_come_and_go_without_a_trace(places, home_of, voice, second_voice, settings, order):
    if settings is not None:
        places.festival_settings.write_bytes(settings)
        places.festival_settings.chmod(0o600)
    before = tree(home_of)
    names = [install(folder, places, default=True).name for folder in (voice, second_voice)]
    assert places.festival_settings.read_bytes().startswith(settings or b"")
    assert places.speechd_settings.read_text().count("Include") == 1
    for name in names[::order]:
        uninstall(name, places, pytest.fail)
    assert tree(home_of) == before


def test_installing_again_changes_nothing(places, home_of, voice, second_voice):
    install(voice, places, default=True)
    install(second_voice, places)
    before = tree(home_of)
    install(voice, places)
    assert tree(home_of) == before


def test_a_rebuilt_voice_replaces_the_old(places, voice, tmp_path):
    earlier = shutil.copytree(voice, tmp_path / "earlier")
    for path in ("lexicon/gone.tsv", "lexicon/words.tsv", "private.txt"):
        (earlier / path).write_text("# earlier\n")
    folder = install(earlier, places).folder
    assert (folder / "lexicon/gone.tsv").exists() and not (folder / "private.txt").exists()
    install(voice, places)
    assert not (folder / "lexicon/gone.tsv").exists()
    assert (folder / "lexicon/words.tsv").read_bytes() == (voice / "lexicon/words.tsv").read_bytes()


def test_installs_take_turns_and_a_killed_one_blocks_nobody(places, home_of, monkeypatch):
    monkeypatch.setattr(lock, "STALE_SECONDS", 0.5)
    (home_of / ".voicebuild-install").mkdir()
    order = []

    def second():
        with lock.alone_in(home_of):
            order.append("second")

    with lock.alone_in(home_of):
        (waiting := threading.Thread(target=second)).start()
        waiting.join(1)
        order.append("first")
    waiting.join()
    assert order == ["first", "second"] and tree(home_of) == {}


def test_a_linked_settings_file_stays_linked(places, home_of, voice, name):
    (home_of / "dotfile").write_text("; mine\n")
    places.festival_settings.symlink_to("dotfile")
    before = tree(home_of)
    install(voice, places)
    assert places.festival_settings.is_symlink() and name in (home_of / "dotfile").read_text()
    uninstall(name, places, pytest.fail)
    assert tree(home_of) == before


def test_what_the_user_added_or_changed_stays(places, voice, name):
    folder = install(voice, places).folder
    edited = [folder / "notes.txt", places.module(name), places.festival_settings]
    for path in edited:
        with path.open("a") as file:
            file.write("mine\n")
    with pytest.raises(InputError, match="was changed after the install"):
        install(voice, places)
    warnings = []
    uninstall(name, places, warnings.append)
    assert all(path.read_text().endswith("mine\n") for path in edited)
    assert places.festival_settings.read_text() == "mine\n"
    assert len(warnings) == 2 and list(folder.iterdir()) == [folder / "notes.txt"]


def test_a_file_of_someone_elses_is_not_replaced(places, home_of, voice, name):
    places.module(name).parent.mkdir(parents=True)
    places.module(name).write_text("mine")
    before = tree(home_of)
    with pytest.raises(InputError, match="not put here by voicebuild"):
        install(voice, places)
    assert tree(home_of) == before


def test_a_block_without_its_end_is_left_alone(places, home_of, voice, name):
    install(voice, places)
    text = places.festival_settings.read_text().replace(f";;; end voicebuild {name}", "(mine)")
    places.festival_settings.write_text(text)
    before = tree(home_of)
    for change in (lambda: install(voice, places), lambda: uninstall(name, places, pytest.fail)):
        with pytest.raises(InputError, match=r"\.festivalrc:2: .*one pair"):
            change()
    assert tree(home_of) == before


def test_an_install_that_stops_halfway_can_be_undone(places, home_of, voice, name, monkeypatch):
    write, written = installer.write_whole, []

    def until_full(*args):
        if len(written) == 10:
            raise OSError("No space left on device")
        written.append(write(*args))

    monkeypatch.setattr(installer, "write_whole", until_full)
    with pytest.raises(OSError, match="No space"):
        install(voice, places)
    assert not places.festival_settings.exists()
    uninstall(name, places, pytest.fail)
    assert tree(home_of) == {}


def test_a_module_line_is_added_only_where_modules_are_listed(places, voice, name):
    install(voice, places)
    assert not places.speechd_settings.exists()
    system = places.inherited_speechd
    (system / "speechd.conf").write_text('Include "more/*.conf"\n')
    (system / "more").mkdir()
    (system / "more/a.conf").write_text('  addmodule "espeak" "sd_espeak" "espeak.conf"\n')
    install(voice, places)
    lines = places.speechd_settings.read_text().splitlines()
    assert lines[0] == f'Include "{system}/speechd.conf"'
    assert f'AddModule "voicebuild-{name}-generic" "sd_generic" "voicebuild-{name}-generic.conf"' in lines


def test_what_is_not_a_whole_voice_is_refused(places, home_of, voice, tmp_path):
    with pytest.raises(InputError, match="not a voice"):
        install(tmp_path, places)
    manifest = json.loads((voice / "manifest.json").read_text(encoding="utf-8"))
    for name, cause in (("fine", "is missing"), ("../x", '"name" must be')):
        (tmp_path / "manifest.json").write_text(json.dumps(manifest | {"name": name}))
        with pytest.raises(InputError, match=cause):
            install(tmp_path, places)
    assert installed_names(places) == [] and tree(home_of) == {}


def test_removing_an_unknown_voice_is_a_fault(tmp_path):
    done = voicebuild("uninstall", "absent", "--prefix", tmp_path)
    assert done.returncode == 1 and "No voice named absent" in done.stderr


@given(st.lists(st.sampled_from([b"\n", b"\r\n", b"a", b" ", b"\xff", b"; "])).map(b"".join), st.booleans())
def test_a_block_leaves_the_bytes_as_they_were(settings, last):
    block, longer = (Block(Path("file"), ";;;", name) for name in ("a", "ab"))
    both = block.put(longer.put(block.put(settings, "old"), "other"), "new", last=last)
    assert b"old" not in both
    assert longer.remove(block.remove(both)) == block.remove(longer.remove(both)) == settings


def test_a_block_is_found_after_an_editor_changed_the_line_ends():
    block = Block(Path("file"), "#", "a")
    assert block.remove(block.put(b"x\n", "body").replace(b"\n", b"\r\n") + b"y\r\n") == b"x\r\ny\r\n"
    assert block.remove(block.put(b"x", "body") + b"y\n") == b"x\ny\n"

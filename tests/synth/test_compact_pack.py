import numpy as np

from voicebuild import Voice
from voicebuild.install import Places, install
from voicebuild.pack import pack_voice


def test_it_has_no_recordings_and_takes_the_place_of_a_full_voice(trained_voice, tmp_path):
    full, places = Voice(trained_voice), Places.for_system(tmp_path)
    pack_voice(trained_voice, tmp_path / "small.zip", compact=True)
    assert (tmp_path / "small.zip").stat().st_size < 6e6
    places.festival_settings.parent.mkdir()
    places.festival_settings.write_text(f";;; begin voicebuild {full.name}\n;;; end voicebuild {full.name}\n")
    installed = install(tmp_path / "small.zip", places)
    assert not installed.in_festival and not places.festival_settings.read_text()
    assert not list(installed.folder.rglob("*.wav*"))
    compact, text = Voice(installed.folder), "ሰላም ነው ወንድሜ ዛሬ ወደ ቤት መጥቶ " * 3
    assert compact.engines[0] == "compact"
    assert np.array_equal(compact.synthesize(text), full.synthesize(text, engine="compact"))

import json

import pytest

from support import require_program, shared_path, voicebuild


@pytest.mark.parametrize(
    ("speaker", "a_tenth", "options"), [("amharic_f11", 10, []), ("amharic_m100", 12, ["--no-denoising"])]
)
def test_every_engine_is_closest_to_the_right_left_out_recording(speaker, a_tenth, options, tmp_path):
    require_program("festival")
    corpus, voice = shared_path(f"speech/{speaker}"), tmp_path / "voice"
    built = voicebuild(
        "build", corpus / "txt.done.data", "--out", voice, "--hold-out", a_tenth, "--draft", *options
    )
    assert built.returncode == 0, built.stderr
    result = json.loads(voicebuild("evaluate", "--voice", voice, "--json").stdout)
    engines = {name: scores for name, scores in result["systems"].items() if name != "recordings"}
    assert len(engines) == 3
    assert {scores["identified"] for scores in engines.values()} == {result["sentences"]}
    assert result["sentences"] >= a_tenth - 1
    assert min(scores["spectral_variance"] for scores in engines.values()) > 0.8

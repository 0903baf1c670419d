from pathlib import Path

import pytest

from collection import uncollected
from support import ROOT


def test_every_test_file_is_collected(pytestconfig):
    asked = {(pytestconfig.invocation_params.dir / path).resolve() for path in pytestconfig.args}
    if asked.isdisjoint([ROOT, ROOT / "tests"]) or pytestconfig.getoption("lf", False):
        pytest.skip("only some of the tests were asked for")
    assert uncollected(pytestconfig.collected_files) == []


def test_files_that_pytest_would_miss_are_found(tmp_path):
    missed = ["tests/.old/test_a.py", "tests/speech_tests.py", "voicebuild/test_b.py"]
    for name in [*missed, "tests/test_run.py"]:
        Path(tmp_path, name).parent.mkdir(parents=True, exist_ok=True)
        Path(tmp_path, name).write_text("def test_it():\n    pass\n")
    (tmp_path / "tests/support.py").write_text("def helper():\n    pass\n")
    assert uncollected({tmp_path / "tests/test_run.py"}, tmp_path) == missed

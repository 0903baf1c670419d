"""Finds test files that pytest passed over, as it does those with unusual names or in some folders."""

import re

from support import ROOT

_DEFINES_A_TEST = re.compile(rb"^(?: *(?:async )?def test_?\w*\(|class Test)", re.MULTILINE)
SEARCHED = ("tests", "voicebuild", "benchmarks", "festvox_templates")


def uncollected(collected, root=ROOT):
    files = (path for folder in SEARCHED for path in (root / folder).rglob("*.py"))
    return sorted(
        path.relative_to(root).as_posix()
        for path in files
        if path not in collected
        and (path.name.startswith("test_") or ("tests" in path.relative_to(root).parts and _defines(path)))
    )


def _defines(path):
    return _DEFINES_A_TEST.search(path.read_bytes())

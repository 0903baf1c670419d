import fcntl
import os

import pytest
from hypothesis import settings

from support import ROOT, voicebuild

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=100)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def stand_in_voice(tmp_path_factory):
    """A voice built once per run from the kit's own prompts. Copy it before changing it."""
    base = tmp_path_factory.getbasetemp()
    base = base.parent if os.environ.get("PYTEST_XDIST_WORKER") else base
    folder = base / "stand_in" / "voice"
    with (base / "stand_in.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not folder.exists():
            # A copy, in case the checkout has real recordings beside its prompts.
            prompts = base / "stand_in" / "prompts" / "amharic.data"
            prompts.parent.mkdir(parents=True, exist_ok=True)
            prompts.write_bytes((ROOT / "prompts" / "amharic.data").read_bytes())
            built = voicebuild("build", prompts, "--out", folder)
            assert built.returncode == 0, built.stderr
    return folder

"""The copy of the kit's speaking code that every voice carries."""

import shutil
from pathlib import Path

from .resources import PACKAGE, TEMPLATES

# What say.py runs on. None of it imports more than numpy while speaking.
RUNTIME = (
    *(f"{name}.py" for name in ("__init__", "audio", "errors", "files", "phoneset", "resources")),
    *("textfile.py", "utterance.py", "cli/__init__.py", "cli/console.py", "cli/say.py"),
    *("text/**/*.py", "storage/*.py", "synth/*.py"),
)


def write_runtime(folder: Path) -> None:
    for pattern in RUNTIME:
        for source in PACKAGE.glob(pattern):
            copy = folder / "runtime" / PACKAGE.name / source.relative_to(PACKAGE)
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, copy)
    shutil.copyfile(TEMPLATES / "scripts" / "say.py", folder / "say.py")
    (folder / "say.py").chmod(0o755)

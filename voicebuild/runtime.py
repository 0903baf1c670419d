"""The copy of the kit's speaking and installing code that every voice carries."""

from pathlib import Path

from .files import replace_file
from .resources import PACKAGE, TEMPLATES

FOLDER = "runtime"
SCRIPTS = ("say.py", "speechd.py", "install.py")
# What the scripts run on. None of it imports more than numpy while they do.
RUNTIME = (
    *(f"{name}.py" for name in ("__init__", "audio", "errors", "files", "phoneset", "resources")),
    *(f"cli/{name}.py" for name in ("__init__", "console", "say", "install")),
    *("runtime.py", "ssml.py", "textfile.py", "utterance.py", "text/**/*.py"),
    *(f"{package}/*.py" for package in ("storage", "synth", "speechd", "pack", "install")),
)
_TEMPLATES = ("install/*.in", "scripts/*.py")


def runtime_files() -> dict[str, Path]:
    """By their names in a voice."""
    package = f"{FOLDER}/{PACKAGE.name}"
    files = {script: TEMPLATES / "scripts" / script for script in SCRIPTS}
    for home, patterns, copy in (
        (PACKAGE, RUNTIME, package),
        (TEMPLATES, _TEMPLATES, f"{package}/data/{TEMPLATES.name}"),
    ):
        sources = sorted(source for pattern in patterns for source in home.glob(pattern))
        files |= {f"{copy}/{source.relative_to(home).as_posix()}": source for source in sources}
    return files


def write_runtime(folder: Path) -> None:
    """Also brings an earlier copy up to date."""
    files = {folder / name: source.read_bytes() for name, source in runtime_files().items()}
    for path, data in files.items():
        if not path.is_file() or path.read_bytes() != data:
            path.parent.mkdir(parents=True, exist_ok=True)
            replace_file(path, data)
    for stale in set((folder / FOLDER / PACKAGE.name).rglob("*.py")) - set(files):
        stale.unlink()
    for script in SCRIPTS:
        (folder / script).chmod(0o755)

"""Where the kit keeps its own compiled tables and templates between runs. All of it may be deleted."""

import os
import stat
import tempfile
from pathlib import Path


def private_folder() -> Path | None:
    """A temporary folder that only this user can open, or None if there can be none."""
    # On Windows the temporary folder is the user's own already.
    user = os.getuid() if hasattr(os, "getuid") else None
    try:
        folder = Path(
            tempfile.gettempdir(), "voicebuild-cache" if user is None else f"voicebuild-cache-{user}"
        )
        folder.mkdir(stat.S_IRWXU, exist_ok=True)
        status = folder.lstat()
    except OSError:
        return None
    is_own = user is None or (status.st_uid == user and stat.S_IMODE(status.st_mode) == stat.S_IRWXU)
    return folder if is_own and stat.S_ISDIR(status.st_mode) else None

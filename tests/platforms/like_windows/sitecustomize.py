"""Gives each Python that starts with this folder on its path the limits that it would have on Windows."""

import builtins
import contextlib
import errno
import io
import mmap
import os
import pathlib
import select
import signal
import sys

# These choose their own way of working when they are imported, and have one for the real Windows.
import subprocess  # noqa: F401  # isort: skip

for module in ("fcntl", "grp", "pwd", "resource", "termios"):
    sys.modules[module] = None
for module, names in (
    (os, "fork forkpty register_at_fork sched_getaffinity chown fchown fchmod getuid geteuid killpg setsid"),
    (signal, "SIGKILL SIGPIPE SIGHUP SIGALRM SIGUSR1 alarm pthread_sigmask setitimer"),
    (select, "PIPE_BUF"),
    (mmap, "MAP_SHARED MAP_PRIVATE PROT_READ"),
):
    for name in names.split():
        delattr(module, name)

_open = io.open


def _open_text_the_windows_way(
    file, mode="r", buffering=-1, encoding=None, errors=None, newline=None, *a, **k
):
    if "b" not in mode:
        encoding = "cp1252" if encoding in (None, "locale") else encoding
        newline = "\r\n" if newline is None and "r" not in mode else newline
    return _open(file, mode, buffering, encoding, errors, newline, *a, **k)


builtins.open = io.open = _open_text_the_windows_way
if sys.version_info < (3, 11):
    pathlib._NormalAccessor.open = staticmethod(io.open)


def _refuse_to_move_or_delete_what_is_open(event, arguments):
    if event not in ("os.rename", "os.remove") or arguments[-1] not in (-1, None):
        return
    held = []
    for descriptor in os.listdir("/proc/self/fd"):  # noqa: PTH208
        with contextlib.suppress(OSError):
            held.append(os.readlink(f"/proc/self/fd/{descriptor}"))  # noqa: PTH115
    for path in map(os.path.realpath, arguments[: 1 + (event == "os.rename")]):
        # The lock that stands in for Windows' own is deleted while it is held.
        if ".held" not in path and any(f"{name}/".startswith(f"{path}/") for name in held):
            raise PermissionError(errno.EACCES, "The file is being used by another process", path)


sys.addaudithook(_refuse_to_move_or_delete_what_is_open)

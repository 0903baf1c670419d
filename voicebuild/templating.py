"""Keeps compiled Jinja templates between runs, as Python does for modules."""

from contextlib import suppress

import jinja2
from jinja2.bccache import Bucket


class _Compiled(jinja2.FileSystemBytecodeCache):
    def dump_bytecode(self, bucket: Bucket) -> None:
        # A full disk is no reason to fail here.
        with suppress(OSError):
            super().dump_bytecode(bucket)


def compiled_templates() -> jinja2.BytecodeCache | None:
    """In a temporary folder that only this user can read, or nowhere if there is none."""
    try:
        # Change the number whenever an environment's options change, since those are compiled in.
        return _Compiled(pattern="voicebuild-2-%s.cache")
    except (OSError, RuntimeError):
        return None

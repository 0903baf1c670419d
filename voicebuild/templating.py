"""Keeps compiled Jinja templates between runs, as Python does for modules."""

from contextlib import suppress

import jinja2
from jinja2.bccache import Bucket

from .scratch import private_folder


class _Compiled(jinja2.FileSystemBytecodeCache):
    def dump_bytecode(self, bucket: Bucket) -> None:
        # A full disk is no reason to fail here.
        with suppress(OSError):
            super().dump_bytecode(bucket)


def compiled_templates() -> jinja2.BytecodeCache | None:
    folder = private_folder()
    # Change the number whenever an environment's options change, since those are compiled in.
    return _Compiled(str(folder), "template-2-%s.cache") if folder else None

"""A voice as one file to share: what it holds, writing it, and opening it with care."""

from .archive import opened, pack_voice

__all__ = ["opened", "pack_voice"]

"""A voice as a resident output module of Speech Dispatcher."""

from .module import main

__all__ = ["main"]

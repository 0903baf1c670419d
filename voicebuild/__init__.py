"""Build Festival-compatible voices for Amharic, and speak with them.

The names in `__all__` are the public API. Every submodule is internal.
"""

from typing import TYPE_CHECKING, Any

from .errors import InputError

if TYPE_CHECKING:
    from .synth.voice import Voice

__version__ = "0.1.0"
__all__ = ["InputError", "Voice", "__version__"]


def __getattr__(name: str) -> Any:
    # Imported on first use, so that the text commands start without numpy.
    if name == "Voice":
        from .synth.voice import Voice

        return Voice
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

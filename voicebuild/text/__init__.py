"""From text to pronounced words. Only this package and lexicon/ know Amharic."""

from .front_end import FrontEnd

__all__ = ["FrontEnd"]

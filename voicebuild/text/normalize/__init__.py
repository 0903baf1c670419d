"""From text as people write it to spoken words and the breaks between them.

The templates in festvox_templates/normalize/ mirror these modules, and run the same compiled tables. A
change to one side needs the same change to the other.
"""

from .normalizer import Normalizer, Span, Token, show
from .style import LATIN_MODES, PUNCTUATION_MODES, Style

__all__ = ["LATIN_MODES", "PUNCTUATION_MODES", "Normalizer", "Span", "Style", "Token", "show"]

"""From text as people write it to spoken words and the breaks between them.

festvox_templates/normalize/tokenizer.scm.j2 mirrors passages.py, pieces.py, grammar.py and wording.py, and
runs the same compiled tables. A change to one side needs the same change to the other.
"""

from .normalizer import Normalizer, Token, show

__all__ = ["Normalizer", "Token", "show"]

"""Where the kit's own data is, in a checkout or an installed wheel."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
_DATA = PACKAGE / "data" if (PACKAGE / "data").is_dir() else PACKAGE.parent

LEXICON = _DATA / "lexicon"
TEMPLATES = _DATA / "festvox_templates"
PROMPTS = _DATA / "prompts" / "amharic.data"

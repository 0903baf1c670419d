"""The headings of a table's columns, in English and Amharic. In each group the most telling come first."""

import re
from collections.abc import Sequence

# Rows of letters that sound the same and are written for each other: ሐ ኀ as ሀ, ሠ as ሰ, ዐ as አ, ፀ as ጸ.
_SAME_SOUND = {
    ord(variant) + order: ord(usual) + order
    for variant, usual in ("ሐሀ", "ኀሀ", "ሠሰ", "ዐአ", "ፀጸ")
    for order in range(7)
}


def _key(heading: str) -> str:
    return re.sub(r"[\W_]", "", heading.lower()).translate(_SAME_SOUND).replace("ኣ", "አ")


def _keys(headings: str) -> tuple[str, ...]:
    return tuple(map(_key, headings.split()))


FILE = _keys("""
    file_name audio_filepath audio_path audio_file audio_filename wav_filename wav_path wav_file file_path
    path file wav audio recording clip
    የፋይል_ስም የፋይሉ_ስም ፋይል_ስም የድምፅ_ፋይል የድምፅ_ፋይል_ስም ፋይል የድምፅ_ቅጂ ቅጂ ድምፅ ኦዲዮ
""")
ID = _keys("""
    file_id audio_id utt_id utterance_id id name key
    መለያ መለያ_ቁጥር መታወቂያ ኮድ ስም
""")
# These name a recording only if no other column does.
SERIAL = _keys("no number ቁጥር ተራ_ቁጥር ተ_ቁ")
TEXT = _keys("""
    normalized_transcription normalized_text normalised_text text_normalized normalized text sentence
    transcript raw_transcription transcription prompt utterance amharic amharic_text
    ጽሑፍ ጽሑፉ ዓረፍተ_ነገር ዓረፍተ_ነገሮች የተነበበው_ጽሑፍ የጽሑፍ_ግልባጭ ግልባጭ ንባብ ንግግር አማርኛ
""")
SPEAKER = _keys("""
    speaker_id speaker speaker_name client_id spk_id spk reader reader_id narrator
    ተናጋሪ ተናጋሪው የተናጋሪ_ስም የተናጋሪው_ስም የተናጋሪ_መለያ አንባቢ አንባቢው የአንባቢ_ስም የአንባቢው_ስም
""")
OFFSET = _keys("offset")
DURATION = _keys("duration")
START = _keys("start start_time begin begin_time መጀመሪያ")
END = _keys("end end_time stop መጨረሻ")


def columns_headed(cells: Sequence[str], known: Sequence[str]) -> list[int]:
    """Best first. A heading may be in two languages, or have a remark: `ጽሑፍ (text)`."""
    whole = [_key(cell) for cell in cells]
    parts = [set() if re.search(r"\d", cell) else set(map(_key, re.split(r"[(/]", cell))) for cell in cells]
    found = [index for key in known for index, heading in enumerate(whole) if heading == key]
    found += [index for key in known for index, keys in enumerate(parts) if key in keys]
    return list(dict.fromkeys(found))

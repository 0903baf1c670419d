"""Writes a voice's recordings in LJSpeech's layout.

Coqui's reader takes the third field of a line and Piper's the last, so each form of the text has its own
list of three fields.
"""

import json
import re
import shutil
import tempfile
from pathlib import Path
from typing import NamedTuple

from ..corpus.labels import read_labels
from ..corpus.prompts import read_prompts
from ..errors import InputError
from ..storage.verification import verify_voice
from ..text import FrontEnd
from .transcripts import IPA_BREAKS, LONG, Transcript, ipa_symbols, transcribe

LISTS = Transcript("metadata.csv", "metadata_marked.csv", "metadata_ipa.csv")
_PIPERS_OWN = "_^$ "  # padding, start, end and space, which it expects under the first numbers


class Exported(NamedTuple):
    recordings: int
    seconds: float
    sample_rate: int
    stand_in: bool


def export_voice(voice: Path, out: Path) -> Exported:
    """Only what the voice was built from: each of those recordings has been checked against its text."""
    manifest = verify_voice(voice).manifest
    if not (voice / "etc" / "txt.done.data").is_file() or not (voice / "lab").is_dir():
        message = "this copy of the voice lacks its prompts and labels. Export the folder that `build` made."
        raise InputError.at(voice, None, message)
    if out.exists() and (not out.is_dir() or any(out.iterdir())):
        raise InputError.at(out, None, "this exists and is not an empty folder. Choose another --out.")
    prompts, problems = read_prompts(voice / "etc" / "txt.done.data")
    if problems:
        raise InputError.listing(problems)
    front_end = FrontEnd.from_voice(voice)
    symbols = ipa_symbols(front_end.phoneset)
    labels = [read_labels(voice / "lab" / f"{prompt.id}.lab") for prompt in prompts]
    transcripts = [
        transcribe(prompt.text, own, front_end, symbols) for prompt, own in zip(prompts, labels, strict=True)
    ]
    texts = {
        name: "".join(f"{p.id}|{_as_field(p.text)}|{form}\n" for p, form in zip(prompts, forms, strict=True))
        for name, forms in zip(LISTS, zip(*transcripts, strict=True), strict=True)
    }
    # Piper's own table has no sign for an ejective, and would drop it.
    signs = dict.fromkeys(_PIPERS_OWN + "".join([*IPA_BREAKS, LONG, *symbols.values()]))
    texts["phonemes.json"] = (
        json.dumps({sign: [n] for n, sign in enumerate(signs)}, ensure_ascii=False) + "\n"
    )

    out.mkdir(parents=True, exist_ok=True)
    # A full disk leaves the folder empty, not half a corpus that a trainer would accept.
    with tempfile.TemporaryDirectory(prefix=".export", dir=out) as aside:
        Path(aside, "wavs").mkdir()
        for prompt in prompts:
            shutil.copyfile(voice / "wav" / f"{prompt.id}.wav", Path(aside, "wavs", f"{prompt.id}.wav"))
        for name, text in texts.items():
            Path(aside, name).write_text(text, encoding="utf-8", newline="\n")
        for name in ("wavs", *texts):
            Path(aside, name).rename(out / name)
    return Exported(
        len(prompts), sum(own.ends[-1] for own in labels), manifest.sample_rate, manifest.stand_in
    )


def _as_field(text: str) -> str:
    """The format has no escapes, and from a straight quote Piper's reader would run on into later lines."""
    return re.sub(r'(?<!\S)"', "“", text).replace('"', "”").replace("|", "¦")

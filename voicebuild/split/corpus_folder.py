"""The corpus that `split` writes. It may gather several chapters, each under its recording's name."""

import re
import tempfile
from collections.abc import Callable
from pathlib import Path

from ..corpus.prompts import Prompt, format_prompts
from ..corpus.recordings import stream_audio
from ..errors import InputError
from ..files import replace_files
from ..storage.wavfile import write_wav
from ..textfile import read_text
from .chapter import Chapter
from .clips import audio_of


class CorpusFolder:
    def __init__(self, folder: Path, recording: Path) -> None:
        self._folder, self._recording = folder, recording
        self._name = re.sub(r"\W+", "_", recording.stem).strip("_")[:40] or "chapter"
        self._own_id = rf"(?i:{re.escape(self._name)})_\d{{4,5}}"
        self.prompts, self._wav = folder / "txt.done.data", folder / "wav"
        self.labels, self.account = (folder / f"{self._name}_{part}.txt" for part in ("labels", "left_out"))

    def check(self, *, replace: bool) -> None:
        """Refuses to change anything that the user has not asked to have changed."""
        if self._folder.exists() and not self._folder.is_dir():
            raise InputError.at(self._folder, None, "this is a file. Name a folder for the corpus.")
        if self.prompts.exists() and not any(self._folder.glob("*_left_out.txt")):
            message = "this corpus was not made by `voicebuild split`, so it is left alone."
            raise InputError.at(self.prompts, None, f"{message} Choose another --out.")
        if not replace and (self._own_clips() or self.labels.exists() or self.account.exists()):
            message = (
                f"a recording named {self._name} was already split into this folder. Add --replace to split "
                "it again, rename it if it is another chapter, or choose another --out."
            )
            raise InputError.at(self._folder, None, message)

    def write(self, chapter: Chapter, advance: Callable[[float], object]) -> None:
        prompts = [
            Prompt(f"{self._name}_{number:04d}", clip.text, self.prompts, number)
            for number, clip in enumerate(chapter.clips, 1)
        ]
        earlier = read_text(self.prompts).splitlines() if self.prompts.exists() else []
        others = "".join(f"{line}\n" for line in earlier if not re.match(rf"\s*\(\s*{self._own_id}\s", line))
        self._wav.mkdir(parents=True, exist_ok=True)
        # Nothing earlier is touched until every clip is on the disk.
        with tempfile.TemporaryDirectory(prefix=".split", dir=self._folder) as aside:
            sounds = audio_of(chapter.clips, stream_audio(self._recording))
            for prompt, audio in zip(prompts, sounds, strict=True):
                write_wav(Path(aside, f"{prompt.id}.wav"), audio)
                advance(prompt.line / len(prompts))
            replace_files(
                {
                    self.account: "".join(
                        f"{problem}\n" for problem in (*chapter.left_out, *chapter.unwritten)
                    ),
                    self.labels: "".join(f"{c.start:.6f}\t{c.end:.6f}\t{c.text}\n" for c in chapter.clips),
                    self.prompts: others + format_prompts(prompts),
                }
            )
            for path in self._own_clips():
                path.unlink()
            for prompt in prompts:
                Path(aside, f"{prompt.id}.wav").replace(self._wav / f"{prompt.id}.wav")

    def _own_clips(self) -> list[Path]:
        return [path for path in self._wav.glob("*.wav") if re.fullmatch(self._own_id, path.stem)]

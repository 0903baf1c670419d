import os
import shutil
import subprocess

import pytest

from support import require_program
from voicebuild.festvox.scheme import to_scheme
from voicebuild.festvox.tokenizer import render_tokenizer
from voicebuild.resources import LEXICON
from voicebuild.text import FrontEnd
from voicebuild.text.normalize import Style, show
from voicebuild.text.normalize.dictionary import DICTIONARY_FILE
from voicebuild.text.tables.reading_english import kit_dictionary
from voicebuild.text.tables.reading_tables import load_normalizer

_PRINT_WORDS = """
(define (print_words utt)
  (Token_POS utt) (Token utt) (Phrasify utt)
  (let ((word (utt.relation.first utt 'Word)))
    (while word
      (format t "%s\\t%d\\n" (item.name word) (item.feat word "boundary"))
      (set! word (item.next word)))))
(define (whole text)
  (let ((utt (eval (list 'Utterance 'Text text))))
    (Initialize utt) (Text utt) (print_words utt)))
(set! tts_hooks (list print_words))
(demo::select_tokenizer)
"""


@pytest.fixture(scope="session")
def normalizer():
    return load_normalizer(LEXICON.joinpath)


@pytest.fixture(scope="session")
def say(normalizer):
    """Plain words, with the breaks as ፣ ። ? but for the last full stop."""
    plain = normalizer.without_marks()
    return lambda text, **style: show(plain.sentences(text, style=Style(**style)), breaks=True).removesuffix(
        "።"
    )


@pytest.fixture(scope="session")
def front_end():
    return FrontEnd.load()


@pytest.fixture
def edited(tmp_path):
    """What finds the tables once `old` is `new` in one, or `new` is added; and that line's place."""

    def edit(table, new, old=None):
        path = tmp_path / table
        if not path.exists():
            shutil.copy(LEXICON / table, path)
        text = path.read_text(encoding="utf-8")
        start = text.index(old) if old else len(text)
        path.write_text(text.replace(old, new, 1) if old else f"{text}{new}\n", encoding="utf-8")
        line = text.count("\n", 0, start) + 1
        return lambda name: (tmp_path if name == table else LEXICON) / name, f"{path}:{line}: "

    return edit


class Festival:
    """Real Festival, with the generated tokenizer and no voice."""

    def __init__(self, folder):
        self.folder = folder
        # An installed voice would hide anything that the tokenizer forgets to set.
        (folder / ".festivalvarsrc").write_text("(set! voice-path nil) (defvar system-voice-path nil)")
        (folder / DICTIONARY_FILE).parent.mkdir()
        (folder / DICTIONARY_FILE).write_bytes(kit_dictionary().data)

    def run(self, normalizer, script):
        source = self.folder / "run.scm"
        tokenizer = render_tokenizer(normalizer, "demo")
        tokenizer += f"(set! demo::dir {to_scheme(f'{self.folder}/')})"
        source.write_text(f'{tokenizer}(voice_reset)(format t "START\\n"){script}', encoding="utf-8")
        # A small heap collects garbage often, which shows up values that are not protected from it.
        command = [require_program("festival"), "--heap", "1000000", "-b", source]
        done = subprocess.run(
            command, capture_output=True, env={**os.environ, "HOME": str(self.folder)}, check=False
        )
        self.warnings = done.stderr.decode("utf-8", "replace")
        assert done.returncode == 0, self.warnings
        return done.stdout.decode("utf-8").split("START\n", 1)[1]

    def tokens(self, normalizer, texts, chunked, setup=""):
        """(word, boundary) pairs for each text, read as text2wave does if `chunked`, else as SayText does."""
        script = _PRINT_WORDS + setup
        for index, text in enumerate(texts):
            if chunked:
                path = self.folder / f"{index}.txt"
                path.write_bytes(text if isinstance(text, bytes) else text.encode())
                script += f"(tts_file {to_scheme(str(path))} nil)"
            else:
                script += f"(whole {to_scheme(text)})"
            script += '(format t "END\\n")\n'
        parts = self.run(normalizer, script).split("END\n")[:-1]
        return [[(line[:-2], int(line[-1])) for line in part.splitlines()] for part in parts]


@pytest.fixture
def festival(tmp_path):
    return Festival(tmp_path)

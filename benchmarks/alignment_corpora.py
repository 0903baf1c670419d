"""The corpora on which labelling is measured."""

from pathlib import Path

from threadpoolctl import threadpool_limits

from voicebuild.align import Recording, frames_of
from voicebuild.align.corpus_labels import featureless, phone_words, read_corpus
from voicebuild.corpus.labels import Labels, labels_of, read_labels
from voicebuild.corpus.prompts import read_prompts
from voicebuild.corpus.recordings import load_audio
from voicebuild.corpus.stand_in import speak_stand_in
from voicebuild.phoneset import PhoneSet
from voicebuild.signal.conditioning import condition
from voicebuild.text import FrontEnd

ROOT = Path(__file__).resolve().parent.parent
SPEAKERS = [ROOT.parent / "shared" / "speech" / name for name in ("amharic_f11", "amharic_m100")]
RUSSIAN = Path("/usr/share/festival/voices/russian/msu_ru_nsh_clunits")
RATE = 16000

# As on the command line, so that the figures are those of the product.
threadpool_limits(1)

Referenced = tuple[list[Recording], PhoneSet, dict[str, Labels]]


def russian(count: int = 200) -> Referenced:
    """The first recordings of festvox-ru. The aligner is given the names in their labels, never the times."""
    recordings, reference = [], {}
    for path in sorted((RUSSIAN / "wav").glob("*.wav"))[:count]:
        audio = condition(load_audio(path), RATE)
        reference[path.stem] = labels = read_labels(RUSSIAN / "lab" / f"{path.stem}.lab")
        recordings.append(Recording(path.stem, frames_of(audio), audio.seconds, phone_words(labels.phones)))
    return (
        recordings,
        featureless(phone for labels in reference.values() for phone in labels.phones),
        reference,
    )


def stand_in(front_end: FrontEnd) -> Referenced:
    """The kit's prompts as eSpeak NG speaks them, with the boundaries that it reports."""
    prompts = read_prompts(ROOT / "prompts" / "amharic.data")[0]
    spoken = speak_stand_in([front_end.words(prompt.text) for prompt in prompts], front_end.phoneset)
    recordings, reference = [], {}
    for prompt, (audio, truth) in zip(prompts, spoken, strict=True):
        recordings.append(Recording(prompt.id, frames_of(condition(audio, RATE)), audio.seconds, truth.words))
        reference[prompt.id] = labels_of(truth)
    return recordings, front_end.phoneset, reference


def speakers(folders: list[Path], front_end: FrontEnd) -> dict[str, list[Recording]]:
    """Corpora with txt.done.data and wav/, by name."""
    found = {}
    for folder in folders:
        if folder.is_dir():
            found[folder.name] = read_corpus(folder / "txt.done.data", folder / "wav", front_end).recordings
        else:
            print(f"Skipped {folder.name}: {folder} is not here.")
    return found

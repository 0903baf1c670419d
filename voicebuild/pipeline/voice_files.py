"""Writes the files of a voice."""

import shutil
from collections.abc import Mapping
from pathlib import Path

from .. import __version__
from ..align import AcousticModel
from ..corpus.labels import format_lab
from ..corpus.prompts import format_prompts, read_prompts
from ..model.voice_model import VoiceModel
from ..resources import PROMPTS
from ..signal.pitch import SpeakerPitch
from ..storage import database, network, parameters
from ..storage.arrays import save_arrays, save_record
from ..storage.checksums import write_checksums
from ..storage.manifest import ALIGNER_FILE, HELD_OUT_FOLDER, Manifest
from ..synth.voice import Voice
from ..utterance import Alignment
from .analyses import TRACKS
from .cache import Cache, file_digest
from .options import BuildOptions
from .takes import Take

SAMPLE_SENTENCES = 2
LOWEST_FEMALE_HZ = 160
STAND_IN_NOTICE = (
    "This is a STAND-IN voice, built from synthetic eSpeak NG recordings because no real ones were found. "
    "For a real voice, record the prompts with `voicebuild studio`, or put one ID.wav for each prompt "
    "in a folder and name it with --wav; then build again."
)


def write_recordings(
    folder: Path,
    used: Mapping[str, Take],
    held_out: Mapping[str, Take],
    analyses: Mapping[str, str],
    cache: Cache,
) -> None:
    def copy(home: Path, kind: str, keys: Mapping[str, str]) -> None:
        (home / kind).mkdir()
        for id, key in keys.items():
            shutil.copyfile(cache.path(key, kind), f"{home}/{kind}/{id}.{kind}")

    for takes, home, listing in (
        (used, folder, "etc"),
        (held_out, folder / HELD_OUT_FOLDER, HELD_OUT_FOLDER),
    ):
        if takes:
            (folder / listing).mkdir(exist_ok=True)
            prompts = format_prompts(take.entry.prompt for take in takes.values())
            (folder / listing / "txt.done.data").write_bytes(prompts.encode())
            copy(home, "wav", {id: take.key for id, take in takes.items()})
    for kind in TRACKS:
        copy(folder, kind, analyses)


def write_labels(
    folder: Path, alignments: Mapping[str, Alignment], edited: Mapping[str, bytes]
) -> dict[str, str]:
    """Returns the digests of the files that the build made; the user's own get none."""
    (folder / "lab").mkdir()
    made = {id: format_lab(alignment).encode() for id, alignment in alignments.items() if id not in edited}
    for id, data in {**made, **edited}.items():
        (folder / "lab" / f"{id}.lab").write_bytes(data)
    return {id: file_digest(folder / "lab" / f"{id}.lab") for id in made}


def describe_voice(
    options: BuildOptions,
    speaker: SpeakerPitch,
    credits: list[str],
    held_out: list[str],
    digests: dict[str, str],
) -> Manifest:
    stand_in = options.wav is None
    if stand_in:
        from ..corpus.stand_in import CREDIT

        credits = [*credits, CREDIT]
    return Manifest(
        name=options.name,
        sample_rate=options.sample_rate,
        stand_in=stand_in,
        description=STAND_IN_NOTICE if stand_in else "An Amharic unit selection voice.",
        # Festival wants one of the two, and pitch is all that the kit knows.
        gender="female" if speaker.median_hz >= LOWEST_FEMALE_HZ else "male",
        kit_version=__version__,
        credits=credits,
        held_out=held_out,
        label_digests=digests,
        denoised=options.denoise,
    )


def write_models(folder: Path, model: VoiceModel, aligner: AcousticModel, speaker: SpeakerPitch) -> None:
    (folder / "model").mkdir(exist_ok=True)
    save_record(folder / parameters.FILE, model.parameters.for_storage())
    save_record(folder / database.FILE, model.database.for_storage())
    if model.network:
        save_record(folder / network.FILE, model.network)
    save_arrays(folder / ALIGNER_FILE, {**aligner.to_arrays(), "speaker": speaker})


def write_sample(folder: Path) -> None:
    """Spoken by the voice as it lies on disk, which also proves that it loads."""
    spoken_from = (path for part in ("model", "wav") for path in (folder / part).iterdir())
    write_checksums(folder, (f"{path.parent.name}/{path.name}" for path in spoken_from))
    prompts = read_prompts(PROMPTS)[0][:SAMPLE_SENTENCES]
    Voice(folder).save(" ".join(prompt.text for prompt in prompts), folder / "sample.wav")

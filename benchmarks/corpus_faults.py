"""Spoils every recording of a corpus in known ways, and counts how many the quality check refuses."""

import argparse
import io
from collections.abc import Callable
from pathlib import Path

import numpy as np
import soundfile
import soxr

from voicebuild.audio import FULL_SCALE, Audio, FloatArray, to_pcm16
from voicebuild.corpus.audio_files import list_recordings
from voicebuild.corpus.quality import audio_faults
from voicebuild.corpus.recordings import load_audio


def clipped(audio: Audio, share: float) -> FloatArray:
    samples = audio.samples - np.median(audio.samples)
    ceiling = np.quantile(np.abs(samples), 1 - share)
    return np.clip(samples, -ceiling, ceiling) / ceiling


def noisy(audio: Audio, snr_db: float) -> FloatArray:
    spread = audio.samples.std() * 10 ** (-snr_db / 20)
    return audio.samples + np.random.default_rng(0).normal(0, spread, len(audio.samples))


def through_mp3(samples: FloatArray, rate: int) -> FloatArray:
    coded = io.BytesIO()
    soundfile.write(coded, samples, rate, format="MP3")
    coded.seek(0)
    return soundfile.read(coded)[0]


def resampled(samples: FloatArray, rate: int) -> FloatArray:
    return soxr.resample(soxr.resample(samples, rate, 11025), 11025, rate)


CHANGES: dict[str, Callable[[Audio], FloatArray]] = {
    "as recorded": lambda audio: audio.samples,
    "MP3": lambda audio: through_mp3(*audio),
    "1% clipped": lambda audio: clipped(audio, 0.01),
    "1% clipped, then 26 dB down": lambda audio: to_pcm16(clipped(audio, 0.01) / 20) / FULL_SCALE,
    "3% clipped, then resampled": lambda audio: resampled(clipped(audio, 0.03) / 2, audio.rate),
    "3% clipped, then MP3": lambda audio: through_mp3(clipped(audio, 0.03) / 2, audio.rate),
    "white noise at 20 dB SNR": lambda audio: noisy(audio, 20),
    "white noise at 15 dB SNR": lambda audio: noisy(audio, 15),
    "white noise at 10 dB SNR": lambda audio: noisy(audio, 10),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("wav", type=Path, help="a folder of good recordings")
    recordings = [load_audio(files[0]) for files in list_recordings(parser.parse_args().wav).values()]
    print(f"of {len(recordings)} recordings\trefused\tonly warned of")
    for name, change in CHANGES.items():
        verdicts = [audio_faults(Audio(change(audio).astype(np.float32), audio.rate)) for audio in recordings]
        refused = sum(any(fault.spoils for fault in faults) for faults in verdicts)
        print(f"{name}\t{refused}\t{sum(map(bool, verdicts)) - refused}")


if __name__ == "__main__":
    main()

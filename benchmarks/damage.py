"""Damage a copy of a voice in many ways, and count how speaking ends. Exits with 1 if it ever crashes.

python benchmarks/damage.py VOICE [--rounds N]
"""

import argparse
import shutil
import sys
import tempfile
import time
import warnings
import zlib
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from voicebuild import InputError, Voice
from voicebuild.storage import checksums
from voicebuild.storage.arrays import load_arrays, save_arrays
from voicebuild.storage.manifest import ALIGNER_FILE, FILE_NAME
from voicebuild.synth.engines import ENGINES

TEXT = "ሰላም፣ 2 ብር።"
REFUSED, SPOKE = "refused", "spoke"
MOST_SECONDS = 600  # of speech for TEXT
Random = np.random.Generator

DAMAGE: dict[str, Callable[[bytes, Random], bytes | None]] = {
    "emptied": lambda data, random: b"",
    "cut in half": lambda data, random: data[: len(data) // 2],
    "second half zeroed": lambda data, random: data[: len(data) // 2].ljust(len(data), b"\0"),
    "second half random": lambda data, random: data[: len(data) // 2] + random.bytes(-(-len(data) // 2)),
    "all random": lambda data, random: random.bytes(len(data)),
    "lost": lambda data, random: None,
}


def replace(path: Path, data: bytes | None) -> None:
    """With a new file, since the old one may still be mapped."""
    path.unlink(missing_ok=True)
    if data is not None:
        path.write_bytes(data)


def outcome(voice: Path, engines: tuple[str, ...]) -> str:
    try:
        speaker = Voice(voice)
        for settings in ({"units": "syllable"}, *({"engine": engine} for engine in engines)):
            samples = speaker.synthesize(TEXT, **settings)
            if not (np.isfinite(samples).all() and 0 < len(samples) < MOST_SECONDS * speaker.sample_rate):
                return f"impossible samples with {settings}"
    except InputError:
        return REFUSED
    except Exception as error:
        return repr(error)
    return SPOKE


def with_changed_bytes(voice: Path, name: str, rounds: int) -> Iterator[tuple[str, str]]:
    """Each of DAMAGE, then in each round a block of zeros, a block of noise, and single bits."""
    whole, random, engines = (voice / name).read_bytes(), np.random.default_rng(0), _engines(voice)

    def spoiled() -> Iterator[tuple[str, bytes | None]]:
        yield from ((kind, damage(whole, random)) for kind, damage in DAMAGE.items())
        for _ in range(rounds):
            at, early = (int(random.integers(min(len(whole), end))) for end in (len(whole), 2000))
            size = min(4096, len(whole) - at)
            for kind, place, new in (
                ("zeros", at, bytes(size)),
                ("noise", at, random.bytes(size)),
                *(("a bit", place, bytes([whole[place] ^ 1 << random.integers(8)])) for place in (at, early)),
            ):
                yield f"{kind} at {place}", whole[:place] + new + whole[place + len(new) :]

    for kind, data in spoiled():
        replace(voice / name, data)
        yield kind, outcome(voice, engines)
    replace(voice / name, whole)


def with_nonsense(voice: Path, name: str, rounds: int) -> Iterator[tuple[str, str]]:
    """Changes each field of an .arrays file in turn, and makes the checksums right."""
    path, engines = voice / name, _engines(voice)
    whole, values = path.read_bytes(), load_arrays(path, mapped=False)
    built_with = [other for other in checksums.read_checksums(voice) or [name] if other.startswith("model/")]
    for field in values:
        for seed in range(rounds):
            random = np.random.default_rng([seed, zlib.crc32(field.encode())])
            path.unlink()
            save_arrays(path, values | {field: _nonsense(values[field], random)})
            checksums.write_checksums(voice, built_with)
            yield f"{field}, seed {seed}", outcome(voice, engines)
    replace(path, whole)
    checksums.write_checksums(voice, built_with)


def _engines(voice: Path) -> tuple[str, ...]:
    """Those that the whole voice has."""
    speaker, found = Voice(voice), []
    for engine in ENGINES:
        with suppress(InputError):
            speaker.synthesize(TEXT, engine=engine)
            found.append(engine)
    return tuple(found)


def _nonsense(value: Any, random: Random) -> Any:
    """The value with some of its content, its shape or its type changed."""
    if not isinstance(value, np.ndarray):
        choices = [None, -1, 10**9, "a", [], ["../a"] * 2, value[1:] if isinstance(value, list) else 0.5]
        return choices[random.integers(len(choices))]
    changed, kind = value.copy(), random.integers(8)
    flat = changed.reshape(-1)
    if kind >= 5 or not flat.size:
        other_type = "i4" if flat.dtype.kind == "f" else "f4"
        return [np.atleast_1d(changed)[:-1], changed[None], changed.astype(other_type)][kind % 3]
    part = flat[random.integers(len(flat)) :][: random.choice([1, 50, len(flat)])]
    if kind == 0:
        random.shuffle(flat)
    elif kind == 1:
        part.view(np.uint8)[:] = random.integers(256, size=part.nbytes)
    else:
        part[:] = np.array(random.choice([0, -1, 1, 2, 3000, flat.max(), flat.min()])).astype(flat.dtype)
    return changed


def main(original: Path, rounds: int) -> int:
    warnings.simplefilter("ignore", RuntimeWarning)
    crashes = 0
    with tempfile.TemporaryDirectory() as scratch:
        voice = shutil.copytree(original, Path(scratch, "voice"))
        models = sorted({f"model/{path.name}" for path in voice.glob("model/*.arrays")} - {ALIGNER_FILE})
        trials = [(with_changed_bytes, name) for name in (FILE_NAME, checksums.FRONT_END, *models)]
        for trial, name in [*trials, *((with_nonsense, name) for name in models)]:
            counts, slowest, last = Counter[str](), 0.0, time.process_time()
            for case, result in trial(voice, name, rounds):
                slowest, last = max(slowest, time.process_time() - last), time.process_time()
                counts[result if result in (REFUSED, SPOKE) else "crashed"] += 1
                if result not in (REFUSED, SPOKE):
                    print(f"  {case}: {result}")
            print(f"{name}, {trial.__name__}: {dict(counts)}; the slowest took {slowest:.2f} CPU s")
            crashes += counts["crashed"]
    return int(crashes > 0)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("voice", type=Path, metavar="VOICE")
    parser.add_argument("--rounds", type=int, default=20, metavar="N")
    args = parser.parse_args()
    sys.exit(main(args.voice, args.rounds))

"""Chooses one of the speakers that a corpus names."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

from ..errors import InputError, Problem
from .contents import Corpus, seconds_of
from .prompts import Prompt

EVERYONE = "all"
UNNAMED = "unnamed"
_MOST_LISTED = 30
_SHORTEST_PREFIX = 6  # of a long id, such as Common Voice's


def names_speakers(prompts: Sequence[Prompt]) -> bool:
    """Not if every recording has a speaker of its own, which is how lists say that they do not know."""
    counts = Counter(prompt.speaker for prompt in prompts if prompt.speaker)
    return any(count > 1 for count in counts.values())


def choose_speaker(corpus: Corpus, wanted: str | None) -> Corpus:
    """`wanted`'s part of the corpus, or else the largest speaker's, with a warning that says so."""
    groups: dict[str, list[Prompt]] = defaultdict(list)
    is_named = names_speakers(corpus.prompts)
    spellings: dict[str, str] = {}
    for prompt in corpus.prompts:
        # Where no speakers are named, one can still be asked for by folder.
        file = corpus.recordings.get(prompt.id)
        name = (prompt.speaker if is_named else file and file.parent.name) or UNNAMED
        groups[spellings.setdefault(_plain(name), name)].append(prompt)
    if wanted == EVERYONE and wanted not in groups:
        return corpus._replace(speaker=EVERYONE)
    if wanted is None and not (is_named and corpus.folder and len(groups.keys() - {UNNAMED}) > 1):
        return corpus
    seconds = {name: sum(_seconds(prompt, corpus) for prompt in group) for name, group in groups.items()}
    ranked = sorted(groups, key=lambda name: (name == UNNAMED, -seconds[name], name))
    chosen = ranked[0] if wanted is None else _meant(wanted, ranked)
    table = _table(ranked, chosen, groups, seconds)
    if chosen is None:
        known = f"Its speakers are:{table}" if is_named else "It names none, and has no folder of that name."
        raise InputError.at(corpus.path, None, f"the corpus has no speaker {wanted}. {known}")
    warnings = corpus.warnings
    if wanted is None:
        message = (
            f"the corpus has {len(groups)} speakers, and a voice has one. The largest, {chosen}, is used; "
            f"--speaker ID chooses another, and --speaker {EVERYONE} takes them for one person.{table}"
        )
        warnings = [Problem(corpus.path, None, message), *warnings]
    ids = {prompt.id for prompt in groups[chosen]}
    return corpus._replace(
        prompts=groups[chosen],
        recordings={id: path for id, path in corpus.recordings.items() if id in ids},
        missing={id: problem for id, problem in corpus.missing.items() if id in ids},
        warnings=warnings,
        speaker=chosen,
    )


def _seconds(prompt: Prompt, corpus: Corpus) -> float:
    if prompt.id not in corpus.recordings:
        return 0.0
    start, end = prompt.span or (0.0, None)
    return max(0.0, (end or seconds_of(corpus.recordings[prompt.id])) - start)


def _plain(name: str) -> str:
    """Without what typing or a spreadsheet changes."""
    name = " ".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".")
    return re.sub(r"^0+(?=\d+$)", "", name)


def _meant(wanted: str, names: Sequence[str]) -> str | None:
    alike = [name for name in names if _plain(name) == _plain(wanted)]
    begun = [name for name in names if len(wanted) >= _SHORTEST_PREFIX and name.startswith(wanted)]
    return next((found[0] for found in (alike, begun) if len(found) == 1), None)


def _table(
    ranked: Sequence[str],
    chosen: str | None,
    groups: Mapping[str, list[Prompt]],
    seconds: Mapping[str, float],
) -> str:
    lines = [
        f"{name}: {seconds[name] / 60:.1f} minutes, {len(groups[name])} recording"
        + "s" * (len(groups[name]) > 1)
        + " (used)" * (name == chosen)
        for name in ranked[:_MOST_LISTED]
    ]
    if rest := ranked[_MOST_LISTED:]:
        lines.append(
            f"and {len(rest)} more, with up to {max(seconds[name] for name in rest) / 60:.1f} minutes each"
        )
    return "".join(f"\n  {line}" for line in lines)

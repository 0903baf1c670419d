"""`voicebuild rules --voice`: gives a built voice the present tables, and says what that changes."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from .. import runtime
from ..corpus.labels.formats import parse_lab
from ..corpus.prompts import Prompt, read_prompts
from ..errors import InputError, Problem
from ..festvox.frontend import write_front_end
from ..phoneset import SILENCE
from ..pipeline.workspace import changing
from ..storage.manifest import read_manifest
from ..text import FrontEnd
from ..text.pronounce.spelling import unmarked
from ..text.tables.sources import Tables, find_tables
from ..text.tables.word_tables import word_rows
from ..textfile import read_text
from ..utterance import Utterance, Word


class Update(NamedTuple):
    words: list[tuple[Word, Word]]  # before and after
    relabel: dict[str, list[str]]  # recordings, with the words that their labels no longer fit
    warnings: list[Problem]


def update_voice(voice: Path, lexicon: Path | None) -> Update:
    name = read_manifest(voice).name
    with changing(voice):
        tables = find_tables(lexicon, voice, updating=True)
        old, new = FrontEnd.from_voice(voice), FrontEnd.from_tables(tables)
        if set(new.phoneset.names) != set(old.phoneset.names):
            message = "these are not the phones that the voice has units for. Build the voice again."
            raise InputError.at(tables.path("phones.tsv"), None, message)
        prompts = voice / "etc" / "txt.done.data"
        update = _compare(
            old, new, tables, read_prompts(prompts)[0] if prompts.exists() else [], voice / "lab"
        )
        write_front_end(new, voice, name, also=_speaking_code(voice))
    return update


def _speaking_code(voice: Path) -> dict[str, str]:
    """The code that an earlier kit left in the voice could not read today's front end."""
    if not (voice / runtime.FOLDER).is_dir():
        return {}
    return {name: source.read_bytes().decode() for name, source in runtime.runtime_files().items()}


def _compare(old: FrontEnd, new: FrontEnd, tables: Tables, prompts: list[Prompt], labels: Path) -> Update:
    in_prompts = [
        {token.text for sentence in new.normalizer.sentences(prompt.text) for token in sentence}
        for prompt in prompts
    ]
    texts = set(_listed_words_to_try(old, new, tables)).union(*in_prompts)
    known = sorted(text for text in texts if text.isascii() or old.script.letters.issuperset(unmarked(text)))
    pairs = zip(known, old.pronounce_all(known), new.pronounce_all(known), strict=True)
    changed = {text: (before, after) for text, before, after in pairs if before.syllables != after.syllables}

    same_in_context = _rules_over_words(old) == _rules_over_words(new)
    relabel = {}
    for prompt, words in zip(prompts, in_prompts, strict=True):
        if same_in_context and words.isdisjoint(changed):
            continue
        if misfits := _misfits(old.words(prompt.text), new.words(prompt.text), labels / f"{prompt.id}.lab"):
            relabel[prompt.id] = misfits
    return Update(list(changed.values()), relabel, tables.strays)


def _rules_over_words(front_end: FrontEnd) -> str:
    return json.dumps([front_end.normalizer.to_json(), front_end.compiled.homographs])


def _listed_words_to_try(old: FrontEnd, new: FrontEnd, tables: Tables) -> Iterator[str]:
    """The words whose entries differ; after a change of rules, all words of the tables."""
    keys = {key for key, _ in old.lists.words.items() ^ new.lists.words.items()}
    same_rules = all(
        [rule.effect for rule in old.grammar.chosen_rules(stage)]
        == [rule.effect for rule in new.grammar.chosen_rules(stage)]
        for stage in new.grammar.rules
    ) and (old.grammar.letters, old.grammar.phones) == (new.grammar.letters, new.grammar.phones)
    unspelled = set(keys)
    for _, rows in word_rows(tables):
        for row in rows:
            spelling = unmarked(row.word)
            key = new.script.key(spelling)
            if not same_rules or key in keys or spelling in keys:
                unspelled -= {key, spelling}
                yield spelling
    # An entry that was deleted has left only its sounds.
    yield from (old.script.spell(key) for key in sorted(unspelled) if key in old.lists.words and same_rules)


def _misfits(before: Utterance, after: Utterance, path: Path) -> list[str]:
    """The changed words, but not those that the recording is already labelled with."""
    old_phones = {word.phones for word in before}
    if [word.phones for word in before] == [word.phones for word in after] or not path.exists():
        return []
    if len(before) != len(after):
        return list(dict.fromkeys(word.text for word in after if word.phones not in old_phones)) or [
            "(fewer words)"
        ]
    labelled = _spaced(tuple(phone for phone in parse_lab(read_text(path), path).phones if phone != SILENCE))
    misfits = []
    for old, new in zip(before, after, strict=True):
        if old.readings and set(old.readings) == set(new.readings):
            continue  # the recording has already decided among them
        was, now = _spaced(old.phones), _spaced(new.phones)
        if was != now and (now not in labelled or (was in labelled and was not in now)):
            misfits.append(new.text)
    return list(dict.fromkeys(misfits))


def _spaced(phones: tuple[str, ...]) -> str:
    return f" {' '.join(phones)} "

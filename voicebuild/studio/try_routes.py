"""The Try page. It keeps its unsaved changes itself, and sends them with the text."""

from typing import Any

from flask import Blueprint, Response, jsonify, render_template

from ..text import FrontEnd
from ..text.pronounce.spelling import geminates_only, unmarked
from ..utterance import Word
from .messages import StudioError, message
from .replies import field, sound_reply
from .saved_words import save_word, steps_into_voice, with_saved_words, words_file
from .toggles import letters_of
from .voices import Shelf, kit_front_end
from .workspace import Workspace, shown

LONGEST_TEXT = 1000


def try_routes(workspace: Workspace, shelf: Shelf) -> Blueprint:
    routes = Blueprint("try", __name__)

    def own_front_end() -> FrontEnd:
        name = field("voice", str)
        return shelf.voice(name).front_end if name else kit_front_end()

    def read_text() -> list[Word]:
        front_end = with_saved_words(own_front_end(), workspace.lexicon)
        sentences = front_end.utterances(_within_limit(field("text", str)))
        if words := [word for sentence in sentences for word in sentence]:
            return words
        raise StudioError("try.no_words")

    @routes.get("/try")
    def page() -> str:
        voices = {voice.name: voice.engines for voice in shelf.voices()}
        return render_template(
            "try.html",
            voices=voices,
            engines=dict.fromkeys(engine for engines in voices.values() for engine in engines),
            longest_text=LONGEST_TEXT,
        )

    @routes.post("/api/try/words")
    def words() -> Response:
        front_end = own_front_end()
        described = [
            {
                **_describe(front_end, word),
                "unlike_voice": bool(field("voice", str)) and word.syllables != own.syllables,
            }
            for word, own in zip(read_text(), front_end.words(field("text", str)), strict=True)
        ]
        warnings = [
            message("try.unknown_letter", letter=letter, code=f"U+{ord(letter[0]):04X}")
            for letter in front_end.unknown_letters(field("text", str))
        ]
        return jsonify(words=described, warnings=warnings)

    @routes.post("/api/try/word")
    def word() -> Response:
        front_end = own_front_end()
        return jsonify(_describe(front_end, front_end.as_written(_within_limit(field("marked", str)))))

    @routes.post("/api/try/speech")
    def speech() -> Response:
        voice, engine, words = shelf.voice(field("voice", str)), field("engine", str), read_text()
        changes = field("changes", dict)
        if engine not in voice.engines:
            raise StudioError("try.no_engine", engines=", ".join(voice.engines))
        _within_limit("".join(unmarked(str(marked)) for marked in changes.values()))
        for place, old in enumerate(words):
            if marked := changes.get(str(place)):
                words[place] = voice.front_end.as_written(str(marked))._replace(boundary=old.boundary)
        text = field("text", str)
        if [word.syllables for word in words] == [word.syllables for word in voice.front_end.words(text)]:
            return sound_reply(voice.speak(text, engine))
        return sound_reply(voice.speak_words(words, engine))

    @routes.post("/api/try/lexicon")
    def save() -> Response:
        name = field("voice", str)
        voice = shelf.voice(name).path if name else None
        save_word(workspace, own_front_end().as_written(_within_limit(field("marked", str))).marked)
        steps = [{"purpose": why, "command": how} for why, how in steps_into_voice(workspace, voice).items()]
        return jsonify(path=shown(words_file(workspace.lexicon)), steps=steps)

    return routes


def _within_limit(text: str) -> str:
    if len(text) > LONGEST_TEXT:
        raise StudioError("try.too_long", count=LONGEST_TEXT)
    return text


def _describe(front_end: FrontEnd, word: Word) -> dict[str, Any]:
    return {
        "text": word.text,
        "marked": word.marked,
        "shown": geminates_only(word.marked),  # the marks for ix look too like a geminate's
        "guessed": word.guessed,
        "syllables": [{"sounds": "".join(each.phones), "stressed": each.stressed} for each in word.syllables],
        "letters": [
            {"letter": letter, "long": long and long._asdict(), "ix": ix and ix._asdict()}
            for letter, long, ix in letters_of(front_end, word)
        ],
    }

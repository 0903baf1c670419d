"""From a listener's answer to its score."""

from itertools import groupby

from ...errors import InputError
from ...text import FrontEnd
from ..messages import StudioError
from ..voices import kit_front_end
from .sittings import Question

LONGEST_ANSWER = 100


def score_answer(test: str, question: Question, answer: str) -> int:
    if len(answer) > LONGEST_ANSWER:
        raise StudioError("listen.long_answer", count=LONGEST_ANSWER)
    if test == "words":
        return int(same_word(answer, question.item, kit_front_end()))
    allowed = [choice["text"] for choice in question.choices] if test == "pairs" else list("12345")
    if answer not in allowed:
        raise StudioError("listen.bad_answer", answers=", ".join(allowed))
    return int(answer == question.item) if test == "pairs" else int(answer)


def same_word(answer: str, word: str, front_end: FrontEnd) -> bool:
    """By sound, less what spelling does not show: ፀጉር and xxegur are both right for ጸጉር."""
    unwritten = front_end.grammar.settings["vowel"]

    def sounds(text: str) -> list[str]:
        phones = front_end.as_written("".join(filter(str.isalnum, text.lower()))).phones
        return [phone for phone, _ in groupby(phone for phone in phones if phone != unwritten)]

    try:
        return sounds(answer) == sounds(word)
    except InputError:
        return False

"""Numbers that are separate in writing are separate in speech."""

import re

from hypothesis import example, given, settings
from hypothesis import strategies as st

ONES = ["አንድ", "ሁለት", "ሶስት", "አራት", "አምስት", "ስድስት", "ሰባት", "ስምንት", "ዘጠኝ"]
TENS = ["አስራ", "ሃያ", "ሰላሳ", "አርባ", "ሃምሳ", "ስልሳ", "ሰባ", "ሰማንያ", "ዘጠና"]
VALUES = {
    **{word: value for value, word in enumerate(ONES, 1)},
    **{word: 10 * value for value, word in enumerate(TENS, 1)},
    **{"አስር": 10, "መቶ": 100, "ሺህ": 1000},
}
ORDINALS = ["አንደኛ", "ሁለተኛ", "ሶስተኛ", "አራተኛ", "አምስተኛ", "ስድስተኛ", "ሰባተኛ", "ስምንተኛ", "ዘጠነኛ", "አስረኛ"]
CARDINALS = {**dict(zip(ORDINALS, [*ONES, "አስር"], strict=True)), "ሺኛ": "ሺህ"}
CARDINALS |= {word + "ኛ": word for word in [*TENS, "መቶ"]}
SEPARATORS = [
    *(
        "\n",
        "\r\n",
        "\t",
        "  ",
        " \n ",
        "\u200b",
        "\u2028",
        "/",
        " / ",
        "-",
        " - ",
        "–",
        ":",
        "፡",
        " ፡ ",
        "፥",
    ),
    *("÷", "; ", ", ", "፣ ", ". ", "_", "|", "\\", '"', " «", ") ", " (", "*", "**", "</b><b>", "&nbsp; "),
]


def heard(speech):
    """The numbers that a listener would write down, taking each to be as long as it can be."""
    numbers, thousands, rest, room = [], 0, 0, 0

    def close():
        nonlocal thousands, rest
        numbers.extend([thousands + rest] if thousands + rest else [])
        thousands = rest = 0

    for word in re.findall(r"[፣።?]|[^ ፣።?]+", speech):
        if word[0] in "ከለበ":
            close()
            word = word[1:]
        word = CARDINALS.get(word, word)
        value = VALUES.get(word)
        if value is None:
            close()
        elif value == 1000 and not thousands:
            thousands, rest, room = 1000 * (rest or 1), 0, 1000
        elif value == 100 and rest < 10:
            rest, room = 100 * (rest or 1), 100
        else:
            if value >= room:
                close()
            rest, room = rest + value, 10 if word in TENS else 100 if value == 100 else 0
    close()
    return numbers


def geez(number):
    def pair(value):
        tens, ones = divmod(value, 10)
        return (chr(0x1371 + tens) if tens else "") + (chr(0x1368 + ones) if ones else "")

    hundreds, rest = divmod(number, 100)
    return ("" if hundreds == 0 else "፻" if hundreds == 1 else pair(hundreds) + "፻") + pair(rest)


def bold(number):
    return "".join(chr(0x1D7CE + int(digit)) for digit in str(number))


numbers = st.sampled_from([20, 40, 100, 500, 1000, 2000]) | st.integers(3, 9) | st.integers(3, 2100)
written = st.tuples(numbers, st.sampled_from([str, str, geez, bold]))


def test_the_listener_hears_numbers_run_together():
    assert heard("አርባ አንድ ሺህ ዘጠኝ መቶ ሰማንያ ስምንት") == [41988]
    assert heard("አምስት መቶ ሁለት ፍሬ ሃያ፣ ሶስተኛ") == [502, 20, 3]


@settings(max_examples=400)
@given(st.sampled_from(["", "ዋጋ ", "አዋጅ ቁጥር ", "ዮሐንስ "]), written, st.sampled_from(SEPARATORS), written)
@example("አዋጅ ቁጥር ", (40, geez), "/", (1988, geez))
@example("ዋጋ ", (500, str), "\n", (2, str))
@example("", (20, str), " ", (5, str))
def test_two_numbers_stay_two(say, before, first, separator, second):
    (a, write_a), (b, write_b) = first, second
    assert heard(say(f"{before}{write_a(a)}{separator}{write_b(b)} ነው")) == [a, b]


@given(st.lists(st.integers(1, 99), min_size=2, max_size=8), st.sampled_from([" ", "\n", "\t", ", "]))
def test_a_row_of_numbers(say, row, separator):
    assert heard(say(separator.join(map(str, row)))) == row


@given(st.integers(1000, 999_999_999), st.sampled_from([" ", "\u00a0", "\u202f"]))
def test_thousands_grouped_by_spaces_are_one_number(say, number, space):
    grouped = f"{number:,}"
    if not re.match("[1-9]00,[1-9]00", grouped):  # 100 200 is a list
        assert say(grouped.replace(",", space) + " ብር") == say(f"{number} ብር")

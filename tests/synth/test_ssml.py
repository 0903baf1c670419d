from xml.sax.saxutils import escape

import numpy as np
import parselmouth
import pytest
from hypothesis import given
from hypothesis import strategies as st

from support import voicebuild
from voicebuild import InputError, Voice
from voicebuild.ssml import Break, Mark, Prosody, parse

SENTENCE = "ሰላም ነው ወንድሜ።"
FRAGMENTS = [
    "<",
    ">",
    "/",
    '"',
    "'",
    "&",
    ";",
    "&#x",
    "d800",
    "<!--",
    "-->",
    "<![CDATA[",
    "]]>",
    "ሰ",
    " ",
    "9",
]
FRAGMENTS += [
    "<speak>",
    "<sub alias='a'>",
    "</sub>",
    "<say-as interpret-as='date'>",
    "</say-as>",
    "<s>",
    "</p>",
]
FRAGMENTS += [
    '<prosody pitch="+9999999st" volume="999dB">',
    "</prosody>",
    "<break time='",
    "<mark name='m'/>",
]


@pytest.fixture(scope="module")
def voice(small_corpus):
    return Voice(small_corpus / "voice")


def say(voice, markup):
    return voice.synthesize(markup, ssml=True)


def median_hz(voice, samples):
    f0 = parselmouth.Sound(samples, voice.sample_rate).to_pitch(pitch_floor=50).selected_array["frequency"]
    return np.median(f0[f0 > 0])


@pytest.mark.parametrize(
    ("markup", "text"),
    [
        ("<speak>1 &lt; 2 &amp;amp; &#4608;&#x1208; &copy;</speak>", "1 < 2 &amp; ሀለ &copy;"),
        ("<speak>a < b & c > d", "a < b & c > d"),
        ("List<String> <b>", "List<String> <b>"),
        ('<?xml version="1.0"?><speak xml:lang="am"><!-- <s> -->ሀ<![CDATA[<ለ>]]></speak>', "ሀ<ለ>"),
        ('<speak><sub alias="ዶክተር">Dr<emphasis>.</emphasis></sub> አበበ</speak>', "ዶክተር አበበ"),
        ('<speak><audio src="a.wav"><desc>bell</desc>ደወል</audio></speak>', "ደወል"),
    ],
)
def test_the_text_is_kept(markup, text):
    assert parse(markup).text == text


@pytest.mark.parametrize(
    ("markup", "cue"),
    [
        ("<mark name = 'a>b&amp;' ></mark>", Mark("a>b&")),
        ('<break time="250ms"/>', Break(0.25)),
        ('<break strength="weak" time="1.5s"/>', Break(1.5)),
        ('<break time="9999s"/>', Break(60)),
        ('<break time="soon"/>', Break(0.4)),
        ('<prosody rate="50%" pitch="+12st" volume="-20dB">', Prosody(0.5, 2, 0.1)),
        ('<prosody rate="+50%" pitch="-25%" volume="silent">', Prosody(1.5, 0.75, 0)),
        ('<prosody rate="2" pitch="200Hz" volume="50">', Prosody(2, 0, 0.5, 200)),
    ],
)
def test_values(markup, cue):
    assert parse(markup).cues[0][1] == cue


def test_prosody_nests():
    cues = parse('<prosody rate="2">a<prosody rate="75%">b</prosody>c</prosody>d').cues
    assert [(at, cue.rate) for at, cue in cues] == [(0, 2), (1, 1.5), (2, 2), (3, 1)]


@given(st.lists(st.text()))
def test_marks_fall_between_any_texts(texts):
    script = parse("<speak>" + "".join(f'<mark name="m"/>{escape(text)}' for text in texts) + "</speak>")
    assert script.text == "".join(texts)
    assert [at for at, _ in script.cues] == [len("".join(texts[:count])) for count in range(len(texts))]


@given(st.lists(st.sampled_from(FRAGMENTS), max_size=30).map("".join))
def test_any_markup_gives_ordered_cues_and_separate_spans(markup):
    script = parse(markup)
    for places in ([at for at, _ in script.cues], [edge for span in script.spans for edge in span[:2]]):
        assert places == sorted(places) and max(places, default=0) <= len(script.text)
    script.text.encode()


@pytest.mark.parametrize(
    ("markup", "text"),
    [
        ('በ2015 ዓ. <mark name="a"/>ም. ሄ<mark name="b"/>ደ። ሰላም', "በ2015 ዓ. ም. ሄደ። ሰላም"),
        ('<sub alias="ኢትዮጵያ">ET</sub> ነው', "ኢትዮጵያ ነው"),
        ('<say-as interpret-as="digits">120</say-as>', "አንድ ሁለት ዜሮ"),
        ('<say-as interpret-as="ordinal">3</say-as> ቀን', "3ኛ ቀን"),
        ("<s>ሰላም</s><s>ነው</s>", "ሰላም። ነው።"),
    ],
)
def test_markup_sounds_as_the_plain_text_does(voice, markup, text):
    assert np.array_equal(say(voice, f"<speak>{markup}</speak>"), voice.synthesize(text))


@pytest.mark.parametrize("markup", ["ሰላም{}ነው", "ሰላም፣ {} ነው", "ሰላም። {} ነው"])
def test_a_break_takes_the_place_of_any_pause(voice, markup):
    loud = np.flatnonzero(np.abs(say(voice, markup.format('<break time="1200ms"/>'))) > 0.01)
    assert np.diff(loud).max() / voice.sample_rate == pytest.approx(1.2, abs=0.1)


def test_prosody(voice):
    def under(attribute):
        return say(voice, f"<prosody {attribute}>{SENTENCE}</prosody>")

    assert np.array_equal(under('rate="200%" pitch="+20%"'), voice.synthesize(SENTENCE, rate=2, pitch=1.2))
    assert np.array_equal(under('rate="9000%"'), voice.synthesize(SENTENCE, rate=3))
    assert median_hz(voice, under('pitch="150Hz"')) == pytest.approx(150, rel=0.1)


def test_prosody_may_change_within_a_sentence_without_a_pause(voice):
    samples = say(voice, 'ሰላም <prosody volume="silent">ነው</prosody> ወንድሜ።')
    assert len(samples) == pytest.approx(len(voice.synthesize(SENTENCE)), rel=0.2)
    assert 0.1 < np.diff(np.flatnonzero(samples)).max() / voice.sample_rate < 0.5


@pytest.mark.parametrize(
    "markup",
    ["<speak>\nሰላም & ነው</speak>", "<speak>\n<s>ሰላም</speak>", '\n<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>'],
)
def test_a_faulty_document_is_refused_by_its_line(voice, markup):
    with pytest.raises(InputError, match="Line 2 of the SSML"):
        say(voice, markup)


def test_the_command_takes_ssml_and_a_reading_of_latin(voice, tmp_path):
    markup = '<?xml version="1.0" encoding="UTF-8"?>\r\n<speak>same<break/>ነው</speak>\r\n'
    done = voicebuild(
        "say", "--voice", voice.folder, "--ssml", "--latin=english", "-o", tmp_path / "a.wav", stdin=markup
    )
    assert done.returncode == 0, done.stderr
    for latin in ("english", "ix"):
        voice.save(markup, tmp_path / latin, ssml=True, latin=latin)
    assert (
        (tmp_path / "english").read_bytes()
        == (tmp_path / "a.wav").read_bytes()
        != (tmp_path / "ix").read_bytes()
    )

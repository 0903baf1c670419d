"""Times a voice's Speech Dispatcher module beside Debian's eSpeak NG module.

usage: python benchmarks/screen_reader.py VOICE [--text FILE] [--parts module server endurance]

module     each module alone on its pipes: the time to its first audio and to a stop, and its silences
server     under a real server and PulseAudio: the time until sound comes out, and until it ends
endurance  10,000 messages and cancels under the real server, and the module's memory meanwhile

It needs speech-dispatcher-espeak-ng, and for the last two parts pulseaudio. No message is timed twice.
"""

import argparse
import random
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing
from itertools import islice
from pathlib import Path

import numpy as np
from speechd_session import AUDIBLE, ESPEAK, Session

from speechd_clients import ModuleClient, process_running, resident_megabytes, with_marks
from voicebuild.textfile import read_text

ESPEAK_MODULE = (
    f"/usr/lib/speech-dispatcher-modules/sd_{ESPEAK}",
    f"/etc/speech-dispatcher/modules/{ESPEAK}.conf",
)
LETTERS = [*map(chr, range(0x1200, 0x1248, 3)), *"ቀበተቸኀነኘአከወዐዘየደጀገጠጨጰጸፀፈፐ", *"abcXYZ17?።፫"]
LABELS = ["OK", "Cancel", "Downloads", "push button", "File menu", "ዝጋ", "ክፈት", "አስቀምጥ"]
TYPING_SECONDS = 0.2
TRIALS = 30

Figures = dict[str, Sequence[float]]


def timed_module(command: Sequence[str | Path], sentences: Sequence[str]) -> Figures:
    words = " ".join(sentences).replace("።", "").split()

    def run_on(count: int) -> list[str]:
        return [with_marks(" ".join(words[start : start + count])) for start in range(0, 97 * TRIALS, 97)]

    def first_audio(text: str, kind: str = "SPEAK") -> float:
        start = time.perf_counter()
        module.begin(text, kind)
        module.listen(until=[705])
        return time.perf_counter() - start

    figures: dict[str, list[float]] = {}

    def note(name: str, seconds: float) -> None:
        figures.setdefault(name, []).append(seconds)

    with closing(ModuleClient(command).start()) as module:
        module.set(language="am", rate=0, pitch=0, volume=100)
        for letter in LETTERS:
            note("First audio, a letter", first_audio(letter, "CHAR"))
            module.listen()
        kinds = {"a news sentence": [with_marks(text) for text in sentences[-TRIALS:]]}
        for name, texts in (
            kinds | {f"{count:,} words with no stop": run_on(count) for count in (100, 2000)}
        ).items():
            for text in texts:
                note(f"First audio, {name}", first_audio(text))
                start = time.perf_counter()
                module.write("STOP")
                module.listen()
                note("Stop", time.perf_counter() - start)
                time.sleep(TYPING_SECONDS)
        for place, text in enumerate(run_on(50)):
            first_audio(text)
            time.sleep(0.002 * place)
            module.write("STOP")
            module.listen()
            note("First audio, a letter straight after a stop", first_audio(chr(0x1260 + place), "CHAR"))
            module.listen()
        for kind, text in [
            *(("CHAR", letter) for letter in LETTERS),
            *(("SPEAK", label) for label in LABELS),
        ]:
            heard = module.hear(text if kind == "CHAR" else with_marks(text), kind)
            if len(audible := np.flatnonzero(np.abs(heard.samples) > AUDIBLE)):
                note("Silence before a letter or label", audible[0] / heard.rate)
                note("Silence after it", (len(heard.samples) - audible[-1]) / heard.rate)
    return {**figures}


def timed_server(session: Session, module: str, sentences: Sequence[str]) -> Figures:
    client, starts, stops = session.client, [], []
    client.set(language="am", output_module=module, ssml_mode="on", priority="message")
    for letter in LETTERS[:TRIALS]:
        client.send("CANCEL self")
        time.sleep(0.15)  # so that the last letter is not taken for this one
        start = time.perf_counter()
        client.begin(letter, "CHAR")
        time.sleep(TYPING_SECONDS)
        starts += session.heard_since(start)[:1]
    print(
        f"{module}: {len(starts)} of {TRIALS} letters were heard within {TYPING_SECONDS} s", file=sys.stderr
    )
    for text in sentences[:10]:
        client.begin(with_marks(text * 20))
        time.sleep(1)
        start = time.perf_counter()
        client.send("CANCEL self")
        time.sleep(0.6)
        stops.append(max(session.heard_since(start), default=0))
    return {"A letter, until it is heard": starts or [np.nan], "A cancel, until silence": stops}


def pausing(session: Session, sentences: Sequence[str]) -> None:
    client, delays = session.client, []
    client.set(output_module=session.native)
    for place, text in enumerate(sentences[:10]):
        number = client.begin(with_marks(text * 20))
        client.wait(number, until=["BEGIN"])
        time.sleep(0.1 * place)
        start = time.perf_counter()
        client.send("PAUSE self")
        assert client.wait(number)[-1] == ["PAUSED"]
        delays.append(time.perf_counter() - start)
        client.send("RESUME self")
        client.wait(number, until=["RESUMED"])
        client.send("CANCEL self")
        client.wait(number)
    print(f"{len(delays)} pauses took at most {max(delays):.2f} s, and each was resumed.")


def messages(sentences: Sequence[str]) -> Iterator[tuple[str, str]]:
    chance = random.Random(1)
    while True:
        yield with_marks(chance.choice(sentences)), "SPEAK"
        yield chr(chance.randrange(0x1200, 0x137D)), "CHAR"
        yield with_marks(f"{chance.choice(LABELS)} {chance.randrange(10**6)}"), "SPEAK"
        yield f"control_{chance.choice('abcdefg')}", "KEY"
        yield "".join(chr(chance.randrange(0x20, 0x3000)) for _ in range(12)), "SPEAK"


def endurance(session: Session, sentences: Sequence[str], count: int) -> None:
    client, chance, endings = session.client, random.Random(2), Counter[str]()
    client.set(language="am", output_module=session.native, ssml_mode="on", priority="message")
    pid = process_running("speechd.py", session.server.pid)
    for done, (text, kind) in enumerate(islice(messages(sentences), count), 1):
        number = client.begin(text, kind)
        if done % 499:  # now and then one of each kind is heard out
            client.wait(number, until=["BEGIN"])
            time.sleep(chance.uniform(0, 0.02))
            client.send("CANCEL self")
        endings[client.wait(number)[-1][-1]] += 1
        if done % (count // 10) == 0:
            print(f"{done:>6} messages: {resident_megabytes(pid):.1f} MB, {dict(endings)}", flush=True)
    start = time.perf_counter()
    client.wait(client.begin(sentences[0]))
    assert session.heard_since(start) and process_running("speechd.py", session.server.pid) == pid


def show(columns: dict[str, Figures]) -> None:
    print(f"| Milliseconds: median (95th percentile) | {' | '.join(columns)} |\n|---|{'---|' * len(columns)}")
    for name in next(iter(columns.values())):
        cells = (1000 * np.percentile(figures[name], (50, 95)) for figures in columns.values())
        print(f"| {name} | {' | '.join(f'{median:.0f} ({high:.0f})' for median, high in cells)} |")


def main() -> None:
    parts = ("module", "server", "endurance")
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("voice", type=Path)
    parser.add_argument("--text", type=Path, default=Path("../shared/text/news_sentences.txt"))
    parser.add_argument("--parts", nargs="+", choices=parts, default=parts)
    parser.add_argument("--messages", type=int, default=10_000)
    args = parser.parse_args()
    sentences = read_text(args.text).splitlines()
    if "module" in args.parts:
        commands = {"This voice": (sys.executable, args.voice / "speechd.py"), "eSpeak NG": ESPEAK_MODULE}
        show({name: timed_module(command, sentences) for name, command in commands.items()})
    if set(args.parts) != {"module"}:
        with tempfile.TemporaryDirectory() as home, ExitStack() as stack:
            session = Session(args.voice, Path(home), stack)
            if "server" in args.parts:
                modules = {"This voice": session.native, "Generic": session.generic, "eSpeak NG": ESPEAK}
                show({name: timed_server(session, module, sentences) for name, module in modules.items()})
                pausing(session, sentences)
            if "endurance" in args.parts:
                endurance(session, sentences, args.messages)


if __name__ == "__main__":
    main()

"""Lays sentences out as the corpora that people have. A layout with just one list returns it."""

import csv
import json
from typing import NamedTuple

import numpy as np
import openpyxl
import soundfile
from phone_formats import save_from_phone

RATE = 16000
LAYOUTS = {}


class Sentence(NamedTuple):
    id: str
    text: str
    samples: np.ndarray


def layout(function):
    LAYOUTS[function.__name__] = function
    return function


def write(path, lines):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
    return path


def write_table(path, rows, **dialect):
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", encoding="utf-8", newline="") as stream:
        csv.writer(stream, **dialect).writerows(rows)
    return path


def write_sheets(path, sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    path.parent.mkdir(parents=True, exist_ok=True)
    book.save(path)
    return path


def record(path, samples):
    path.parent.mkdir(parents=True, exist_ok=True)
    if path.suffix in (".webm", ".m4a"):
        save_from_phone(path, samples, RATE)
    else:
        soundfile.write(path, samples, RATE)


def record_all(folder, sentences, suffix=".wav"):
    for sentence in sentences:
        record(folder / f"{sentence.id}{suffix}", sentence.samples)


def halves(sentences, names):
    return zip(names, (sentences[: len(sentences) // 2], sentences[len(sentences) // 2 :]), strict=True)


def record_chapter(path, sentences):
    """Returns each sentence with its start and end."""
    record(path, np.concatenate([sentence.samples for sentence in sentences]))
    edges = np.cumsum([0, *(len(sentence.samples) for sentence in sentences)]) / RATE
    return list(zip(sentences, edges[:-1].tolist(), edges[1:].tolist(), strict=True))


@layout
def hugging_face_csv(root, sentences):
    record_all(root / "data", sentences)
    write(root / "README.md", ["# A data set"])
    rows = [(f"data/{s.id}.wav", s.text.replace(" ", "\n", 1)) for s in sentences]
    return write_table(root / "metadata.csv", [("file_name", "transcription"), *rows])


@layout
def hugging_face_jsonl(root, sentences):
    record_all(root / "data", sentences, ".flac")
    objects = [{"file_name": f"data/{s.id}.flac", "sentence": s.text, "votes": 2} for s in sentences]
    return write(root / "metadata.jsonl", map(json.dumps, objects))


@layout
def hugging_face_splits(root, sentences):
    for split, part in halves(sentences, ("train", "test")):
        part = [sentence._replace(id=f"{number:03}") for number, sentence in enumerate(part)]
        record_all(root / "data" / split, part)
        rows = [("file_name", "text"), *((f"{s.id}.wav", s.text) for s in part)]
        write_table(root / "data" / split / "metadata.csv", rows)


@layout
def nemo(root, sentences):
    record_all(root / "audio", sentences)
    objects = [
        {"audio_filepath": f"/content/drive/am/audio/{s.id}.wav", "duration": 1.5, "text": s.text}
        for s in sentences
    ]
    return write(root / "manifests" / "manifest.json", (json.dumps(o, ensure_ascii=False) for o in objects))


@layout
def nemo_splits_with_offsets(root, sentences):
    for split, part in halves(sentences, ("train", "val")):
        objects = [
            {"audio_filepath": f"{split}.flac", "offset": start, "duration": end - start, "text": s.text}
            for s, start, end in record_chapter(root / f"{split}.flac", part)
        ]
        write(root / f"{split}_manifest.json", map(json.dumps, objects))


@layout
def piper_raw(root, sentences):
    for group, part in halves(sentences, ("0000000001_0300000050_General", "3000000001_3000000300_Chat")):
        for number, sentence in enumerate(part):
            record(root / "am-ET" / group / f"{number}.webm", sentence.samples)
            write(root / "am-ET" / group / f"{number}.txt", [sentence.text])


@layout
def piper_exported(root, sentences):
    rows = []
    for group, part in halves(sentences, ("General", "Chat")):
        for number, sentence in enumerate(part):
            record(root / "wav" / group / f"{number}.wav", sentence.samples)
            rows.append((f"{group}/{number}.wav", sentence.text))
    return write_table(root / "metadata.csv", rows, delimiter="|")


@layout
def alffa(root, sentences):
    for split, part in halves(sentences, ("train", "test")):
        folder = root / "data" / split
        record_all(folder / "wav", part)
        write(folder / "text", (f"{s.id} {s.text}" for s in part))
        write(folder / "wav.scp", (f"{s.id}\t/home/someone/kaldi/data/{split}/wav/{s.id}.wav" for s in part))
        for name in ("utt2spk", "spk2utt"):
            write(folder / name, (f"{s.id}\t{s.id}" for s in part))
    write(root / "data" / "lexicon.txt", ["ሰላም s a l a m", "ነው n a w"])


@layout
def kaldi_segments(root, sentences):
    times = record_chapter(root / "downloads" / "book one.flac", sentences)
    folder = root / "data" / "train"
    write(folder / "wav.scp", ["book flac -c -d -s 'downloads/book one.flac' |"])
    write(folder / "segments", (f"{s.id} book {start:.4f} {end:.4f}" for s, start, end in times))
    write(folder / "utt2spk", (f"{s.id} almaz" for s in sentences))
    write(folder / "text", (f"{s.id} <s> {s.text} </s>" for s in sentences))
    return folder / "wav.scp"


@layout
def common_voice(root, sentences):
    record_all(root / "am" / "clips", sentences, ".mp3")
    headings = "client_id\tpath\tsentence_id\tsentence\tsentence_domain\tup_votes\tdown_votes\tage\tlocale"
    rows = [f"{'5e' * 64}\t{s.id}.mp3\t{'ab' * 32}\t{s.text}\t\t2\t0\t\tam" for s in sentences]
    write(root / "am" / "train.tsv", [headings, *rows[:2]])
    write(root / "am" / "invalidated.tsv", [headings, rows[0].replace(".mp3", "0.mp3")])
    write(root / "am" / "clip_durations.tsv", ["clip\tduration[ms]", f"{sentences[0].id}.mp3\t1000"])
    write(root / "ti" / "validated.tsv", [headings, rows[0].replace(".mp3", "1.mp3")])
    return write(root / "am" / "validated.tsv", [headings, *rows])


@layout
def fleurs(root, sentences):
    for split, part in halves(sentences, ("train", "dev")):
        record_all(root / "am_et" / "audio" / split, part)
        letters = [" ".join(s.text.replace(" ", "|")) + " |" for s in part]
        rows = [
            f"7\t{s.id}.wav\t{s.text}\t{s.text.rstrip('።')} \t{spelt}\t{len(s.samples)}\tFEMALE"
            for s, spelt in zip(part, letters, strict=True)
        ]
        write(root / "am_et" / f"{split}.tsv", rows)


@layout
def mfa(root, sentences):
    record_all(root / "almaz", sentences)
    write(root / "dictionary.txt", ["ሰላም\ts a l a m", "ነው\tn a w"])
    for sentence in sentences:
        write(root / "almaz" / f"{sentence.id}.lab", [sentence.text])


@layout
def workbook(root, sentences):
    for number, sentence in enumerate(sentences, 1):
        record(root / "ቅጂዎች" / f"{number:03}.m4a", sentence.samples)
    rows = [(None, number, s.text.replace(" ", "\n", 1), "አልማዝ") for number, s in enumerate(sentences, 1)]
    sheets = {
        "ማስታወሻ": [("በ", "አልማዝ የተነበበ")],
        "ዝርዝር": [("የድምፅ ቅጂዎች",), (), (None, "ተ.ቁ", "ፅሁፍ", "አንባቢ"), *rows],
    }
    return write_sheets(root / "ዝርዝር.xlsx", sheets)


@layout
def days_from_windows(root, sentences):
    rows = []
    for day, part in halves(sentences, ("day1", "day2")):
        for number, sentence in enumerate(part):
            record(root / day / f"{number:03}.wav", sentence.samples)
            rows.append((f"C:\\Users\\Almaz K\\voice\\{day}\\{number:03}.WAV", sentence.text))
    return write_table(root / "list.csv", rows, delimiter=";")


@layout
def ids_in_subfolders(root, sentences):
    for day, part in halves(sentences, ("monday", "tuesday")):
        record_all(root / day, part)
    return write(root / "prompts.txt", (f'( {s.id} "{s.text}" )' for s in sentences))

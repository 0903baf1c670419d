import json
import subprocess
import sys

from support import shared_path, voicebuild


def test_one_plain_line_for_each_line():
    done = voicebuild("normalize", stdin="\ufeff2ኛ። 5\r\n\n«»\nገና\u135f\u2028ነው\x0cж\n10%")
    assert done.returncode == 0
    assert done.stdout == "ሁለተኛ አምስት\n\n\nገና\u135f ነው ያልታወቀ ምልክት\nአስር በመቶ\n"
    assert done.stderr.startswith("standard input:4: ")


def test_arguments_and_breaks():
    assert voicebuild("normalize", "--breaks", "ዶ/ር", "መጡ፤", "መቼ፧").stdout == "ዶክተር መጡ፣ መቼ?\n"


def test_a_users_table_as_a_spreadsheet_saves_it(tmp_path):
    (tmp_path / "abbreviations.txt").write_text("written\tspoken\r\nዝ/ር\tዝርዝር\r\n", encoding="utf-16")
    assert voicebuild("normalize", "--lexicon", tmp_path, "የዝ/ሩ").stdout == "የዝርዝሩ\n"


def test_a_missing_folder_is_named(tmp_path):
    done = voicebuild("normalize", "--lexicon", tmp_path / "gone", "1")
    assert (done.returncode, done.stdout) == (1, "")
    assert "gone: there is no such folder" in done.stderr


def test_the_reference_readings(tmp_path):
    command = tmp_path / "voicebuild"
    command.write_text(f'#!/bin/sh\nexec "{sys.executable}" -m voicebuild "$@"\n')
    command.chmod(0o755)
    scorer = [sys.executable, shared_path("tools/score_text.py"), shared_path("gold/normalize.tsv"), command]
    report = subprocess.check_output(scorer, encoding="utf-8")
    assert json.loads(report.splitlines()[-1]) == {"sentences": 100}, report

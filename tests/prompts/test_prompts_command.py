"""`voicebuild prompts`, as a user runs it."""

import pytest

from support import shared_path, voicebuild
from voicebuild.corpus.prompts import read_prompts
from voicebuild.resources import PROMPTS

TEXT = "ልጆቹ ጠዋት ወደ ትምህርት ቤት ሄዱ። ጳጳሱ ቪዛ ያዙ።\nስብሰባው መቼ ይጀምራል?\n"
MINE = '( mine_07 "ጳጳሱ ቪዛ ያዙ።" )\n'


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "text.txt").write_text(TEXT, encoding="utf-8")
    (tmp_path / "mine.data").write_text(MINE, encoding="utf-8")
    return tmp_path


def select(folder, *options):
    return voicebuild("prompts", "select", "text.txt", *options, cwd=folder)


def stats_of(path):
    result = voicebuild("prompts", "stats", path)
    return result, dict(line.split("\t") for line in result.stdout.splitlines())


def ids_in(path):
    return [prompt.id for prompt in read_prompts(path)[0]]


def test_a_short_text_gives_all_it_has_and_says_so(folder):
    result = select(folder, "--count", 9)
    assert result.returncode == 0
    assert [line.split()[1] for line in result.stdout.splitlines()] == [f"prompt_000{n}" for n in (1, 2, 3)]
    assert "only 3 of the 9" in result.stderr


def test_the_choice_is_the_same_in_every_run():
    runs = [voicebuild("prompts", "select", PROMPTS, "--count", 50, env={"PYTHONHASHSEED": n}) for n in "12"]
    assert runs[0].stdout == runs[1].stdout
    assert runs[0].stdout.count("\n") == 50


def test_a_list_is_replaced_only_on_request(folder):
    refused = select(folder, "--top-up", "mine.data", "-o", "mine.data")
    assert refused.returncode == 1
    assert "--force" in refused.stderr
    assert (folder / "mine.data").read_text(encoding="utf-8") == MINE
    assert select(folder, "--top-up", "mine.data", "-o", "mine.data", "--force").returncode == 0
    assert (folder / "mine.data").read_text(encoding="utf-8").startswith(MINE)
    assert ids_in(folder / "mine.data") == ["mine_07", "mine_08", "mine_09"]


def test_the_text_is_never_replaced(folder):
    assert select(folder, "-o", "text.txt", "--force").returncode == 1
    assert (folder / "text.txt").read_text(encoding="utf-8") == TEXT


def test_new_ids_pass_over_earlier_recordings(folder):
    (folder / "wav").mkdir()
    (folder / "wav" / "My_List_0040.WAV").touch()
    assert select(folder, "--count", 1, "-o", "prompts/my list.data").returncode == 0
    assert ids_in(folder / "prompts" / "my list.data") == ["my_list_0041"]


def test_a_list_with_a_broken_line_is_not_topped_up(folder):
    (folder / "mine.data").write_text(MINE + MINE, encoding="utf-8")
    result = select(folder, "--top-up", "mine.data", "-o", "more.data")
    assert result.returncode == 1
    assert result.stderr.startswith("mine.data:2: ")
    assert not (folder / "more.data").exists()


@pytest.mark.parametrize("text", ["", "Only English is written here.\n"])
def test_a_text_with_nothing_to_choose_is_a_fault(folder, text):
    (folder / "text.txt").write_text(text, encoding="utf-8")
    result = select(folder, "-o", "new.data")
    assert result.returncode == 1
    assert result.stderr.startswith("text.txt: there is no sentence")
    assert not (folder / "new.data").exists()


def test_stats_name_a_faulty_prompt_and_count_the_rest(folder):
    (folder / "mine.data").write_text(MINE + '( mine_08 "ሰላም 你好" )\n', encoding="utf-8")
    result, shown = stats_of(folder / "mine.data")
    assert result.returncode == 1
    assert "mine.data:2: " in result.stderr
    assert (shown["sentences"], shown["words"]) == ("1", "3")


def test_183_sentences_hold_nearly_every_diphone_of_a_news_sample(tmp_path):
    lines = shared_path("text/news_sentences.txt").read_text(encoding="utf-8").splitlines()[:2000]
    whole, chosen = tmp_path / "whole.tsv", tmp_path / "chosen.data"
    whole.write_text("".join(f"n{number}\t{line}\n" for number, line in enumerate(lines)), encoding="utf-8")
    (tmp_path / "text.txt").write_text("\n".join(lines), encoding="utf-8")
    assert select(tmp_path, "--count", 183, "-o", chosen).returncode == 0
    texts = [prompt.text for prompt in read_prompts(chosen)[0]]
    assert len(set(texts)) == 183
    assert set(texts) <= set(lines)
    shown = stats_of(chosen)[1]
    assert int(shown["distinct diphones"]) >= 0.99 * int(stats_of(whole)[1]["distinct diphones"])
    assert int(shown["phones"]) <= 27_153

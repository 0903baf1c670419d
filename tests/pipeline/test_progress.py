import io

import pytest

from voicebuild import progress
from voicebuild.progress import Progress, parse_line

STAGES = {"first": 1.0, "long": 8.0, "last": 1.0}


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.fixture
def clock(monkeypatch):
    now = [0.0]
    monkeypatch.setattr(progress.time, "monotonic", lambda: now[0])
    return now


def work(stream, clock):
    with Progress(STAGES, stream) as shown:
        shown.begin("first", "Reading (quickly)")
        clock[0] += 10
        shown.tell("Warning: odd")
        shown.begin("long", "Training")
        for step in range(1, 801):
            clock[0] += 0.1
            shown.advance(step / 800)
        shown.begin("last", "Writing")
    return stream.getvalue()


def test_a_pipe_gets_a_few_plain_lines_that_a_program_can_follow(clock):
    text = work(io.StringIO(), clock)
    assert "\r" not in text and "\x1b" not in text
    first, warning, *others = map(parse_line, text.splitlines())
    assert first == ("Reading (quickly)", "first", 0, None) and warning is None
    assert 10 < len(others) < 40 and others[-1].stage == "last"
    assert all(report.seconds_left == pytest.approx(100 * (1 - report.share), abs=1.5) for report in others)


def test_a_terminal_gets_a_bar_with_the_time_left_which_is_wiped_at_the_end(clock):
    text = work(Terminal(), clock)
    assert any("50% |" in frame and "long, about 50 s left" in frame for frame in text.split("\r"))
    assert "Warning: odd\n" in text
    assert not text.rstrip("\r").rpartition("\r")[2].strip()


def test_a_skipped_stage_does_not_count(clock):
    shown = Progress(STAGES, stream := io.StringIO())
    shown.begin("first", "Reading")
    shown.begin("last", "Writing")
    assert parse_line(stream.getvalue().splitlines()[-1]).share == 0.5

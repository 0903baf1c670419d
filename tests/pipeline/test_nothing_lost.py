import resource
import shutil
import subprocess
import sys
from functools import partial

import pytest

from voicebuild.corpus.labels import read_labels
from voicebuild.locks import locked


def command(project, *options):
    return [sys.executable, "-m", "voicebuild", *map(str, project.arguments(*options))]


def test_a_build_killed_at_any_stage_leaves_the_voice_whole_and_the_next_resumes(project):
    def analysed():
        return {path: path.stat().st_mtime_ns for path in project.folder.glob(".voice.build/cache/*.wav")}

    before, first = project.files(), None
    for stage, options in (("Labelling", ["--cold"]), ("Clustering", []), ("Writing the voice", [])):
        with subprocess.Popen(
            command(project, *options, "--jobs", 2), stderr=subprocess.PIPE, text=True
        ) as build:
            next(line for line in build.stderr if stage in line)
            build.kill()
        assert project.differences(before) == []
        first = first or analysed()
    project.build()
    assert project.differences(before) == []
    assert len(first) == len(project.ids) and analysed() == first


def test_a_build_killed_between_two_renames_gets_its_voice_back(project):
    before = project.files()
    project.voice.rename(project.folder / ".voice.build" / "last")
    project.build("--labels", project.folder / "nowhere", status=1)
    assert project.differences(before) == []


def test_a_failed_write_leaves_the_voice_whole(project):
    before = project.files()
    # The first fails in the cache, and the second in the new voice.
    for path in sorted(project.folder.glob(".voice.build/cache/*.wav"))[:3]:
        path.unlink()
    for largest_file in (50_000, 1_000_000):
        done = subprocess.run(
            command(project, "--jobs", 2),
            preexec_fn=partial(resource.setrlimit, resource.RLIMIT_FSIZE, (largest_file, largest_file)),
            capture_output=True,
            text=True,
        )
        assert done.returncode == 1 and "run it again to resume" in done.stderr
        assert "Traceback" not in done.stderr and project.differences(before) == []
    project.build()
    assert project.differences(before) == []


def test_a_second_build_of_one_folder_is_refused(project):
    with locked(project.folder / ".voice.build" / "lock"):
        assert "another build" in project.build(status=1).stderr


@pytest.mark.parametrize("name", ["thesis.txt", "manifest.json"])
def test_a_folder_that_is_not_a_voice_is_left_alone(project, name):
    shutil.rmtree(project.voice)
    project.voice.mkdir()
    (project.voice / name).write_text("{}")
    assert "is not" in project.build(status=1).stderr
    assert project.files() == {name: b"{}"}


def test_recordings_inside_the_voice_are_not_replaced(project):
    assert "inside the voice" in project.build("--wav", project.voice / "wav", status=1).stderr


def moved_boundary(path, seconds):
    """The label file with the end of its first pause moved, and that new time."""
    old = read_labels(path).ends[0]
    lines = path.read_text().splitlines(keepends=True)
    first = next(number for number, line in enumerate(lines) if line.rstrip().endswith("pau"))
    lines[first] = f"{old + seconds:.4f} 125 pau\n"
    return "".join(lines), old + seconds


def first_phone_start(project, number):
    lines = (project.voice / "festival" / "clunits" / "small.catalogue").read_text().splitlines()
    return next(
        float(line.split()[2]) for line in lines if project.ids[number] in line and line[:4] != "pau_"
    )


def test_labels_corrected_in_the_voice_and_the_users_own_files_outlive_rebuilds(project):
    text, start = moved_boundary(project.lab(0), -0.06)
    project.lab(0).write_text(text)
    (project.voice / "notes").mkdir()
    (project.voice / "notes" / "todo.txt").write_text("mine")
    for options in ([], ["--cold"]):
        assert ("Reusing" in project.build(*options).stderr) == (not options)
        assert project.lab(0).read_text() == text
        assert first_phone_start(project, 0) == pytest.approx(start, abs=0.015)
        assert (project.voice / "notes" / "todo.txt").read_text() == "mine"


def test_given_labels_win_but_do_not_overwrite_corrected_ones(project):
    given = project.folder / "labels"
    given.mkdir()
    text, start = moved_boundary(project.lab(1), -0.06)
    (given / project.lab(1).name).write_text(text)
    project.build("--labels", given)
    assert first_phone_start(project, 1) == pytest.approx(start, abs=0.015)
    text, _ = moved_boundary(project.lab(1), 0.02)
    project.lab(1).write_text(text)
    assert "Delete one of the two" in project.build("--labels", given, status=1).stderr
    assert project.lab(1).read_text() == text


def test_a_build_mends_a_damaged_cache_and_a_damaged_voice(project):
    whole = project.files()
    cache = sorted(project.folder.glob(".voice.build/cache/*"))
    spoiled = [*cache[::3], *(path for path in cache if path.suffix == ".json")]
    spoiled += [project.voice / name for name in ("manifest.json", "checksums.json", "etc/built_files.txt")]
    spoiled += [project.voice / "lexicon" / name for name in ("front_end.json", "tables.json")]
    for path in spoiled:
        data = bytearray(path.read_bytes())
        data[len(data) // 2 :] = bytes(-(-len(data) // 2))
        path.write_bytes(data)
    assert {".arrays", ".wav", ".pm", ".json"} <= {path.suffix for path in spoiled}
    project.build()
    assert project.differences(whole) == []

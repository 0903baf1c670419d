"""Cut a recording of up to three hours into a corpus of sentences. Writes DIR/txt.done.data and DIR/wav/."""

import argparse
from pathlib import Path

from ..progress import Progress
from ..split.chapter import STAGES, find_clips
from ..split.corpus_folder import CorpusFolder
from ..text import FrontEnd
from .console import tell
from .corpus_arguments import add_jobs_argument

MOST_TOLD = 40  # of each kind; the rest are only in the file


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("recording", type=Path, metavar="RECORDING", help="a chapter read aloud")
    add(
        "text",
        type=Path,
        metavar="TEXT",
        help="its running text; or its sentences with their times, as Audacity labels, SRT or a TextGrid",
    )
    add("--out", type=Path, metavar="DIR", required=True, help="the corpus; further chapters are added to it")
    add("--times", type=Path, metavar="FILE", help="labels without text: one for each sentence of TEXT")
    add("--replace", action="store_true", help="replace the sentences of an earlier split of this recording")
    add("--lexicon", type=Path, metavar="DIR", help="your own words and tables, laid over the kit's")
    add_jobs_argument(parser)


def run(args: argparse.Namespace) -> int:
    folder = CorpusFolder(args.out, args.recording)
    folder.check(replace=args.replace)
    front_end = FrontEnd.load(args.lexicon)
    with Progress(STAGES) as progress:
        chapter = find_clips(args.recording, args.text, args.times, front_end, progress, args.jobs)
        progress.begin("writing", f"Writing {len(chapter.clips)} sentences")
        folder.write(chapter, progress.advance)
    for problems in (chapter.left_out, chapter.unwritten):
        for problem in problems[:MOST_TOLD]:
            tell(problem)
        if len(problems) > MOST_TOLD:
            tell(f"{len(problems) - MOST_TOLD} more are in {folder.account}.")
    minutes = sum(clip.end - clip.start for clip in chapter.clips) / 60
    print(
        f"Sentences in {folder.prompts}: {len(chapter.clips)} from this recording, {minutes:.1f} minutes.\n"
        f"Left out: {len(chapter.left_out)} of the text's sentences and {len(chapter.unwritten)} stretches "
        f"of speech, listed in {folder.account}.\n"
        f'Build a voice with: voicebuild build "{args.out}"'
    )
    return 0

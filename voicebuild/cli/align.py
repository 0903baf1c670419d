"""Label recordings with phone boundaries, by training on the recordings themselves. Writes ID.lab."""

import argparse
from pathlib import Path

from ..align import findings, format_findings
from ..align.corpus_labels import analyse_corpus, label_files
from ..align.training import DEFAULT_RECIPE, RECIPES
from ..corpus.contents import open_corpus
from ..corpus.labels import read_label_folder, write_label_folder
from ..corpus.speakers import EVERYONE, choose_speaker
from ..corpus.survey import survey_corpus
from ..errors import InputError
from ..text import FrontEnd
from .console import tell
from .corpus_arguments import add_corpus_arguments

FINDINGS_NAME = "learned.tsv"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_corpus_arguments(parser, with_phones=True)
    add = parser.add_argument
    add(
        "--out",
        type=Path,
        metavar="DIR",
        required=True,
        help="where to write; files you changed there are kept",
    )
    add(
        "--labels",
        type=Path,
        metavar="DIR",
        help="your corrected labels (.lab, .TextGrid or .mlf), which win",
    )
    add(
        "--textgrid", action="store_true", help="also write Praat TextGrids, with words, syllables and phones"
    )
    add("--mlf", action="store_true", help="also write labels.mlf, an HTK master label file")
    add("--no-learning", action="store_true", help="keep guessed pronunciations, whatever the speaker said")
    add("--models", choices=RECIPES, default=DEFAULT_RECIPE, help="the kind of HMM (default: %(default)s)")
    add("--no-refining", action="store_true", help="leave the boundaries on the 10 ms frame grid")
    add("--strict", action="store_true", help="fail, writing nothing, if any prompt or recording is faulty")


def run(args: argparse.Namespace) -> int:
    if args.out.exists() and not args.out.is_dir():
        raise InputError.at(args.out, None, "this is a file. Name a folder for the labels.")
    opened = choose_speaker(open_corpus(args.prompts, args.wav), args.speaker or EVERYONE)
    if opened.folder is None:
        raise InputError.at(
            args.prompts, None, "found no recordings beside it. Name their folder with --wav."
        )
    front_end = None if args.phones else FrontEnd.load(args.lexicon)
    corrected = read_label_folder(args.labels) if args.labels else {}
    corpus = analyse_corpus(survey_corpus(opened, front_end), front_end, args.jobs)
    for problem in (*corpus.warnings, *corpus.faults):
        tell(problem)
    if not corpus.recordings:
        raise InputError.at(args.prompts, None, "no prompt has a usable recording.")
    for id in sorted(corrected.keys() - {recording.id for recording in corpus.recordings}):
        tell(f"{corrected[id].path}: the labels of {id} are not used: it has no usable prompt and recording.")

    labelled = label_files(
        corpus,
        front_end,
        corrected,
        learn=not args.no_learning,
        steps=RECIPES[args.models],
        refine=not args.no_refining,
        jobs=args.jobs,
        progress=tell,
    )
    for problem in labelled.faults:
        tell(problem)
    if args.strict and (corpus.faults or labelled.faults):
        raise InputError("Nothing was written, because of --strict and the faults above.")
    review = {}
    if front_end and not args.no_learning:
        sound = {id: found for id, found in labelled.alignments.items() if id not in labelled.mismatched}
        review[FINDINGS_NAME] = format_findings(findings(sound, front_end.pronounce))
    formats = [name for name in ("textgrid", "mlf") if getattr(args, name)]
    for path in write_label_folder(args.out, labelled.alignments, formats, args.phones, review):
        tell(f"{path}: kept, as it was changed or came from elsewhere. Remove it to have it written again.")
    doubtful = f", {len(labelled.mismatched)} of them doubtful (see above)" if labelled.mismatched else ""
    print(f"Recordings labelled in {args.out}: {len(labelled.alignments)}{doubtful}.")
    return 0

"""Compare one set of labels with another: the share of boundaries within 5, 10, 15 and 20 ms."""

import argparse
from pathlib import Path

from ..corpus.labels import compare_labels, read_label_folder
from ..errors import InputError
from .console import tell

TOLERANCES_MS = (5, 10, 15, 20)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    forms = "a folder of .lab, .TextGrid or .mlf files, or one such file"
    parser.add_argument("labels", type=Path, metavar="LABELS", help=f"the labels to score: {forms}")
    parser.add_argument("reference", type=Path, metavar="REFERENCE", help="the labels to score them against")


def run(args: argparse.Namespace) -> int:
    labels, reference = read_label_folder(args.labels), read_label_folder(args.reference)
    if args.labels.is_file() and args.reference.is_file() and len(labels) == len(reference) == 1:
        labels = dict(zip(reference, labels.values(), strict=True))
    agreement = compare_labels(labels, reference)
    if not agreement.recordings:
        raise InputError.at(args.labels, None, f"no recording here is also labelled in {args.reference}.")
    if not len(agreement.errors):
        raise InputError.at(args.labels, None, f"no two neighbouring phones are as in {args.reference}.")
    for ours, theirs, place in ((labels, reference, args.labels), (reference, labels, args.reference)):
        if alone := len(ours.keys() - theirs.keys()):
            tell(f"Recordings labelled only in {place}, and not scored: {alone}.")
    print(f"recordings\t{agreement.recordings}")
    print(f"boundaries compared\t{len(agreement.errors)}")
    print(f"boundaries not compared, as the phones differ\t{agreement.unmatched}")
    print(f"median offset\t{1000 * agreement.offset:+.1f} ms")
    print("within\tas labelled\toffset removed")
    for ms in TOLERANCES_MS:
        print(f"{ms} ms\t{agreement.within(ms / 1000):.1%}\t{agreement.within(ms / 1000, True):.1%}")
    return 0

"""Label files: Festvox .lab, Praat TextGrid and HTK MLF. In all of them a geminate is its phone twice."""

from .folder import read_label_folder, read_labels, write_label_folder
from .formats import Labels, format_lab, format_mlf, format_textgrid, labels_of
from .phone_pairs import Agreement, compare_labels, to_alignment

__all__ = [
    "Agreement",
    "Labels",
    "compare_labels",
    "format_lab",
    "format_mlf",
    "format_textgrid",
    "labels_of",
    "read_label_folder",
    "read_labels",
    "to_alignment",
    "write_label_folder",
]

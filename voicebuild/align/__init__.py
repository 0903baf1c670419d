"""Phone labels from flat-start training and forced alignment on the recordings themselves."""

from .features import frames_of
from .findings import Finding, findings, format_findings
from .labeller import Labelling, label_corpus
from .model import AcousticModel
from .transcript import Recording

__all__ = [
    "AcousticModel",
    "Finding",
    "Labelling",
    "Recording",
    "findings",
    "format_findings",
    "frames_of",
    "label_corpus",
]

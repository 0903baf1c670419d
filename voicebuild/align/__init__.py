"""Phone labels from flat-start training and forced alignment on the recordings themselves."""

from .features import frames_of
from .labelling import Labelling, label_corpus
from .model import AcousticModel
from .transcript import Recording

__all__ = ["AcousticModel", "Labelling", "Recording", "frames_of", "label_corpus"]

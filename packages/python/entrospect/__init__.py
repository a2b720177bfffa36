"""Entropies, spectra, connectivity and group statistics of MEG and EEG recordings.

`run` takes a whole study from files or MNE objects to tables, figures and a report. `read` and `clean` give one
recording's signal. `measure`, and a function for each measure, work on NumPy arrays. `entrospect.sklearn` has a
transformer. It is a research tool, and gives no diagnosis.
"""

from . import _core, measures
from ._arrays import measure
from ._command import EntrospectWarning
from ._signal import Annotation, Signal, clean, read
from ._study import Figure, Results, run
from .measures import *  # noqa: F403

__version__ = _core.VERSION
__all__ = ["Annotation", "EntrospectWarning", "Figure", "Results", "Signal", "clean", "measure", "read", "run"]
__all__ += measures.__all__

"""Entropies, spectra and connectivity of MEG and EEG on NumPy arrays."""

import json
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core


def measure(kind: str, samples: ArrayLike, rate: float, **settings: Any) -> dict[str, NDArray[np.float64]]:
    """A measure over the epochs, by output, such as ``fuzzy_entropy`` or ``relative_power.alpha``.

    ``samples`` is (times), (channels, times) or (epochs, channels, times), and ``rate`` is in hertz. ``settings`` are
    the measure's keys in a recipe. Each output has a value for each channel, or for a measure of pairs a square matrix.
    NaN is a missing value. Other threads run meanwhile.
    """
    array = np.array(samples, dtype=np.float64, ndmin=3)
    if array.ndim > 3:
        raise ValueError(f"The samples have {array.ndim} dimensions. Give at most epochs, channels and times.")
    epochs, channels, _ = array.shape
    keys = json.dumps(settings, default=lambda value: value.tolist())
    outputs = _core.measure(kind, array.tobytes(), [epochs, channels], rate, keys)
    return {name: np.reshape(values, -1 if len(values) == channels else (channels, -1)) for name, values in outputs}

"""Measures of NumPy arrays."""

from __future__ import annotations

import json
import math
import os
import warnings
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._command import EntrospectWarning

Array = NDArray[np.float64]
Bands = Union[Sequence[str], Mapping[str, Sequence[float]]]
Spectrum = Union[str, Mapping[str, Any]]
Part = TypeVar("Part")

# The core takes this many samples at a time, and Ctrl-C is heard in between.
SAMPLES_PER_CALL = 1 << 20
# The core asks for a rate even where no value depends on it.
ANY_RATE = 100.0


def as_json(settings: Mapping[str, Any]) -> str:
    """With NumPy's numbers as plain ones, and without what is None."""
    given = {key: value for key, value in settings.items() if value is not None}
    if isinstance(given.get("bands"), str):
        given["bands"] = [given["bands"]]
    return json.dumps(given, default=lambda value: dict(value) if isinstance(value, Mapping) else value.tolist())


def is_mne(given: object) -> bool:
    """Whether it is one of MNE's ``Raw`` and ``Epochs``."""
    return hasattr(given, "info") and hasattr(given, "get_data") and hasattr(given, "annotations")


def refuse_mne(samples: object) -> None:
    """As an array it would lose its rate, and which of its channels are bad or no EEG."""
    if is_mne(samples) or (isinstance(samples, list) and any(map(is_mne, samples[:1]))):
        remedy = "Give its samples, as from .get_data(picks='eeg'), and its .info['sfreq'] where a rate is needed."
        raise TypeError(f"This takes an array and not an object of MNE's. {remedy}")


def warn_of_bands(kind: str, rate: float, settings: Mapping[str, Any], stacklevel: int) -> None:
    for caution in _core.cautions(kind, rate, as_json(settings)):
        warnings.warn(caution, EntrospectWarning, stacklevel=stacklevel + 1)


def as_samples(samples: ArrayLike) -> Array:
    """The array itself if it is of float64. A masked sample is a missing one."""
    if np.iscomplexobj(samples):
        raise ValueError("The samples are complex numbers. Give their real part or their size.")
    if isinstance(samples, np.ma.MaskedArray):
        samples = np.ma.filled(samples.astype(np.float64), np.nan)
    return np.require(np.asarray(samples, dtype=np.float64), requirements="A")


def measure(kind: str, samples: ArrayLike, rate: float, **settings: Any) -> dict[str, Array]:
    """A measure over the epochs, by output, such as ``fuzzy_entropy`` or ``relative_power.alpha``.

    ``samples`` is (times), (channels, times) or (epochs, channels, times), and ``rate`` is in hertz. Each output has a
    value for each channel, or for a measure of pairs a square matrix. NaN is a missing value. Other threads run
    meanwhile.

    ``settings`` are the measure's keys in a recipe, and these:

    - ``bands`` may also give the edges in hertz, as in ``{"mu": (8, 12)}``.
    - ``spectrum`` is ``"autocorrelation"``, ``"welch"`` or ``"multitaper"``, or a recipe's section of that name.
    - ``seconds`` cuts each epoch into shorter ones.
    - With ``time_course=True``, each output has a second, such as ``fuzzy_entropy.time_course``, of (epochs, channels).
    """
    outputs = over_epochs(kind, as_samples(samples), rate, settings)
    warn_of_bands(kind, rate, settings, stacklevel=2)
    return outputs


def over_epochs(
    kind: str, array: Array, rate: float, settings: Mapping[str, Any], share: tuple[int, int] = (0, 1)
) -> dict[str, Array]:
    """The `share` is which one, of how many, of the outputs."""
    if array.ndim > 3:
        raise ValueError(f"The samples have {array.ndim} dimensions. Give at most epochs, channels and times.")
    array = array[(np.newaxis,) * (3 - array.ndim)]
    channels = array.shape[1]
    return {
        name: values if len(values) == channels and not name.endswith(".time_course") else values.reshape(-1, channels)
        for name, values in _core.measure(kind, array, rate, as_json(settings), share)
    }


def thread_count(jobs: int | None) -> int:
    """None is one, as in MNE."""
    if jobs is None:
        return 1
    if jobs < 1 and jobs != -1:
        raise ValueError(f"jobs cannot be {jobs}. Give a number of threads, or -1 for one on each core.")
    return (os.cpu_count() or 1) if jobs == -1 else jobs


def on_threads(threads: int, work: Callable[[int], Part], parts: range) -> list[Part]:
    if threads == 1:
        return [work(part) for part in parts]
    with ThreadPoolExecutor(threads) as pool:
        return list(pool.map(work, parts))


def of_pairs(
    kind: str, samples: ArrayLike, rate: float, axis: int, jobs: int, settings: Mapping[str, Any]
) -> dict[str, Array]:
    """The threads share out the bands."""
    refuse_mne(samples)
    array = np.moveaxis(as_samples(samples), axis, -1)
    threads = thread_count(jobs)
    parts = on_threads(
        threads, lambda share: over_epochs(kind, array, rate, settings, (share, threads)), range(threads)
    )
    warn_of_bands(kind, rate, settings, stacklevel=3)
    return {name: values for own in parts for name, values in own.items()}


def of_each_row(
    kind: str, samples: ArrayLike, rate: float | None, axis: int, jobs: int, settings: Mapping[str, Any]
) -> dict[str, Array]:
    """By output, an array with the samples' other axes."""
    threads = thread_count(jobs)
    refuse_mne(samples)
    if rate is None and (kind not in _core.WITHOUT_RATE or settings.get("bands") or settings.get("seconds")):
        # This refuses a kind that is none.
        _core.cautions(kind, ANY_RATE, "{}")
        raise ValueError(f"{kind} needs the sampling rate here. Give the rate in hertz.")
    array = np.moveaxis(as_samples(samples), axis, -1)
    *shape, length = array.shape
    if length < _core.LEAST_SAMPLES:
        cause = f"Along axis {axis} there are {length} samples, and a measure needs {_core.LEAST_SAMPLES} or more"
        raise ValueError(f"{cause}. Give the axis of time as `axis`.")
    rows, keys = math.prod(shape), as_json(settings)
    step = max(1, min(SAMPLES_PER_CALL // max(length, 1), math.ceil(rows / threads)))

    def part(first: int) -> list[tuple[str, Array]]:
        return _core.of_each_row(kind, array, first, step, ANY_RATE if rate is None else rate, keys)

    parts = on_threads(threads, part, range(0, max(rows, 1), step))
    if rate is not None:
        warn_of_bands(kind, rate, settings, stacklevel=3)
    return {own[0][0]: np.concatenate([values for _, values in own]).reshape(shape) for own in zip(*parts)}


def single(kind: str, samples: ArrayLike, axis: int, jobs: int, settings: Mapping[str, Any]) -> Array:
    """Of a measure that has one output, and that no rate changes."""
    (values,) = of_each_row(kind, samples, None, axis, jobs, settings).values()
    return values

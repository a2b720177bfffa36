"""Measures as features for scikit-learn, which this module needs in version 1.6 or later."""

from __future__ import annotations

import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils.validation import check_is_fitted, validate_data

from ._arrays import Array, of_each_row, refuse_mne
from ._command import EntrospectWarning
from ._core import LEAST_SAMPLES


class Features(TransformerMixin, BaseEstimator):  # type: ignore[misc]
    """Turns (epochs, channels, times) or (epochs, times) into a column for each output of each measure at each channel.

    It learns nothing from the data, so it leaks nothing between folds. A value that is undefined, as of a flat channel,
    is NaN. Keep each person's epochs within one fold, as ``GroupKFold`` does.

    Parameters
    ----------
    measures
        Kinds of measure of one channel, or a dict from each kind to its settings.
    rate
        In hertz. Only measures of bands and spectra depend on it.
    n_jobs
        How many threads to use, or -1 for one on each core.
    """

    def __init__(
        self,
        measures: str | Sequence[str] | Mapping[str, Mapping[str, Any]] = "fuzzy_entropy",
        rate: float | None = None,
        n_jobs: int | None = None,
    ) -> None:
        self.measures = measures
        self.rate = rate
        self.n_jobs = n_jobs

    def _outputs(self, samples: Array) -> dict[str, Array]:
        kinds = [self.measures] if isinstance(self.measures, str) else self.measures
        outputs: dict[str, Array] = {}
        for kind in kinds:
            settings = kinds[kind] if isinstance(kinds, Mapping) else {}
            outputs.update(of_each_row(kind, samples, self.rate, -1, self.n_jobs or 1, settings))
        return outputs

    def _checked(self, X: ArrayLike, reset: bool) -> Array:
        refuse_mne(X)
        samples: Array = validate_data(
            self, X, reset=reset, allow_nd=True, dtype=np.float64, ensure_all_finite="allow-nan"
        )
        if samples.ndim > 3 or not (reset or samples.shape[1:] == self.epoch_shape_):
            raise ValueError(f"Epochs of shape {samples.shape[1:]} do not fit. Give each the same channels and times.")
        return samples

    def fit(self, X: ArrayLike, y: object = None) -> Features:
        """Only checks the settings, and notes the epochs' shape."""
        self.epoch_shape_: tuple[int, ...] = self._checked(X, reset=True).shape[1:]
        self.outputs_ = list(self._outputs(np.empty((0, max(self.epoch_shape_[-1], LEAST_SAMPLES)))))
        return self

    def transform(self, X: ArrayLike) -> Array:
        check_is_fitted(self)
        samples = self._checked(X, reset=False)
        if samples.shape[-1] < LEAST_SAMPLES:
            warnings.warn(f"Epochs of under {LEAST_SAMPLES} samples have no values.", EntrospectWarning, stacklevel=2)
            return np.full((len(samples), len(self.get_feature_names_out())), np.nan)
        return np.column_stack(list(self._outputs(samples).values()))

    def get_feature_names_out(self, input_features: object = None) -> NDArray[np.object_]:
        """Such as ``relative_power.alpha.3`` for the channel at index 3."""
        check_is_fitted(self)
        channels = [f".{index}" for index in range(self.epoch_shape_[0])] if len(self.epoch_shape_) == 2 else [""]
        return np.array([output + channel for output in self.outputs_ for channel in channels], dtype=object)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = True
        tags.input_tags.three_d_array = True
        return tags

"""One recording's samples, as recorded or as a recipe cleans them."""

from __future__ import annotations

import json
import tempfile
import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, overload

from . import _core
from ._arrays import Array
from ._command import EntrospectWarning, call
from ._inputs import Recipe, Recording, as_paths, recipe_flag

if TYPE_CHECKING:
    import mne


class Annotation(NamedTuple):
    """Its times are in seconds from the first sample."""

    onset: float
    duration: float
    label: str


@dataclass(frozen=True, eq=False)
class Signal:
    """``data`` is (channels, times) at ``rate`` hertz, in each channel's unit: V, T, T/m, or as the file has it."""

    data: Array
    rate: float
    channels: list[str]
    kinds: list[str]
    units: list[str]
    bad_channels: list[str]
    annotations: list[Annotation]


def exported(recording: Recording, recipe: Recipe | None, as_mne: bool, options: dict[str, Any]) -> Any:
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        fif = scratch / "out" / "signal_raw.fif"
        messages, _ = call(
            "export", as_paths([recording], scratch), {**options, "to": fif, "recipe": recipe_flag(recipe, scratch)}
        )
        for message in messages:
            warnings.warn(message, EntrospectWarning, stacklevel=3)
        if as_mne:
            import mne

            return mne.io.read_raw_fif(fif, preload=True, verbose="error")
        samples, facts = _core.load(fif.read_bytes())
    rate, channels, annotations = json.loads(facts)
    names, kinds, units, are_bad = map(list, zip(*channels))
    bad = [name for name, is_bad in zip(names, are_bad) if is_bad]
    notes = [Annotation(**note) for note in annotations]
    return Signal(samples.reshape(len(names), -1), rate, names, kinds, units, bad, notes)


@overload
def read(path: Recording, *, as_mne: Literal[False] = False, **options: Any) -> Signal: ...
@overload
def read(path: Recording, *, as_mne: Literal[True], **options: Any) -> mne.io.BaseRaw: ...
def read(path: Recording, *, as_mne: bool = False, **options: Any) -> Any:
    """Every channel of a recording in any format that Entrospect reads, as a `Signal` or as MNE's ``Raw``.

    The samples have single precision and one rate, and any gaps are closed up and marked. ``options`` are those of
    ``entrospect export``, such as ``sampling_rate=128``. What there is to know of the file comes as warnings.
    """
    return exported(path, None, as_mne, options)


@overload
def clean(recording: Recording, recipe: Recipe = ..., *, as_mne: Literal[False] = False, **options: Any) -> Signal: ...
@overload
def clean(recording: Recording, recipe: Recipe = ..., *, as_mne: Literal[True], **options: Any) -> mne.io.BaseRaw: ...
def clean(recording: Recording, recipe: Recipe = "standard", *, as_mne: bool = False, **options: Any) -> Any:
    """As `read`, of the very signal that a recipe measures. ``recording`` may also be MNE's ``Raw`` or ``Epochs``.

    Rejected epochs stay in the signal, under the annotation ``BAD_rejected``. A dict as recipe needs no measure.
    """
    if isinstance(recipe, Mapping):
        recipe = {"measure": [{"kind": "lempel_ziv"}], **recipe}
    return exported(recording, recipe, as_mne, options)

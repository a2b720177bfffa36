"""Whatever a user gives, as the files that the command line reads."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING, Any, Union

from . import _core
from ._arrays import as_json, is_mne
from ._command import EntrospectWarning

if TYPE_CHECKING:
    import mne

PathLike = Union[str, "os.PathLike[str]"]
Recording = Union[PathLike, "mne.io.BaseRaw", "mne.BaseEpochs"]
Recipe = Union[PathLike, Mapping[str, Any]]

EPOCHS_ARE_CUT = (
    "A recipe without `events` cuts MNE's epochs anew, into pieces of its own `seconds` from the start of each, and "
    "leaves out what is over. A condition then holds only the pieces that lie wholly after its event. To compare whole "
    "epochs, name their `events` and `window` in the recipe, as the recipe 'evoked' does by itself."
)


def is_path(given: object) -> bool:
    return isinstance(given, (str, os.PathLike))


def name_of(recording: Any, number: int) -> str:
    """That of the file it was read from, if any."""
    file = next(iter(getattr(recording, "filenames", [getattr(recording, "filename", None)])), None)
    return Path(file).stem if file else f"recording-{number}"


def as_paths(given: Recording | Iterable[Recording] | Mapping[str, Recording], scratch: Path) -> list[Path]:
    """MNE's objects are written into the `scratch` folder, in double precision."""
    are_several = isinstance(given, Iterable) and not is_path(given) and not is_mne(given)
    listed: list[Any] = list(given) if are_several else [given]  # type: ignore[arg-type]
    if isinstance(given, Mapping):
        paths, named = [], list(given.items())
    else:
        paths = [Path(own).expanduser() for own in listed if is_path(own)]
        named = [(name_of(own, number), own) for number, own in enumerate(listed, 1) if not is_path(own)]
    if not listed:
        raise ValueError("No recording was given.")
    folder = scratch / "recordings"
    for name, recording in named:
        place = PurePosixPath(f"{name}.fif")
        if not is_mne(recording):
            wanted = "Give MNE's Raw or Epochs, or paths by themselves or in a list. For an array, see `measure`."
            raise TypeError(f"{name} is a {type(recording).__name__}. {wanted}")
        if place.is_absolute() or ".." in place.parts or any(sign in str(name) for sign in "\\:"):
            raise ValueError(f"{name!r} cannot name a recording. Give a name such as 'Control/s01'.")
        if (folder / place).exists():
            raise ValueError(
                f"Two recordings are named {name!r}. Give a dict, with a name such as 'Control/s01' for each."
            )
        if hasattr(recording, "event_id"):
            warnings.warn(EPOCHS_ARE_CUT, EntrospectWarning, stacklevel=3)
        (folder / place).parent.mkdir(parents=True, exist_ok=True)
        recording.save(folder / place, fmt="double", verbose="error")
    return paths + [folder] if named else paths


def refuse_none(given: object, key: str = "") -> None:
    """It could mean off or the default, and TOML has no word for it."""
    if given is None:
        raise ValueError(f"The recipe's {key} is None. Give it a value, or leave it out for the default.")
    if isinstance(given, Mapping):
        for inner, value in given.items():
            refuse_none(value, f"{key}.{inner}".lstrip("."))
    elif isinstance(given, (list, tuple)):
        for value in given:
            refuse_none(value, key)


def recipe_flag(recipe: Recipe | None, scratch: Path) -> PathLike | None:
    """A name or a path stays as it is. TOML and a dict are written into the `scratch` folder."""
    if isinstance(recipe, Mapping):
        refuse_none(recipe)
        recipe = _core.as_toml(as_json(recipe)) + "\n"
    if not isinstance(recipe, str) or "\n" not in recipe:
        return recipe
    (scratch / "recipe.toml").write_text(recipe, encoding="utf-8")
    return scratch / "recipe.toml"


def table_flag(table: Any, scratch: Path) -> Any:
    """A DataFrame is written into the `scratch` folder, with its index if that has a name."""
    if not hasattr(table, "to_csv"):
        return table
    table.to_csv(scratch / "participants.tsv", sep="\t", index=any(table.index.names))
    return scratch / "participants.tsv"

"""A whole study, from recordings to tables, figures and a report."""

from __future__ import annotations

import atexit
import html
import shutil
import sys
import tempfile
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ._command import EntrospectWarning, call
from ._inputs import PathLike, Recipe, Recording, as_paths, recipe_flag, table_flag

if TYPE_CHECKING:
    import pandas as pd

# A subject 007 is no number, and a group NA is not missing.
NAMES = ["recording", "subject", "group", "condition", "measure", "band", "site", "channel_a", "channel_b"]


def read_table(path: Path) -> pd.DataFrame:
    import pandas as pd

    options = {"keep_default_na": False, "na_values": [""], "low_memory": False}
    table = pd.read_csv(path, dtype=dict.fromkeys(NAMES, str), **options)
    for column in table.columns.intersection(NAMES):
        # Grouping would drop a missing name. The apostrophe only kept a spreadsheet from running a formula.
        table[column] = table[column].fillna("").str.replace(r"^'(?=\s*[=+\-@])", "", regex=True)
    return table


@dataclass(frozen=True, repr=False)
class Figure:
    """It shows itself in a notebook."""

    name: str
    results: Results

    def _file(self, ending: str) -> Path:
        return self.results._own_folder() / "figures" / f"{self.name}{ending}"

    @property
    def svg(self) -> str:
        return self._file(".svg").read_text(encoding="utf-8")

    @property
    def numbers(self) -> pd.DataFrame:
        """What it shows."""
        return read_table(self._file(".csv"))

    def save(self, path: PathLike) -> None:
        """As SVG, PNG or CSV, by the path's ending."""
        ending = Path(path).suffix.lower()
        if not self._file(ending).is_file():
            raise ValueError(f"{path}: this figure cannot be saved so. End the name in .svg, .png or .csv.")
        shutil.copyfile(self._file(ending), path)

    def _repr_svg_(self) -> str:
        return self.svg

    def __repr__(self) -> str:
        return f"<Figure {self.name}>"


class Results:
    """What `run` wrote into its ``folder``. Tables are DataFrames, and need pandas. A notebook shows the report."""

    def __init__(self, folder: Path, messages: list[str]) -> None:
        self.folder = folder
        #: All that the command line would have said: who was taken for whom, and every warning.
        self.messages = messages
        self.report = folder / "report.html"
        #: It opens in the page, and in `run`.
        self.study = folder / "study.entrospect"
        self._written = self.report.stat().st_mtime_ns if self.report.exists() else None

    def _own_folder(self) -> Path:
        """Tables and figures are read when they are first used, and must not be a later run's."""
        if self._written is not None and self.report.stat().st_mtime_ns != self._written:
            raise ValueError(f"A later run has replaced these results in {self.folder}. Give each run its own `out`.")
        return self.folder

    def table(self, name: str) -> pd.DataFrame:
        """One of the CSV files by its name, such as ``pairs``, ``time_courses``, ``checks`` or ``features_wide``."""
        known = sorted(path.stem for path in self._own_folder().glob("*.csv"))
        if name not in known:
            raise ValueError(f"This run gave no table {name!r}. It has {', '.join(known)}.")
        return read_table(self.folder / f"{name}.csv")

    @cached_property
    def features(self) -> pd.DataFrame:
        """A row for each recording, measure, band and site."""
        return self.table("features")

    @cached_property
    def statistics(self) -> pd.DataFrame:
        """A row for each test at each site. It is empty if nothing was tested, as with one recording."""
        import pandas as pd

        return self.table("statistics") if (self._own_folder() / "statistics.csv").exists() else pd.DataFrame()

    @cached_property
    def quality(self) -> pd.DataFrame:
        """A row for each recording."""
        return self.table("quality")

    @property
    def figures(self) -> dict[str, Figure]:
        return {path.stem: Figure(path.stem, self) for path in sorted(self._own_folder().glob("figures/*.svg"))}

    @property
    def methods(self) -> str:
        """As they really ran, for a paper."""
        return (self._own_folder() / "methods.txt").read_text(encoding="utf-8")

    def save(self, folder: PathLike) -> None:
        """Copies every file into a folder that does not exist yet."""
        shutil.copytree(self._own_folder(), folder)

    def _repr_html_(self) -> str:
        report = html.escape((self._own_folder() / self.report.name).read_text(encoding="utf-8"))
        return f'<iframe title="Report" sandbox width="100%" height="640" srcdoc="{report}"></iframe>'

    def __repr__(self) -> str:
        return f"<Results in {self.folder}>"


def run(
    paths: Recording | Iterable[Recording] | Mapping[str, Recording],
    recipe: Recipe | None = None,
    participants: PathLike | pd.DataFrame | None = None,
    *,
    out: PathLike | None = None,
    progress: bool = True,
    **options: Any,
) -> Results:
    """Analyses recordings as ``entrospect run`` does, with the same results.

    ``paths`` are files, folders or saved studies; or MNE's ``Raw`` and ``Epochs``. A dict names those as a path would,
    as in ``{"Control/s01": raw}``, which says who is who. ``recipe`` is a built-in one's name such as ``"standard"``, a
    file, TOML or a dict. With none, it is a saved study's or ``overview``, which cleans nothing. ``options`` are the
    command's flags, such as ``sampling_rate=128``, ``controls="Healthy"``, ``jobs=2`` or ``robustness=True``.

    Without ``out``, the files last until Python ends. With it, a run that Ctrl-C stopped resumes. Bad input
    raises ValueError. The design that was understood, and every warning, are printed unless ``progress`` is off.
    """
    # Every core is the command's default.
    options = {key: value for key, value in options.items() if (key, value) != ("jobs", -1)}
    folder = Path(out).expanduser().absolute() if out is not None else Path(tempfile.mkdtemp(prefix="entrospect-"))
    if out is None:
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
    with tempfile.TemporaryDirectory() as scratch:
        files = {"recipe": recipe_flag(recipe, Path(scratch)), "participants": table_flag(participants, Path(scratch))}
        messages, some_failed = call(
            "run", as_paths(paths, Path(scratch)), {**options, **files, "out": folder}, progress
        )
    if progress:
        print(*messages, sep="\n", file=sys.stderr)
    if some_failed:
        warnings.warn("Some recordings gave no results. See .messages, or the report.", EntrospectWarning, stacklevel=2)
    return Results(folder, messages)

"""pycrostates' maps of the eyes-closed cohort, and its values for given maps."""

from pathlib import Path
from typing import Any

import mne
import numpy as np
from pycrostates.cluster import ModKMeans
from pycrostates.io import ChData
from pycrostates.preprocessing import extract_gfp_peaks
from pycrostates.segmentation import excess_entropy_rate

mne.set_log_level("error")


def read(path: Path, seconds: float) -> Any:
    raw = mne.io.read_raw_edf(path, preload=True).set_annotations(None).filter(2, 20).set_eeg_reference()
    return raw.crop(0, seconds, include_tmax=False)


def described(raws: list[Any]) -> dict[str, Any]:
    """The values are of the first recording. Its explained variance is as a share of the labelled samples' alone."""
    peaks = [extract_gfp_peaks(raw) for raw in raws]
    scaled = [own.get_data() / np.linalg.norm(own.get_data()) for own in peaks]
    fitted = ModKMeans(4, random_state=1)
    fitted.fit(ChData(np.hstack(scaled), peaks[0].info), verbose="error")
    found = fitted.predict(raws[0], verbose="error")
    values, power = found.compute_parameters(), raws[0].get_data().var(axis=0)
    each = {
        key: np.array([values[f"{own}_{key}"] for own in range(4)])
        for key in ["timecov", "meandurs", "occurrences", "gev"]
    }
    return {
        "channels": raws[0].ch_names,
        "maps": fitted.cluster_centers_,
        "coverage": each["timecov"],
        "duration": each["meandurs"],
        "occurrence": each["occurrences"],
        "explained_variance": each["gev"] * power.sum() / power[found.labels >= 0].sum(),
        "entropy_rate": [excess_entropy_rate(found, 6)[0]],
    }


def expected(fixtures: Path, data: Path) -> dict[str, Any]:
    closed = sorted((data / "cohorts/eyes-open-closed").glob("*R02.edf"))
    return {
        "seeded": described([read(fixtures / "signals.edf", 90)]),
        "real": described([read(own, 60) for own in closed]),
    }

"""Each reference by MNE: a recipe's lines, and some samples of every channel that it gives."""

from itertools import pairwise
from pathlib import Path
from typing import Any

import mne
import numpy as np

HEAD_RADIUS = 0.095
EVERY = 1999
CHAINS = ["Fp1 F7 T7 P7 O1", "Fp2 F8 T8 P8 O2", "Fp1 F3 C3 P3 O1", "Fp2 F4 C4 P4 O2", "Fz Cz Pz"]
# For the seeded recording, whose own names hold no mastoid and few neighbours.
NAMES = ["Fp1", "F7", "T7", "P7", "O1", "F3", "TP9", "TP10"]


def references(raw: Any, ears: list[str]) -> dict[str, Any]:
    names = raw.ch_names
    sites = mne.channels.make_standard_montage("spherical_1005").get_positions()["ch_pos"]
    directions = np.array([sites[name] / np.linalg.norm(sites[name]) for name in names])
    raw.set_montage(mne.channels.make_dig_montage(dict(zip(names, HEAD_RADIUS * directions)), coord_frame="head"))
    raw.filter(1, 40)
    links = [link for chain in CHAINS for link in pairwise(chain.split()) if set(link) <= set(names)]
    anodes, cathodes = map(list, zip(*links))
    bipolar = mne.set_bipolar_reference(raw, anodes, cathodes).pick([f"{a}-{b}" for a, b in links])
    results = {
        'reference = "average"': raw.copy().set_eeg_reference("average"),
        f"reference = {ears}": raw.copy().set_eeg_reference(ears),
        f"reference = {ears}\nexclude = {ears}": raw.copy().set_eeg_reference(ears).drop_channels(ears),
        'reference = "double_banana"': bipolar,
        'reference = "laplacian"': mne.preprocessing.compute_current_source_density(raw, (0, 0, 0, HEAD_RADIUS)),
    }
    cases = [
        {"steps": steps, "names": own.ch_names, "sd": own.get_data().std(axis=1), "rows": own.get_data()[:, ::EVERY]}
        for steps, own in results.items()
    ]
    # Entrospect's axes point to the nose, the left ear and the vertex.
    return {"names": names, "positions": directions[:, [1, 0, 2]] * [1, -1, 1], "every": EVERY, "cases": cases}


def expected(fixtures: Path, data: Path) -> dict[str, Any]:
    seeded = mne.io.read_raw_edf(fixtures / "signals.edf", preload=True)
    seeded.rename_channels(dict(zip(seeded.ch_names, [f"E{index}" for index in range(len(NAMES))])))
    seeded.rename_channels(dict(zip(seeded.ch_names, NAMES)))
    real = mne.io.read_raw_edf(data / "cohorts/eyes-open-closed/S001R02.edf", preload=True)
    mne.datasets.eegbci.standardize(real)
    return {"seeded": references(seeded, ["TP9", "TP10"]), "real": references(real, ["T9", "T10"])}

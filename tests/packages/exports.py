"""Makes a recording with known faults, checks what MNE reads in its exports, and prints each format that passes."""

import sys
from pathlib import Path

import entrospect
import mne
import numpy as np
import pandas as pd

NAMES = ["Fp1", "Fp2", "F7", "F3", "Fz", "F4", "F8", "T7", "C3", "Cz", "C4", "T8", "P7", "P3", "Pz", "P4", "P8", "O1"]
mne.set_log_level("error")


def make() -> None:
    random = np.random.default_rng(5)
    info = mne.create_info(NAMES, 256, "eeg").set_montage("spherical_1005")
    sites = np.array([channel["loc"][:3] for channel in info["chs"]])
    sources = np.cumsum(random.laplace(size=(30, 256 * 60)), axis=1)
    gains = np.exp(sites @ random.normal(size=(3, 30)) * 8)
    rows = 2e-7 * gains @ sources + 1e-6 * random.normal(size=(len(NAMES), 256 * 60))
    rows[NAMES.index("C3")] = 0
    rows[:, 256 * 21 : 256 * 22] += 5e-4 * random.normal(size=(len(NAMES), 256))
    raw = mne.io.RawArray(rows, info)
    raw.info["subject_info"] = {"last_name": "Quixote"}
    raw.set_annotations(mne.Annotations([10.5, 40], [0, 8], ["tone", "rest"])).save("dirty_raw.fif")


def directions(raw: mne.io.BaseRaw) -> np.ndarray:
    sites = np.array([channel["loc"][:3] for channel in raw.info["chs"]])
    return sites / np.linalg.norm(sites, axis=1, keepdims=True)


def check(format: str) -> None:
    raw = mne.io.read_raw(f"clean/{format}.{format}", preload=True)
    assert (raw.ch_names, raw.info["sfreq"], set(raw.get_channel_types())) == (NAMES, 128, {"eeg"})
    assert not any(b"Quixote" in path.read_bytes() for path in Path("clean").iterdir())
    if format != "edf":
        nose, left, up = pd.read_csv(f"clean/{format}_channels.csv")[["x", "y", "z"]].values.T
        np.testing.assert_allclose(directions(raw), np.transpose([-left, nose, up]), atol=1e-3)
        # The 10-20 system on a sphere whose equator runs through Fpz and T7, in MNE's axes.
        across, along = np.sin(np.radians(18)), np.cos(np.radians(18))
        sites = {"Cz": (0, 0, 1), "T8": (1, 0, 0), "Fp1": (-across, along, 0), "O1": (-across, -along, 0)}
        np.testing.assert_allclose(directions(raw)[[NAMES.index(name) for name in sites]], [*sites.values()], atol=1e-3)
    notes = {note["description"].split("/")[-1]: (note["onset"], note["duration"]) for note in raw.annotations}
    wanted = {"tone": (10.5, 0), "BAD_rejected": (20, 4), "rest": (40, 8)}
    assert notes.keys() == wanted.keys(), notes
    np.testing.assert_allclose([notes[label] for label in wanted], list(wanted.values()), atol=1.01 / 128)

    kept = np.delete(mne.make_fixed_length_epochs(raw, 4, reject_by_annotation=False).get_data(), 5, axis=0)
    measured = pd.read_csv("measured/features.csv").query("measure == 'fuzzy_entropy'").set_index("site")["value"]
    values = entrospect.measure("fuzzy_entropy", kept, 128)["fuzzy_entropy"]
    np.testing.assert_allclose(values, measured[NAMES], atol=1e-3 if format == "edf" else 1e-4)
    assert pd.read_csv(f"clean/{format}_bad_channels.csv")[["name", "status"]].values.tolist() == [["C3", "rebuilt"]]
    mixing, unmixing = (pd.read_csv(f"clean/{format}_ica_{name}.csv", index_col=0) for name in ["mixing", "unmixing"])
    np.testing.assert_allclose(unmixing.values @ mixing.values, np.eye(len(unmixing)), atol=1e-4)
    print(format)


for word in sys.argv[1:]:
    make() if word == "make" else check(word)

"""One small recording, saved by the peers in every format that they can write; and what they read in the real files."""

import datetime
import shutil
from pathlib import Path
from typing import Any

import hdf5storage
import mffpy
import mffpy.bin_writer
import mne
import numpy as np
import pandas as pd
import pymatreader
import pyxdf
from numpy.typing import NDArray
from scipy import io

NAMES, RATE = ["Fp1", "Cz", "O1", "T7"], 100
# The same as `microvolts` in tests/core/formats/written.rs.
CHANNEL, TIME = np.ogrid[:4, :600]
MICROVOLTS = ((TIME * TIME * (2 * CHANNEL + 3) + 17 * TIME * CHANNEL) % 401 - 200).astype(float)
PERSON = {"first_name": "Zelda", "last_name": "Quixote", "his_id": "MRN8675309", "birthday": datetime.date(1987, 6, 5)}


def raw() -> mne.io.RawArray:
    made = mne.io.RawArray(MICROVOLTS * 1e-6, mne.create_info(NAMES, RATE, "eeg"))
    made.set_meas_date(datetime.datetime(2020, 1, 2, tzinfo=datetime.UTC))
    made.info["subject_info"] = PERSON
    return made.set_annotations(mne.Annotations([1.0], [2.0], ["mark"]))


def eeglab(folder: Path) -> None:
    MICROVOLTS.T.astype("<f4").tofile(folder / "samples.fdt")
    locations = np.array([[(name,) for name in NAMES]], dtype=[("labels", object)])
    for where, data in {"inside": MICROVOLTS.astype("f4"), "beside": "samples.fdt"}.items():
        flat = {"nbchan": 4.0, "pnts": 600.0, "trials": 1.0, "srate": 100.0, "data": data, "chanlocs": locations}
        flat["subject"] = "Zelda Quixote MRN8675309"
        for shape, variables in {"flat": flat, "wrapped": {"EEG": flat}}.items():
            io.savemat(folder / f"{shape}-{where}-5.set", variables, appendmat=False, do_compression=True)
            path = str(folder / f"{shape}-{where}-73.set")
            hdf5storage.savemat(path, variables, appendmat=False, store_python_metadata=False)


def fif(folder: Path) -> None:
    raw().save(folder / "single_raw.fif")
    raw().save(folder / "packed_raw.fif.gz", fmt="double")
    # MNE keeps a megabyte free in each part.
    raw().save(folder / "split_raw.fif", split_size=2**20 + 6500, buffer_size_sec=1)
    mne.make_fixed_length_epochs(raw(), 2, preload=True).save(folder / "three-epo.fif")
    projected = raw()
    projected.info["bads"] = ["T7"]
    projected.add_proj(mne.compute_proj_raw(raw(), n_eeg=1))
    projected.save(folder / "projector_raw.fif")


def save(folder: Path) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    for name in ["mne.edf", "mne.bdf", "mne.vhdr", "mne.set"]:
        raw().export(folder / name)
    fif(folder)
    eeglab(folder)
    np.save(folder / "by-row.npy", MICROVOLTS.astype("i2"))
    np.save(folder / "by-column.npy", np.asfortranarray(MICROVOLTS.T.astype(">f4")))
    hdf5storage.savemat(str(folder / "matrix-73.mat"), {"x": MICROVOLTS.T, "fs": 100.0}, store_python_metadata=False)
    trials = np.empty((1, 1), dtype=object)
    trials[0, 0] = MICROVOLTS
    structure = {"label": np.array(NAMES, dtype=object), "fsample": 100.0, "trial": trials}
    io.savemat(folder / "fieldtrip.mat", {"data": structure}, do_compression=True)
    pd.DataFrame(MICROVOLTS.T, columns=NAMES, index=pd.Index(TIME[0] / RATE, name="time")).to_csv(folder / "pandas.csv")
    writer, samples = mffpy.Writer(str(folder / "mffpy.mff")), mffpy.bin_writer.BinWriter(sampling_rate=RATE)
    writer.addxml("fileInfo", recordTime=datetime.datetime(2020, 1, 2, tzinfo=datetime.UTC))
    for block in np.split(MICROVOLTS.astype("f4"), 3, axis=1):
        samples.add_block(block)
    writer.addbin(samples)
    writer.write()


def facts(rows: NDArray[Any], rate: float) -> dict[str, Any]:
    """In the form of the real recordings' own list."""
    row = np.asarray(rows[1], dtype=float)
    probe = {"index": 1, "first": row[:3].tolist(), "last": row[-1], "mean": row.mean(), "sd": row.std()}
    return {"sampling_rate": rate, "samples": len(row), "channels": len(rows), "probes": [probe]}


def expected(oracle: Any, folder: Path, real: Path) -> dict[str, Any]:
    save(folder)
    read = {}
    for path in sorted((real / "mat").glob("fieldtrip*")):
        data = pymatreader.read_mat(path)["data"]
        trials = data["trial"] if isinstance(data["trial"], list) else [data["trial"]]
        read[f"mat/{path.name}"] = facts(np.hstack(trials), float(data["fsample"]))
    for name in ["clock_resets", "minimal", "test"]:
        streams = [s for s in pyxdf.load_xdf(real / f"xdf/{name}.xdf")[0] if s["info"]["type"] == ["EEG"]]
        read[f"xdf/{name}.xdf"] = facts(streams[0]["time_series"].T, float(streams[0]["info"]["nominal_srate"][0]))
    places = {}
    for name, (load, options) in {
        "fif/141027_cropped_90Hz_raw.fif": (mne.io.read_raw_fif, {"allow_maxshield": "yes"}),
        "ctf/testdata_ctf_short_discontinuous.ds": (mne.io.read_raw_ctf, {"clean_names": True}),
        "kit/test.sqd": (mne.io.read_raw_kit, {}),
        "bti/4Dsim/c,rfDC": (mne.io.read_raw_bti, {"rename_channels": False, "sort_by_ch_name": False}),
    }.items():
        meg = load(real / name, **options).pick("meg", exclude=[])
        points = np.array([channel["loc"][:3] for channel in meg.info["chs"]])
        ends = [meg.ch_names[pick(points[:, axis])] for axis in (0, 1) for pick in (np.argmin, np.argmax)]
        places[name] = dict(zip(["left", "right", "back", "front"], ends, strict=True))
    projected = mne.io.read_raw_fif(folder / "projector_raw.fif").load_data().apply_proj().get_data()
    fuzzy = [oracle.fuzzy_entropy(row) for row in MICROVOLTS]
    return {"read": read, "fuzzy": fuzzy, "places": places, "projected": projected[0, :5].tolist()}

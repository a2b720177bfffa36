"""MNE from cleaned EEG to the parcels' band power, for peers.py to answer with."""

import functools
import sys
import time
from pathlib import Path
from typing import Any

import mne
import numpy as np
from mne import minimum_norm
from numpy.typing import NDArray

sys.path.append(str(Path(__file__).parents[1] / "xtask" / "head"))
import tables

RATE, SECONDS = 128, 300
BANDS = [(1, 4), (4, 8), (8, 13), (13, 30), (30, 40)]
SITES = mne.channels.make_standard_montage("biosemi64").ch_names
DIPOLES = tables.read("lead_field.bin")[0]["dipoles"]
PARCELS = np.array([dipole["parcel"] for dipole in DIPOLES])
ELORETA = {"lambda2": 1 / 9, "method": "eLORETA"}


@functools.cache
def eeg_and_forward() -> tuple[mne.io.RawArray, mne.Forward]:
    """Noise from uneven sources. The forward solution holds Entrospect's lead field, and is not timed."""
    random, field = np.random.default_rng(1), tables.lead_field_at(SITES)
    signal = field[:, ::30] * random.uniform(0, 2e-8, 117) @ random.normal(size=(117, RATE * SECONDS))
    info = mne.create_info(SITES, RATE, "eeg").set_montage("biosemi64")
    points = np.array([dipole["millimetres"] for dipole in DIPOLES]) / 1e3
    space = mne.setup_volume_source_space(pos={"rr": points, "nn": np.tile([0.0, 0.0, 1.0], (len(points), 1))})
    forward = mne.make_forward_solution(info, None, space, mne.make_sphere_model((0, 0, 0), 0.14), meg=False)
    forward["sol"]["data"] = forward["_orig_sol"] = field
    return mne.io.RawArray(signal, info).set_eeg_reference(projection=True), forward


def cleaned_eeg(path: str) -> list[str]:
    eeg_and_forward()[0].get_data().tofile(path)
    return SITES


@functools.cache
def prepared_inverse() -> minimum_norm.InverseOperator:
    raw, forward = eeg_and_forward()
    inverse = minimum_norm.make_inverse_operator(raw.info, forward, mne.make_ad_hoc_cov(raw.info), loose=1, depth=None)
    return minimum_norm.prepare_inverse_operator(inverse, nave=1, **ELORETA)


def dipole_power(raw: mne.io.RawArray, band: tuple[int, int]) -> NDArray[np.float64]:
    """From the band's covariance, which gives no spectrum but is several times quicker than compute_source_psd."""
    signal = raw.copy().filter(*band).get_data()
    covariance = mne.Covariance(np.cov(signal), SITES, [], raw.info["projs"], signal.shape[1])
    return minimum_norm.apply_inverse_cov(covariance, raw.info, prepared_inverse(), prepared=True, **ELORETA).data[:, 0]


def parcel_power(is_first: bool) -> dict[str, Any]:
    """The first recording with a cap also pays for its inverse."""
    raw = eeg_and_forward()[0]
    if is_first:
        prepared_inverse.cache_clear()
    start = time.perf_counter()
    powers = [dipole_power(raw, band) for band in BANDS]
    values = [np.bincount(PARCELS, own) / np.bincount(PARCELS) for own in powers]
    return {"seconds": time.perf_counter() - start, "values": np.ravel(values).tolist()}

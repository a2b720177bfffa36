"""MNE's lead fields and eLORETA on the template head, and dipoles that it simulates off the grid."""

import sys
from pathlib import Path

import mne
import numpy as np
from scipy.signal import welch

sys.path.append(str(Path(__file__).parents[2] / "xtask" / "head"))
import anatomy
import tables

Array = anatomy.Array
RATE, EPOCH_SAMPLES, EPOCHS = 128.0, 256, 4
BANDS = {"theta": (4, 8), "alpha": (8, 13), "beta": (13, 30)}
# Only every so many of the dipoles are written out.
DIPOLE_STEP = 40
OTHER_SKULL = (0.3, 0.012, 0.3)
NINETEEN = "Fp1 Fp2 F7 F3 Fz F4 F8 T7 C3 Cz C4 T8 P7 P3 Pz P4 P8 O1 O2".split()


def eloreta(names: list[str]) -> Array:
    """The currents for each unit of potential at each electrode: by dipole, orientation and electrode."""
    sites = anatomy.on_template("fsaverage_1005")
    info, forward = anatomy.forward(np.array([sites[name] for name in names]), anatomy.cortex().dipoles())
    # Both programs are to invert the same lead field.
    forward["sol"]["data"] = forward["_orig_sol"] = tables.lead_field_at(names)
    units = mne.EvokedArray(np.eye(len(names)), info).set_eeg_reference(projection=True)
    noise = mne.make_ad_hoc_cov(units.info)
    inverse = mne.minimum_norm.make_inverse_operator(units.info, forward, noise, loose=1.0, depth=None)
    return mne.minimum_norm.apply_inverse(units, inverse, 1 / 9, "eLORETA", pick_ori="vector").data


def parcels_of_rhythms(kernel: Array, random: np.random.Generator) -> dict:
    """A few rhythms with random maps, and what they give in each parcel."""
    hertz, maps = np.array([5.3, 9.1, 10.7, 17.9, 23.3]), random.normal(size=(5, kernel.shape[2])).round(3)
    signal = 1e-5 * maps.T @ np.sin(2 * np.pi * hertz[:, None] * np.arange(EPOCHS * EPOCH_SAMPLES) / RATE)
    cortex, powers, courses = anatomy.cortex(), {band: [] for band in BANDS}, []
    for parcel in range(len(cortex.names)):
        own = kernel[cortex.parcels[cortex.dipoles()] == parcel]
        currents = own.reshape(-1, own.shape[2]) @ signal
        epochs = currents.reshape(len(currents), EPOCHS, EPOCH_SAMPLES)
        frequencies, density = welch(epochs, RATE, nperseg=EPOCH_SAMPLES)
        density = density.mean(axis=1).sum(axis=0) / len(own)
        for band, (low, high) in BANDS.items():
            powers[band].append(density[(frequencies >= low) & (frequencies < high)].sum() * frequencies[1])
        centred = (epochs - epochs.mean(axis=2, keepdims=True)).reshape(currents.shape)
        directions, sizes, _ = np.linalg.svd(centred, full_matrices=False)
        first = directions[:, 0] * np.linalg.norm(sizes) / sizes[0] / np.sqrt(len(own))
        outwards = cortex.normals[cortex.dipoles()][cortex.parcels[cortex.dipoles()] == parcel].round(2).ravel()
        courses.append(np.sign(first @ outwards) * first @ currents[:, 100:106])
    return {"hertz": hertz, "maps": maps, "powers": powers, "samples_from_100": courses}


def whole(values: Array) -> anatomy.Indices:
    """To three digits or so, for what is only correlated or located."""
    return np.round(values * 999 / np.abs(values).max()).astype(int)


def expected() -> dict:
    mne.set_log_level("ERROR")
    random, cortex = np.random.default_rng(1), anatomy.cortex()
    sixty_four = mne.channels.make_standard_montage("biosemi64").ch_names
    kernels = {"64": eloreta(sixty_four), "19": eloreta(NINETEEN)}

    def cap(montage: str) -> dict:
        placed = anatomy.on_template(montage)
        field = anatomy.lead_field(np.array(list(placed.values())), cortex.dipoles()[::DIPOLE_STEP])
        return {"names": list(placed), "field": whole(field - field.mean(axis=0))}

    off_grid = np.setdiff1d(np.flatnonzero(cortex.parcels >= 0), cortex.dipoles())
    vertices, sites = random.choice(off_grid, 400, replace=False), anatomy.on_template("fsaverage_1005")
    field = anatomy.lead_field(np.array([sites[name] for name in sixty_four]), vertices, OTHER_SKULL)
    maps = np.einsum("edx,dx->de", field.reshape(64, -1, 3), cortex.normals[vertices])
    return {
        "parcels": cortex.names,
        "neighbours": [np.flatnonzero(row) for row in cortex.neighbours()],
        "electrodes": {"64": sixty_four, "19": NINETEEN},
        "dipole_step": DIPOLE_STEP,
        "dipoles_in_first_parcel": np.sum(cortex.parcels[cortex.dipoles()] == 0),
        "kernels": {name: own[::DIPOLE_STEP].reshape(-1, own.shape[2]) for name, own in kernels.items()},
        "rhythms": parcels_of_rhythms(kernels["64"], random),
        "caps": {montage: cap(montage) for montage in ("biosemi128", "GSN-HydroCel-128")},
        "dipoles": {"parcels": cortex.parcels[vertices], "maps": [whole(own - own.mean()) for own in maps]},
    }

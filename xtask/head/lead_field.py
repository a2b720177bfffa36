"""The lead field at the 10-5 sites, as a few patterns over the sites and each dipole's weights of them."""

import mne
import numpy as np
from anatomy import COARSE_VERTICES, Array, cortex, lead_field, on_template, shell_triangles, shells, shipped, unit

PATTERNS = 100
# The steps to which the patterns and the weights are rounded. A pattern, and a dipole's field, have a length of 1.
PATTERN_STEP = 2.5e-4
WEIGHT_STEP = 1.2e-3
# Where the 10-5 system leaves this many degrees of scalp bare, as on the face and the neck, sites are added.
WIDEST_GAP = 9
LOWEST_SITE = 150
# The caps whose electrodes go by socket numbers, by their names here and in MNE.
CAPS = {
    "BioSemi 128": "biosemi128",
    "BioSemi 160": "biosemi160",
    "BioSemi 256": "biosemi256",
    "HydroCel 32": "GSN-HydroCel-32",
    "HydroCel 64": "GSN-HydroCel-65_1.0",
    "HydroCel 128": "GSN-HydroCel-129",
    "HydroCel 256": "GSN-HydroCel-257",
}


def on_scalp(points: Array) -> Array:
    """The nearest points of the scalp, to which MNE moves electrodes."""
    scalp = mne.surface.complete_surface_info({"rr": shells()[2], "tris": shell_triangles()})
    return mne.surface._project_onto_surface(points, scalp, project_rrs=True)[2]


def standard_sites() -> dict[str, Array]:
    sites = on_template("fsaverage_1005")
    return dict(zip(sites, on_scalp(np.array(list(sites.values()))), strict=True))


def directions(points: Array) -> Array:
    """As Entrospect has positions: from the centre of the sphere that fits the sites, with x to the nose and y left."""
    sites = np.array(list(standard_sites().values()))
    centre = np.linalg.lstsq(np.c_[2 * sites, np.ones(len(sites))], (sites**2).sum(axis=1))[0][:3]
    head_axes = mne.read_trans(shipped("mne", "data/fsaverage/fsaverage-trans.fif"))["trans"][:3, :3]
    right, forward, up = unit((points - centre) @ head_axes).T
    return np.c_[forward, -right, up]


def sites() -> Array:
    standard = np.array(list(standard_sites().values()))
    spare = shells()[2][:COARSE_VERTICES]
    gaps = np.degrees(np.arccos((directions(spare) @ directions(standard).T).max(axis=1)))
    is_wanted = (gaps > WIDEST_GAP) & (np.degrees(np.arccos(directions(spare)[:, 2])) < LOWEST_SITE)
    return np.vstack([standard, spare[is_wanted]])


def compact() -> tuple[dict, Array]:
    """The description, and the whole numbers that follow it: the patterns, and then their weights."""
    points, dipoles = sites(), cortex().dipoles()
    field = lead_field(points, dipoles)
    field -= field.mean(axis=0)
    gains = np.linalg.norm(field, axis=0).reshape(-1, 3).mean(axis=1)
    scaled = field / np.repeat(gains, 3)
    patterns = np.linalg.svd(scaled, full_matrices=False)[0][:, :PATTERNS]
    patterns = np.round(patterns * np.sign(patterns[np.abs(patterns).argmax(axis=0), range(PATTERNS)]) / PATTERN_STEP)
    weights = np.round(np.linalg.lstsq(patterns * PATTERN_STEP, scaled)[0] / WEIGHT_STEP)
    errors = np.linalg.norm(patterns @ weights * PATTERN_STEP * WEIGHT_STEP - scaled, axis=0)
    print(f"{len(points)} sites and {len(dipoles)} dipoles. The table's errors: {np.median(errors):.2%} in the median,")
    print(f"and {errors.max():.2%} at most.")

    def sockets(montage: str) -> dict[str, list[float]]:
        placed = on_template(montage)
        own = directions(on_scalp(np.array(list(placed.values())))).round(3)
        return {name.lower(): direction.tolist() for name, direction in zip(placed, own, strict=True)}

    description = {
        "sites": directions(points).round(4).tolist(),
        "site_names": [name.lower() for name in standard_sites()],
        "caps": {name: sockets(montage) for name, montage in CAPS.items()},
        "dipoles": [
            {
                "parcel": int(cortex().parcels[vertex]),
                "millimetres": (1e3 * cortex().points[vertex]).round().astype(int).tolist(),
                "normal": cortex().normals[vertex].round(2).tolist(),
                "gain": float(f"{gain * PATTERN_STEP * WEIGHT_STEP:.5g}"),
            }
            for vertex, gain in zip(dipoles, gains, strict=True)
        ],
    }
    return description, np.r_[patterns.T.ravel(), weights.ravel()]

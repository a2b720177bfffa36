"""The cortex's mesh as four flat views: the outline of each parcel, and of the shadows that give it depth."""

import numpy as np
import shapely
from anatomy import SIDES, Array, Indices, cortex, fsaverage5, unit, vertex_normals
from contourpy import contour_generator
from scipy.ndimage import distance_transform_edt, gaussian_filter

# Of a view, in the whole numbers that its outlines are written in.
WIDTH, HEIGHT = 400, 290
# Enough to show the insula, and little enough to leave the gyri recognisable.
INFLATION = 0.7
# In degrees. The middle is seen a little from below, to show the underside of the temporal lobe.
TILTS = {"side": 0.0, "middle": -18.0}
LIGHT = unit(np.array([0.0, 0.45, 1.0]))
SHADOWS = (0.16, 0.3, 0.48)
SAMPLES_PER_EDGE = 16


def inflated(side: str) -> tuple[Array, Indices]:
    (pial, triangles), (smooth, _) = fsaverage5("pial", side), fsaverage5("infl", side)
    pial, smooth = ((own - own.mean(axis=0)) / np.ptp(own[:, 1]) for own in (pial, smooth))
    return (1 - INFLATION) * pial + INFLATION * smooth, triangles


def rendered(points: Array, triangles: Indices, parcels: Indices, darkness: Array) -> tuple[Array, Array]:
    """At each pixel, the nearest parcel and its darkness. Pixels off the cortex have the parcel -2."""
    steps = range(SAMPLES_PER_EDGE + 1)
    weights = np.array([(a, b, steps[-1] - a - b) for a in steps for b in steps if a + b <= steps[-1]]) / steps[-1]
    across, down, depth = np.einsum("sc,tcx->xts", weights, points[triangles]).reshape(3, -1)
    order = np.argsort(depth)
    pixels = (down[order].round().astype(int), across[order].round().astype(int))
    labels, shade = np.full((HEIGHT, WIDTH), -2), np.zeros((HEIGHT, WIDTH))
    # The nearest sample is written last.
    labels[pixels] = parcels[triangles][:, weights.argmax(axis=1)].ravel()[order]
    shade[pixels] = (darkness[triangles] @ weights.T).ravel()[order]
    return labels, shade


def outline(height: Array, tolerance: float, least_area: float) -> str:
    """Around where the height is above zero, as the data of an SVG path."""
    path = ""
    for line in contour_generator(z=height).lines(0.0):
        if len(line) > 3 and shapely.Polygon(line).area >= least_area:
            corners = np.array(shapely.LinearRing(line).simplify(tolerance).coords)[:-1].round().astype(int)
            steps = " ".join(map(str, np.diff(corners, axis=0).ravel())).replace(" -", "-")
            path += f"M{corners[0, 0]} {corners[0, 1]}l{steps}z"
    return path


def view(side: str, seen_from: str) -> dict:
    points, triangles = inflated(side)
    # The viewer stands on the left to see the left hemisphere's side, and the right one's middle.
    stands = -1.0 if (side == "lh") == (seen_from == "side") else 1.0
    tilt = np.radians(TILTS[seen_from])
    nearer, up = np.array([[stands * np.cos(tilt), 0, np.sin(tilt)], [-stands * np.sin(tilt), 0, np.cos(tilt)]])
    axes = np.array([np.cross(up, nearer), up, nearer])
    lit = np.clip(vertex_normals(points, triangles) @ axes.T @ LIGHT, 0, 1)
    darkness = 0.8 * (1 - lit) + 0.14 * np.clip(fsaverage5("sulc", side), 0, 1.2)
    turned = points @ axes.T * [1, -1, 1]
    turned -= (turned.min(axis=0) + turned.max(axis=0)) / 2
    turned = turned * (WIDTH - 12) + [WIDTH / 2, HEIGHT / 2, 0]
    labels, shade = rendered(turned, triangles, np.split(cortex().parcels, 2)[list(SIDES).index(side)], darkness)

    shares = {label: gaussian_filter((labels == label).astype(float), 2.5) for label in np.unique(labels)}
    inside = 0.5 - shares[-2]
    parcels = []
    for label in (own for own in shares if own >= 0):
        lead = shares[label] - np.max([share for other, share in shares.items() if other != label], axis=0) - 1e-6
        depth = distance_transform_edt(lead > 0)
        down, across = np.unravel_index(depth.argmax(), depth.shape)
        if path := outline(lead, 0.7, 30):
            parcels.append(
                {"parcel": int(label), "path": path, "centre": [int(across), int(down)], "room": round(depth.max())}
            )
    shade = gaussian_filter(shade, 2) / np.maximum(gaussian_filter((labels > -2).astype(float), 2), 1e-6)
    shadows = [outline(np.minimum(shade - level, inside), 1.0, 60) for level in SHADOWS]
    return {"outline": outline(inside, 0.7, 30), "parcels": parcels, "shadows": shadows}


def views() -> list[dict]:
    """Both hemispheres from the side, and then both from the middle."""
    found = [view(side, seen_from) for seen_from in TILTS for side in SIDES]
    shown = {own["parcel"] for view in found for own in view["parcels"]}
    assert len(shown) == len(cortex().names), "a parcel is hidden in every view"
    return found

"""MNE's idealised 10-5 sites, as degrees down from the vertex and degrees from the nose towards the left ear."""

import mne
import numpy as np


def expected() -> dict[str, list[float]]:
    sites = {}
    for name, (right, forward, up) in (
        mne.channels.make_standard_montage("spherical_1005").get_positions()["ch_pos"].items()
    ):
        # Its equator runs through Nz and ours through Fpz, which is four fifths of the way down to that.
        polar = np.degrees(np.arctan2(np.hypot(right, forward), up)) * 5 / 4
        sites[name] = [round(float(polar), 1), round(float(np.degrees(np.arctan2(-right, forward))), 1)]
    return sites

"""Derives the template head's two tables in src/sources. Run by `cargo xtask head`; docs/sources.md has the method."""

import lead_field
import mne
import numpy as np
import tables
import views
from anatomy import cortex


def write_cortex() -> None:
    own = cortex()
    centres = np.array([own.points[own.parcels == parcel].mean(axis=0) for parcel in range(len(own.names))])
    parcels = [
        {"name": name, "position": position.round(4).tolist(), "neighbours": np.flatnonzero(touching).tolist()}
        for name, position, touching in zip(own.names, lead_field.directions(centres), own.neighbours(), strict=True)
    ]
    tables.write("cortex.bin", {"parcels": parcels, "size": [views.WIDTH, views.HEIGHT], "views": views.views()})


if __name__ == "__main__":
    mne.set_log_level("ERROR")
    write_cortex()
    tables.write("lead_field.bin", *lead_field.compact())

"""The viewer's montages and display filters by MNE: for each case, the lines' names and some of their samples."""

from itertools import pairwise
from pathlib import Path
from typing import Any

import mne
import numpy as np
from make_references import CHAINS, HEAD_RADIUS

EVERY = 3001
SCALP = ["F7", "T7", "P7", "F8", "T8", "P8", "Fp1", "F3", "C3", "P3", "O1", "Fp2", "F4", "C4", "P4", "O2"]
SCALP += ["Fz", "Cz", "Pz"]
TRANSVERSE = ["F7 Fp1 Fp2 F8", "F7 F3 Fz F4 F8", "T7 C3 Cz C4 T8", "P7 P3 Pz P4 P8", "P7 O1 O2 P8"]
# The seeded recording has eight channels. Each further eight are those again, this many samples later.
SHIFT = 997


def bipolar(raw: Any, chains: list[str]) -> Any:
    anodes, cathodes = map(list, zip(*[link for chain in chains for link in pairwise(chain.split())]))
    return mne.set_bipolar_reference(raw, anodes, cathodes).pick([f"{a}-{b}" for a, b in zip(anodes, cathodes)])


def against_ears(raw: Any) -> Any:
    def ears(name: str) -> list[str]:
        return ["A1", "A2"] if name.endswith("z") else ["A1" if int(name[-1]) % 2 else "A2"]

    first, *others = [raw.copy().set_eeg_reference(ears(name)).pick([name]) for name in SCALP]
    return first.add_channels(others)


def filtered(raw: Any, high_pass: float | None, low_pass: float | None, notch: float | None) -> Any:
    raw = raw.copy()
    if notch:
        raw.notch_filter(notch, notch_widths=1)
    return raw.filter(high_pass, low_pass) if high_pass or low_pass else raw


def cases(raw: Any) -> dict[str, Any]:
    sites = mne.channels.make_standard_montage("spherical_1005").get_positions()["ch_pos"]
    directions = np.array([sites[name] / np.linalg.norm(sites[name]) for name in SCALP])
    scalp = raw.copy().pick(SCALP)
    scalp.set_montage(mne.channels.make_dig_montage(dict(zip(SCALP, HEAD_RADIUS * directions)), coord_frame="head"))
    banana = bipolar(raw, CHAINS)
    montages = {
        "double_banana": banana,
        "transverse": bipolar(raw, TRANSVERSE),
        "ears": against_ears(raw),
        "cz": raw.copy().set_eeg_reference(["Cz"]).drop_channels(["Cz"]),
        "average": raw.copy().set_eeg_reference("average"),
        "laplacian": mne.preprocessing.compute_current_source_density(scalp, (0, 0, 0, HEAD_RADIUS)),
        "o1 - a1+a2; T3-(A1 + A2)": raw.copy().set_eeg_reference(["A1", "A2"]).pick(["O1", "T7"]),
    }
    filters = [(None, None, None), (0.3, None, None), (None, 35, None), (None, None, 50), (1.6, 15, 60)]
    wanted = [(name, own, (1, 70, None)) for name, own in montages.items()]
    wanted += [("Fp1-F7", banana.copy().pick(["Fp1-F7"]), own) for own in filters]
    found = []
    for name, own, hertz in wanted:
        # From V to µV, and from V/m² to µV/cm².
        rows = filtered(own, *hertz).get_data() * (100 if name == "laplacian" else 1e6)
        every = EVERY if len(rows) > 1 else EVERY // 30
        case = {"names": own.ch_names, "sd": rows.std(axis=1), "every": every, "rows": rows[:, ::every]}
        found.append({"montage": name, "filters": hertz, **case})
    # Entrospect's axes point to the nose, the left ear and the vertex.
    return {"names": raw.ch_names, "positions": directions[:, [1, 0, 2]] * [1, -1, 1], "cases": found}


def expected(fixtures: Path, data: Path) -> dict[str, Any]:
    names = [*SCALP, "A1", "A2"]
    seeded = mne.io.read_raw_edf(fixtures / "signals.edf", preload=True)
    rows = [np.roll(seeded.get_data()[index % 8], SHIFT * (index // 8)) for index in range(len(names))]
    cap = mne.io.RawArray(np.array(rows), mne.create_info(names, seeded.info["sfreq"], "eeg"))
    real = mne.io.read_raw_edf(data / "formats/edf/MB0400FU.EDF", preload=True)
    old = {"T7": "T3", "T8": "T4", "P7": "T5", "P8": "T6"}
    real.rename_channels({f"EEG {old.get(name, name)}-Ref": name for name in names}).pick(names)
    return {"shift": SHIFT, "seeded": cases(cap), "real": cases(real)}

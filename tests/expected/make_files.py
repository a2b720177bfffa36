"""Seeded input files, written by other libraries than ours."""

from pathlib import Path

import edfio
import numpy as np
import pandas as pd
from scipy import io, signal

NAMES = ["Fp1", "F4", "C3", "Cz", "T4", "P3", "P4", "O1"]
RATE = 200


def write(folder: Path) -> None:
    random = np.random.default_rng(1)
    time = np.arange(90 * RATE) / RATE
    rows = signal.lfilter([1], [1, -0.9], random.normal(size=(8, len(time))))
    alpha = signal.lfilter(*signal.butter(2, [9, 11], "bandpass", fs=RATE), random.normal(size=len(time)))
    rows += [(6 + lag) * np.roll(alpha, lag) for lag in range(8)]
    rows += 0.5 * np.roll(rows, 1, axis=0) + np.sin(2 * np.pi * 50 * time)
    signals = [edfio.EdfSignal(10 * row, RATE, label=n, physical_dimension="uV") for n, row in zip(NAMES, rows)]
    edfio.Edf(signals).write(folder / "signals.edf")

    ramp = np.arange(120).reshape(40, 3) - 60
    io.savemat(folder / "plain.mat", {"eeg": ramp.astype("int16")})
    named = {"data": ramp.T.astype("float32"), "Fs": 250.0, "labels": np.array(NAMES[:3], dtype=object)}
    io.savemat(folder / "named.mat", {"recording": named}, do_compression=True)
    people = {"Participant ID": [1, 2], "Group": ["ADHD", "Control"], "Age (years)": [8.5, None]}
    pd.DataFrame(people).to_excel(folder / "participants.xlsx", startrow=2, index=False)

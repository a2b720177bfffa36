"""MNE's averages and time–frequency maps, at a few channels, and a small FIF file of epochs."""

from pathlib import Path
from typing import Any

import mne
import numpy as np

mne.set_log_level("error")
FREQUENCIES = np.arange(4, 31, 2)


def described(epochs: Any, channels: list[str], step: int, cycles: Any = FREQUENCIES / 2) -> dict[str, Any]:
    """The first channel has its maps too, at the lowest, a middle and the highest frequency."""
    evoked = epochs.average(channels)
    power, coherence = epochs.compute_tfr(
        "morlet", FREQUENCIES, n_cycles=cycles, decim=step, average=True, return_itc=True, picks=channels[:1]
    )
    power.apply_baseline(epochs.baseline, "logratio")
    rows = [0, 3, 13]
    peaks = [evoked.copy().pick([name]).get_peak(tmin=0.25, tmax=0.5, return_amplitude=True) for name in channels]
    return {
        "epochs": len(epochs),
        "channels": channels,
        "times": evoked.times[[0, -1]],
        "evoked": evoked.data,
        "latencies": [latency for _, latency, _ in peaks],
        "peaks": [peak for _, _, peak in peaks],
        "means": evoked.data[:, (evoked.times >= 0.25) & (evoked.times <= 0.5)].mean(axis=1),
        "frequencies": FREQUENCIES[rows],
        "power": 10 * power.data[0, rows].ravel(),
        "coherence": coherence.data[0, rows].ravel(),
    }


def expected(fixtures: Path, data: Path) -> dict[str, Any]:
    around = {"tmin": -0.4, "tmax": 0.8, "baseline": (-0.2, 0), "preload": True}
    raw = mne.io.read_raw_edf(fixtures / "signals.edf", preload=True).set_annotations(None)
    # Some windows overlap, and the first and the last reach past the ends.
    samples = np.cumsum(np.r_[40, np.random.default_rng(1).integers(100, 700, 38)])
    samples = np.r_[samples[samples < 17800], 17900]
    events = np.c_[samples, 0 * samples, 1 + np.arange(len(samples)) % 2]
    labels = {"left": 1, "right": 2}
    filtered = mne.Epochs(raw.copy().filter(1, 40), events, labels, **around)
    mne.Epochs(raw, events[:13], labels, picks=raw.ch_names[2:5], **around).save(
        fixtures / "events-epo.fif", overwrite=True
    )
    stored = mne.read_epochs(fixtures / "events-epo.fif")

    real = mne.io.read_raw_eeglab(data / "formats/eeglab/eeglab_data.set", preload=True)
    found, names = mne.events_from_annotations(real)
    squares = mne.Epochs(real, found, names["square"], **around)
    return {
        "onsets": samples / raw.info["sfreq"],
        "seeded": described(filtered["right"], [raw.ch_names[2], raw.ch_names[7]], 4),
        "epoched": described(stored["left"], stored.ch_names[:2], 1, 3),
        "real": described(squares, ["Cz", "Pz", "O1"], 3),
    }

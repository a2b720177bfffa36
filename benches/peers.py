"""The Python peers in the benchmarks. Answers each line of JSON: the name of a function, and its arguments."""

import contextlib
import json
import sys
import time
from collections.abc import Callable
from multiprocessing import Pool
from pathlib import Path
from typing import Any

import antropy
import dynamics_peers
import EntropyHub
import mne
import neurokit2
import numpy as np
import pandas as pd
import sources_peer
from mne_connectivity import spectral_connectivity_epochs
from numpy.typing import NDArray
from picard import amari_distance, picard
from scipy import io, signal, stats
from specparam import SpectralGroupModel

Array = NDArray[np.float64]
BANDS = [(1, 4), (4, 8), (8, 13), (13, 30), (30, 65)]
CHANNELS = "Fp1 Fp2 F3 F4 C3 C4 P3 P4 O1 O2 F7 F8 T7 T8 P7 P8 Fz Cz Pz".split()
GRID = [(m, r, n) for m in (1, 2) for r in (0.1, 0.15, 0.2, 0.25) for n in (1, 2, 3)]
mne.set_log_level("error")


def neurokit_fuzzy(epoch: Array, n: int = 2) -> float:
    return neurokit2.entropy_fuzzy(stats.zscore(epoch), dimension=2, tolerance=0.2, n=n)[0]


def hub_fuzzy(epoch: Array, m: int = 2, r: float = 0.2, n: int = 2) -> float:
    return EntropyHub.FuzzEn(stats.zscore(epoch), m=m, r=(r, n))[0][-1]


KERNELS: dict[str, Callable[[Array], float | list[float]]] = {
    "neurokit_n2": neurokit_fuzzy,
    "neurokit_n3": lambda epoch: neurokit_fuzzy(epoch, 3),
    "hub_n2": hub_fuzzy,
    "hub_grid": lambda epoch: [hub_fuzzy(epoch, *point) for point in GRID],
    "sample": antropy.sample_entropy,
    "approximate": antropy.app_entropy,
    "lempel_ziv": lambda x: antropy.lziv_complexity((x >= np.median(x)).astype(np.uint32), normalize=True),
}


def ready() -> None:
    """Answers once the imports are done."""


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    start = time.perf_counter()
    result = work()
    return time.perf_counter() - start, result


def cut(rows: Array, length: int) -> Array:
    return np.stack(np.split(rows[:, : rows.shape[1] // length * length], rows.shape[1] // length, axis=1))


def read(path: str) -> tuple[Array, float]:
    raw = mne.io.read_raw_edf(path, preload=True)
    return raw.get_data(), raw.info["sfreq"]


def epochs(path: str, length: int, count: int) -> list[list[float]]:
    """Filtered epochs from all over the helmet and the recording."""
    rows, rate = read(path)
    pieces = cut(mne.filter.filter_data(rows, rate, 0.5, 40), length).reshape(-1, length)
    return pieces[np.random.default_rng(1).choice(len(pieces), count, replace=False)].tolist()


def kernel(name: str, signals: list[list[float]]) -> dict[str, Any]:
    arrays = [np.array(values) for values in signals]
    seconds, values = timed(lambda: [KERNELS[name](array) for array in arrays])
    return {"seconds": seconds / len(arrays), "values": np.ravel(values).tolist()}


def coherence(path: str) -> float:
    rows, rate = read(path)
    low, high = zip(*BANDS, strict=True)
    options = {"method": "coh", "mode": "fourier", "sfreq": rate, "fmin": low, "fmax": high, "faverage": True}
    return timed(lambda: spectral_connectivity_epochs(cut(rows, 848), **options))[0]


def phase_locking(path: str) -> float:
    rows, rate = read(path)

    def in_band(low: float, high: float) -> Array:
        analytic = signal.hilbert(mne.filter.filter_data(rows, rate, low, high))
        phasors = cut(analytic / abs(analytic), 848)
        return abs(phasors @ phasors.conj().transpose(0, 2, 1)).mean(axis=0) / 848

    return timed(lambda: [in_band(*band) for band in BANDS])[0]


def whole_recording(path: str) -> float:
    rows, rate = read(path)
    pieces = cut(mne.filter.filter_data(rows, rate, 0.5, 40), 848).reshape(-1, 848)
    return timed(lambda: [neurokit_fuzzy(piece) for piece in pieces])[0]


def five_minutes(folder: str, rate: float, path: str) -> None:
    """One adult's two real minutes in turn, with their blinks."""
    runs = [mne.io.read_raw_edf(Path(folder) / f"S001R0{run}.edf", preload=True) for run in (1, 2)]
    rows = np.hstack([runs[minute % 2].get_data(tmax=60) for minute in range(5)])
    mne.io.RawArray(rows, runs[0].info).resample(rate).export(path, overwrite=True)


def subject_entropy(path: Path) -> Array:
    rows = mne.filter.filter_data(io.loadmat(path)[path.stem].T.astype(float), 128, 0.5, 40)
    pieces = cut(rows, 640)
    sizes = np.ptp(pieces, axis=2)
    kept = pieces[(sizes < 4 * np.median(sizes, axis=0)).all(axis=1)]
    return np.mean([[neurokit_fuzzy(row) for row in epoch] for epoch in kept], axis=0)


def subject_by_standard(path: Path) -> Array:
    """What the recipe `standard` does, as a script would: its measures of each channel, and the pairs' means."""
    info = mne.create_info(CHANNELS, 128, "eeg")
    raw = mne.io.RawArray(1e-6 * io.loadmat(path)[path.stem].T.astype(float), info).set_montage("standard_1020")
    raw.filter(1, 40)
    raw.info["bads"] = mne.preprocessing.find_bad_channels_lof(raw, n_neighbors=8, threshold=3)
    raw.set_eeg_reference()
    rank = len(CHANNELS) - len(raw.info["bads"]) - 1
    ica = mne.preprocessing.ICA(rank, method="picard", fit_params={"extended": True, "tol": 1e-4}, random_state=1).fit(
        raw
    )
    ica.exclude = ica.find_bads_eog(raw, ch_name=["Fp1", "Fp2"])[0]
    pieces = cut(ica.apply(raw).interpolate_bads().get_data(), 512)
    sizes = np.ptp(pieces, axis=2)
    kept = pieces[(sizes < 4 * np.median(sizes, axis=0)).all(axis=1)]

    def complexities(row: Array) -> list[float]:
        return [neurokit_fuzzy(row), neurokit2.complexity_lempelziv(row, symbolize="median")[0]]

    frequencies, densities = signal.welch(kept, 128, nperseg=256)
    density = densities.mean(axis=0)
    fits = SpectralGroupModel(peak_width_limits=(1, 8), max_n_peaks=6, min_peak_height=0.1, verbose=False)
    fits.fit(frequencies, density, (2, 40))
    low, high = zip(*BANDS[:-1], (30, 40), strict=True)
    powers = np.array(
        [density[:, (a <= frequencies) & (frequencies < b)].sum(axis=1) for a, b in zip(low, high, strict=True)]
    )
    options = {"method": "wpli2_debiased", "mode": "fourier", "sfreq": 128, "fmin": low, "fmax": high, "faverage": True}
    lags = spectral_connectivity_epochs(kept, **options).get_data().mean(axis=0)
    entropies = np.mean([[complexities(row) for row in epoch] for epoch in kept], axis=0)
    parts = [entropies, powers / powers.sum(axis=0), fits.get_params("aperiodic"), lags]
    return np.concatenate([np.ravel(part) for part in parts])


def cohort(folder: str, cores: int, recipe: str) -> float:
    subject = {"gomez-2013": subject_entropy, "standard": subject_by_standard}[recipe]

    def study() -> Any:
        with Pool(cores) as pool:
            groups = [pool.map(subject, sorted(Path(folder).glob(f"{g}*/*.mat")), 1) for g in ("ADHD", "Con")]
        return stats.ttest_ind(*groups)

    return timed(study)[0]


def save_for_reading(folder: str) -> None:
    """Ten minutes of 64 channels at 500 Hz; as a table, one minute."""
    rows = 1e-5 * np.random.default_rng(1).normal(size=(64, 300_000))
    raw = mne.io.RawArray(rows, mne.create_info(64, 500, "eeg"))
    for name in ("read.edf", "read.vhdr"):
        raw.export(Path(folder, name), overwrite=True)
    raw.save(Path(folder, "read_raw.fif"), overwrite=True)
    triggered = mne.io.RawArray(
        np.vstack([rows[:63], np.arange(300_000) % 1000 == 500]), mne.create_info(64, 500, ["eeg"] * 63 + ["stim"])
    )
    triggered.save(Path(folder, "triggers_raw.fif"), overwrite=True)
    table = pd.DataFrame(1e6 * rows[:, :30_000].T).add_prefix("E")
    table.insert(0, "time", raw.times[:30_000])
    table.to_csv(Path(folder, "read.csv"), index=False, float_format="%.3f")


def read_all(path: str) -> float:
    """At once or ten seconds at a time, whichever is quicker."""

    def opened(preload: bool) -> mne.io.BaseRaw:
        raw = mne.io.read_raw(path, preload=preload)
        if "stim" in raw:
            mne.find_events(raw)
        return raw

    def in_blocks() -> None:
        raw = opened(False)
        for first in range(0, raw.n_times, 5000):
            raw.get_data(start=first, stop=first + 5000)

    if path.endswith(".csv"):
        return min(
            timed(lambda: pd.read_csv(path))[0], timed(lambda: sum(map(len, pd.read_csv(path, chunksize=5000))))[0]
        )
    return min(timed(lambda: opened(True))[0], timed(in_blocks)[0])


def mixture(path: str, seed: int) -> None:
    """Five minutes of 148 channels from 40 sources, peaked and flat-topped, as float64."""
    random = np.random.default_rng(seed)
    sources = np.vstack([random.laplace(size=(30, 50865)), random.uniform(-2, 2, size=(10, 50865))])
    mixing = random.normal(size=(148, 40))
    rows = mixing @ sources + 0.1 * random.normal(size=(148, 50865))
    (rows - rows.mean(axis=1, keepdims=True)).tofile(path)
    np.save(f"{path}.npy", mixing)


def unmix(path: str) -> dict[str, Any]:
    rows = np.fromfile(path).reshape(148, -1)
    options = {"n_components": 40, "ortho": True, "extended": True, "tol": 1e-4, "max_iter": 300, "random_state": 1}
    seconds, (whitening, rotation, _) = timed(lambda: picard(rows, **options))
    return {"seconds": seconds, "values": (rotation @ whitening).ravel().tolist()}


def amari(path: str, weights: list[float]) -> float:
    return float(amari_distance(np.reshape(weights, (40, 148)), np.load(f"{path}.npy")))


if __name__ == "__main__":
    for line in sys.stdin:
        name, *arguments = json.loads(line)
        with contextlib.redirect_stdout(sys.stderr):
            answer = (vars(dynamics_peers) | vars(sources_peer) | globals())[name](*arguments)
        print(json.dumps(answer), flush=True)

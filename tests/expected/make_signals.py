"""Each case is a recipe, the series to look at, its value at each channel or pair, and the tolerance."""

from collections.abc import Callable, Iterator
from pathlib import Path
from types import ModuleType
from typing import Any

import antropy
import EntropyHub
import mne
import numpy as np
from mne.channels.interpolation import _make_interpolation_matrix
from mne_connectivity import envelope_correlation, spectral_connectivity_epochs
from scipy import signal, stats
from specparam import SpectralModel

Case = dict[str, Any]
BASE = "[prepare]\nband_pass = [1, 65]\n[epochs]\nseconds = 5\n"
mne.set_log_level("error")


def case(entry: str, series: str, values: Any, tolerance: float, base: str = BASE) -> Case:
    kind, _, keys = entry.partition("; ")
    recipe = f'{base}[[measure]]\nkind = "{kind}"\n' + keys.replace("; ", "\n")
    return {"recipe": recipe, "series": series or kind, "values": np.ravel(values), "tolerance": tolerance}


def per_epoch(cut: Any, function: Callable[[Any], Any]) -> Any:
    return np.nanmean([[function(stats.zscore(row)) for row in epoch] for epoch in cut], axis=0)


def entropies(oracle: ModuleType, rows: Any, rate: float, base: str) -> Iterator[Case]:
    cut = oracle.epochs(rows, rate, 5)

    def multiscale(z: Any, kind: str, rescale: int, **keys: Any) -> float:
        return EntropyHub.MSEn(z, EntropyHub.MSobject(kind, m=2, **keys), Scales=3, RadNew=rescale)[0][2]

    cases = [
        ("fuzzy_entropy", "", oracle.fuzzy_entropy, 1e-5),
        ("fuzzy_entropy; m = 3; r = 0.3; n = 1.5", "", lambda z: oracle.fuzzy_entropy(z, 3, 0.3, 1.5), 1e-5),
        ("fuzzy_entropy_grid", "fuzzy_entropy_grid_m2_r0.1_n1", lambda z: oracle.fuzzy_entropy(z, 2, 0.1, 1), 1e-5),
        ("fuzzy_entropy_grid", "fuzzy_entropy_grid_m1_r0.25_n3", lambda z: oracle.fuzzy_entropy(z, 1, 0.25, 3), 1e-5),
        ("sample_entropy; m = 3; r = 0.25", "", lambda z: oracle.sample_entropy(z, 3, 0.25), 1e-5),
        ("approximate_entropy", "", oracle.approximate_entropy, 1e-5),
        ("lempel_ziv", "", oracle.lempel_ziv, 1e-9),
        ("permutation_entropy; order = 4; delay = 2", "", lambda z: antropy.perm_entropy(z, 4, 2, True), 1e-9),
        ("spectral_entropy", "", lambda z: antropy.spectral_entropy(z, rate, normalize=True), 1e-9),
        ("higuchi_dimension; k_max = 8", "", lambda z: antropy.higuchi_fd(z, 8), 1e-6),
        ("detrended_fluctuation", "", antropy.detrended_fluctuation, 1e-6),
    ]
    for entry, series, function, tolerance in cases:
        yield case(entry, series, per_epoch(cut, function), tolerance, base)
    for entry, function in [
        ("multiscale_sample_entropy", lambda z: multiscale(z, "SampEn", 0, r=0.2)),
        ('multiscale_sample_entropy; r_policy = "per_scale"', lambda z: multiscale(z, "SampEn", 1, r=0.2)),
        ("multiscale_fuzzy_entropy", lambda z: multiscale(z, "FuzzEn", 0, r=(0.2, 2))),
    ]:
        yield case(entry, entry.split(";")[0] + "_scale3", per_epoch(cut[:2], function), 1e-5, base + "limit = 2\n")
    theta = oracle.epochs(oracle.band_pass(rows, rate, 4, 8), rate, 5)
    yield case('lempel_ziv; bands = ["theta"]', "lempel_ziv theta", per_epoch(theta, oracle.lempel_ziv), 1e-3, base)

    durations = [
        oracle.stationary_duration(cut[:, k], 5, 0.1, symbols=6, dimension=3, delay=9) for k in range(len(rows))
    ]
    yield case("stationary_duration; threshold = 0.1; symbols = 6; dimension = 3; delay = 9", "", durations, 1e-9, base)
    yield case(
        "stationary_duration", "", [oracle.stationary_duration(own, 5) for own in cut.swapaxes(0, 1)], 1e-9, base
    )
    for by, summary in [("mean", np.mean), ("variance", np.var)]:
        above = stats.zscore(abs(np.diff(summary(cut, axis=2), axis=0))) > 0.32
        gaps = [5 * np.diff(np.flatnonzero(own)).mean() if own.sum() > 1 else np.nan for own in above.T]
        yield case(f'stationary_duration; by = "{by}"', "", gaps, 1e-9, base)


def spectra(oracle: ModuleType, rows: Any, rate: float, base: str) -> Iterator[Case]:
    cut = oracle.epochs(rows, rate, 5)
    shares = oracle.relative_power(cut, rate)
    for band, values in shares.items():
        yield case("relative_power", f"relative_power {band}", values, 1e-6, base)
    yield case("power_ratio", "power_ratio theta/beta", shares["theta"] / shares["beta"], 1e-6, base)
    tapered, tapered_frequencies = mne.time_frequency.psd_array_multitaper(cut, rate, normalization="full")
    welch_frequencies, welch = signal.welch(cut, rate, nperseg=2 * rate)
    for method, frequencies, power in [
        ("autocorrelation", *oracle.spectrum(cut, rate)),
        ("welch", welch_frequencies, welch.mean(axis=0)),
        ("multitaper", tapered_frequencies, tapered.mean(axis=0)),
    ]:
        alpha = power[:, oracle.within(frequencies, (8, 13))].sum(axis=1) * frequencies[1]
        section = f'{base}[spectrum]\nmethod = "{method}"\n'
        yield case("absolute_power", "absolute_power alpha", alpha, 1e-6 * alpha.min(), section)
    by_welch = f'{base}[spectrum]\nmethod = "welch"\n'

    def fits(most_peaks: int) -> Iterator[SpectralModel]:
        for power in welch.mean(axis=0):
            model = SpectralModel(peak_width_limits=(1, 8), max_n_peaks=most_peaks, min_peak_height=0.1, verbose=False)
            model.fit(welch_frequencies, power, [2, 40])
            yield model

    for name, values in zip(["offset", "exponent"], np.transpose([fit.get_params("aperiodic") for fit in fits(6)])):
        yield case("aperiodic", f"aperiodic_{name}", values, 0.01, by_welch)
    r_squared = [fit.get_metrics("gof_rsquared") for fit in fits(6)]
    yield case("aperiodic; r_squared = true", "aperiodic_r_squared", r_squared, 0.01, by_welch)
    for name, band in [("theta", (4, 8)), ("alpha", (8, 13))]:
        above = [
            (fit.data.power_spectrum - fit.results.model.get_component("aperiodic"))[
                oracle.within(fit.data.freqs, band)
            ]
            for fit in fits(6)
        ]
        yield case("periodic_power", f"periodic_power {name}", np.mean(above, axis=1), 0.01, by_welch)
    # One peak, since two Gaussians can share one bump in many ways.
    centres = [np.ravel(fit.get_params("periodic"))[0] for fit in fits(1)]
    in_alpha = [centre if 7 <= centre <= 14 else np.nan for centre in centres]
    yield case("aperiodic; max_peaks = 1", "aperiodic_alpha_peak", in_alpha, 0.05, by_welch)


def pairs(oracle: ModuleType, rows: Any, rate: float, base: str) -> Iterator[Case]:
    cut, upper = oracle.epochs(rows, rate, 5), np.triu_indices(len(rows), 1)
    for name, band in oracle.bands_at(rate).items():
        own = {
            "coherence": (oracle.coherence(cut, rate, band), 1e-5),
            "spectral_similarity": (oracle.spectral_similarity(cut, rate, band), 1e-6),
            "phase_locking": (oracle.phase_locking(rows, rate, 5, band), 1e-3),
        }
        for kind, (matrix, tolerance) in own.items():
            yield case(kind, f"{kind} {name}", matrix[upper], tolerance, base)
    demeaned = cut - cut.mean(axis=2, keepdims=True)
    for kind, method in [("imaginary_coherence", "imcoh"), ("weighted_phase_lag", "wpli")]:
        result = spectral_connectivity_epochs(demeaned, method=method, mode="fourier", sfreq=rate, fmin=8, fmax=12.99)
        yield case(kind, f"{kind} alpha", abs(result.get_data("dense")).mean(axis=2).T[upper], 1e-5, base)
    result = spectral_connectivity_epochs(
        demeaned, method="wpli2_debiased", mode="fourier", sfreq=rate, fmin=8, fmax=12.99
    )
    debiased = result.get_data("dense").mean(axis=2).T[upper]
    yield case("debiased_phase_lag", "debiased_phase_lag alpha", debiased, 1e-5, base)
    analytic = oracle.epochs(signal.hilbert(oracle.band_pass(rows, rate, 8, 13)), rate, 5)
    envelopes = envelope_correlation(analytic).get_data("dense").mean(axis=0)[..., 0]
    yield case("envelope_correlation", "envelope_correlation alpha", envelopes[upper], 1e-3, base)


def long_entropy() -> float:
    """Of 100,000 whole-numbered samples that the test makes too. Equal vectors are counted together."""
    state, level, samples = 1, 0, []
    for _ in range(100_000):
        state = state * 48271 % 2147483647
        level = level * 3 // 4 + state % 61 - 30
        samples.append(level)

    def phi(length: int) -> float:
        windows = np.lib.stride_tricks.sliding_window_view(samples, length)[:99_998]
        vectors, counts = np.unique(length * windows - windows.sum(axis=1, keepdims=True), axis=0, return_counts=True)
        vectors = vectors / length / np.std(samples)
        sums = [counts @ np.exp(-(abs(vectors - vector).max(axis=1) ** 2) / 0.2) for vector in vectors]
        return counts @ sums - len(windows)

    return float(np.log(phi(2) / phi(3)))


def eye_maps(folder: Path) -> dict[str, Any]:
    """The map of the component that MNE finds to follow Fpz best."""
    maps = {}
    for path in sorted(folder.glob("*R01.edf")):
        raw = mne.io.read_raw_edf(path, preload=True).filter(1, 40).crop(0, 60, include_tmax=False)
        ica = mne.preprocessing.ICA(30, method="picard", fit_params={"extended": True}, random_state=1).fit(raw)
        best = abs(ica.find_bads_eog(raw, "Fpz.")[1]).argmax()
        maps[path.name] = {"map": ica.get_components()[:, best].round(3)}
    return maps


def expected(oracle: ModuleType, fixtures: Path, data: Path) -> dict[str, Any]:
    rows = mne.io.read_raw_edf(fixtures / "signals.edf").get_data()
    real_names = ["C3..", "Fp1.", "T8..", "Oz.."]
    real = mne.io.read_raw_edf(data / "cohorts/eyes-open-closed/S001R02.edf").get_data(real_names)
    real_base = BASE.replace("[prepare]\n", f"[prepare]\nchannels = {real_names}\n")
    cases = {
        name: [
            c
            for make in (entropies, spectra, pairs)
            for c in make(oracle, oracle.band_pass(x, rate, 1, 65), rate, base)
        ]
        for name, x, rate, base in [("seeded", rows, 200, BASE), ("real", real, 160, real_base)]
    }
    notched = mne.filter.notch_filter(rows, 200, 50, notch_widths=1)
    filtered = oracle.band_pass(rows, 200, 0.5, 40)
    prepared = {
        "band_pass = [0.5, 40]": filtered,
        "band_pass = [0, 30]": mne.filter.filter_data(rows, 200, None, 30),
        "notch = 50": notched,
        'notch = "auto"\nband_pass = [1, 100]\nreference = "average"': oracle.band_pass(
            notched - notched.mean(0), 200, 1, 100
        ),
        "band_pass = [1, 30]\ndownsample_to = 100.05": oracle.band_pass(rows, 200, 1, 30)[:, ::2],
    }
    positions = stats.zscore(np.random.default_rng(2).normal(size=(12, 3)))
    positions /= np.linalg.norm(positions, axis=1, keepdims=True)
    return cases | {
        "prepared": [{"steps": steps, "sd": x[0].std(), "every_199th": x[0, ::199]} for steps, x in prepared.items()],
        "fuzzy_by_epoch": [oracle.fuzzy_entropy(epoch[0]) for epoch in oracle.epochs(filtered, 200, 5)],
        "long_entropy": long_entropy(),
        "spline": {"positions": positions, "weights": _make_interpolation_matrix(positions[1:], positions[:1])[0]},
        "eye_maps": eye_maps(data / "cohorts/eyes-open-closed"),
    }

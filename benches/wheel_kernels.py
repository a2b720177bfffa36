"""Each measure of one channel through the wheel, beside the fastest peer that has its definition. Prints table rows."""

import sys
import time
from collections.abc import Callable
from statistics import median
from typing import Any

import antropy
import entrospect
import lzcomplexity
import mne
import numba
import numpy as np
import ordpy
from numpy.typing import NDArray
from scipy import fft, signal, special, stats

Array = NDArray[np.float64]
Work = Callable[[Array], Any]
RATE = 160.0
BANDS = [(1, 4), (4, 8), (8, 13), (13, 30), (30, 65)]
LEAST_RATIO = 2
# A peer that is this many times as slow as the fastest is not timed again.
HOPELESS = 3


@numba.njit
def swept_sample_entropy(row: Array, tolerance: float) -> float:
    """For m = 2: the templates in the order of their first samples, each against those that follow within tolerance."""
    order = np.argsort(row[:-2])
    first, second, third = row[order], row[order + 1], row[order + 2]
    shorter = longer = 0
    for own in range(len(order)):
        for other in range(own + 1, len(order)):
            if first[other] - first[own] >= tolerance:
                break
            matches = abs(second[other] - second[own]) < tolerance
            shorter += matches
            longer += matches & (abs(third[other] - third[own]) < tolerance)
    return np.log(shorter / longer)


def each(work: Callable[[Array], float]) -> Work:
    return lambda rows: [work(row) for row in rows]


def swept_scales(row: Array) -> float:
    coarse = (row[: len(row) // scale * scale].reshape(-1, scale).mean(axis=1) for scale in range(1, 11))
    tolerance = 0.2 * row.std()
    return float(np.mean([swept_sample_entropy(own, tolerance) for own in coarse]))


def with_bits(count: Callable[[NDArray[np.uint8]], float]) -> Work:
    def work(rows: Array) -> Array:
        bits = (rows >= np.median(rows, axis=1, keepdims=True)).view(np.uint8)
        return np.array([count(row) for row in bits]) * np.log2(rows.shape[1]) / rows.shape[1]

    return work


def phrases(bits: NDArray[np.uint8]) -> int:
    """With a last one that is not complete, which lzcomplexity's own count leaves out."""
    return len(lzcomplexity.factorization((bits + ord("0")).tobytes())[1]) - 1


def scipy_spectral_entropy(rows: Array) -> Array:
    bins = fft.rfft(rows - rows.mean(axis=1, keepdims=True))
    power = bins.real**2 + bins.imag**2
    power[:, 1:-1] *= 2
    return special.entr(power / power.sum(axis=1, keepdims=True)).sum(axis=1) / np.log(power.shape[1])


def scipy_powers(rows: Array) -> list[Array]:
    """In each of the bands, by Welch's method."""
    hertz, density = signal.welch(rows, RATE, nperseg=int(2 * RATE))
    return [density[:, (hertz >= low) & (hertz < high)].sum(axis=1) * hertz[1] for low, high in BANDS]


def from_powers(value: Callable[[list[Array]], Array]) -> dict[str, Work]:
    return {"SciPy": lambda rows: value(scipy_powers(rows))}


RACES: list[tuple[str, Work, dict[str, Work]]] = [
    (
        "Sample entropy",
        entrospect.sample_entropy,
        {
            "A Numba sweep": each(lambda row: swept_sample_entropy(row, 0.2 * row.std())),
            "antropy": each(antropy.sample_entropy),
        },
    ),
    ("Approximate entropy", entrospect.approximate_entropy, {"antropy": each(antropy.app_entropy)}),
    (
        "Multiscale sample entropy",
        lambda rows: entrospect.multiscale_sample_entropy(rows)["multiscale_sample_entropy"],
        {"A Numba sweep": each(swept_scales)},
    ),
    (
        "Lempel–Ziv",
        entrospect.lempel_ziv,
        {"lzcomplexity": with_bits(phrases), "antropy": with_bits(antropy.lziv_complexity)},
    ),
    (
        "Permutation entropy",
        entrospect.permutation_entropy,
        {
            "antropy": each(lambda row: antropy.perm_entropy(row, normalize=True)),
            "antropy on all rows": lambda rows: antropy.perm_entropy(rows, normalize=True),
            "ordpy": each(ordpy.permutation_entropy),
        },
    ),
    (
        "Weighted permutation entropy",
        entrospect.weighted_permutation_entropy,
        {"ordpy": each(ordpy.weighted_permutation_entropy)},
    ),
    (
        "Hjorth parameters",
        lambda rows: entrospect.hjorth(rows)["hjorth_complexity"],
        {"antropy": lambda rows: antropy.hjorth_params(rows)[1]},
    ),
    ("Higuchi", entrospect.higuchi_dimension, {"antropy": each(antropy.higuchi_fd)}),
    ("Detrended fluctuation", entrospect.detrended_fluctuation, {"antropy": each(antropy.detrended_fluctuation)}),
    (
        "Spectral entropy",
        entrospect.spectral_entropy,
        {"SciPy": scipy_spectral_entropy, "antropy": lambda rows: antropy.spectral_entropy(rows, RATE, normalize=True)},
    ),
    (
        "Relative power by Welch",
        lambda rows: entrospect.relative_power(rows, RATE, spectrum="welch")["relative_power.alpha"],
        from_powers(lambda powers: powers[2] / sum(powers)),
    ),
    (
        "Absolute power by Welch",
        lambda rows: entrospect.absolute_power(rows, RATE, spectrum="welch")["absolute_power.alpha"],
        from_powers(lambda powers: powers[2]),
    ),
    (
        "Power ratio by Welch",
        lambda rows: entrospect.power_ratio(rows, RATE, spectrum="welch")["power_ratio.theta/beta"],
        from_powers(lambda powers: powers[1] / powers[3]),
    ),
]


def seconds(work: Work, rows: Array) -> float:
    start = time.perf_counter()
    work(rows)
    return time.perf_counter() - start


def race(name: str, ours: Work, peers: dict[str, Work], rows: Array) -> str:
    few = rows[:8]
    for peer, work in peers.items():
        np.testing.assert_allclose(ours(few), work(few), atol=1e-6, rtol=0, err_msg=f"{name}, {peer}")
    trials = {peer: min(seconds(work, few) for _ in range(3)) for peer, work in peers.items()}
    rivals = {peer: work for peer, work in peers.items() if trials[peer] <= HOPELESS * min(trials.values())}
    rounds = [{side: seconds(work, rows) for side, work in {"ours": ours, **rivals}.items()} for _ in range(3)]
    times = {side: 1e6 * median(own[side] for own in rounds) / len(rows) for side in rounds[0]}
    fastest = min(rivals, key=times.__getitem__)
    ratio = times[fastest] / times["ours"]
    own, theirs = (f"{float(f'{times[side]:.3g}'):,g} µs" for side in ("ours", fastest))
    target = f"≥ {LEAST_RATIO}×" + ("" if ratio >= LEAST_RATIO else " **missed**")
    title = f"{name} through the wheel, {rows.shape[1]:,} samples"
    return f"| {title} | {own} | {fastest}, {theirs} | {ratio:.3g}× | {target} |"


if __name__ == "__main__":
    raw = mne.io.read_raw_edf(sys.argv[1], preload=True, verbose="error").filter(0.5, 40, verbose="error")
    # In SDs, since antropy adds small constants that would swamp volts.
    channels = stats.zscore(raw.get_data(), axis=1)
    for own_race in RACES:
        for length in (848, 8480):
            print(
                race(*own_race, channels[:, : channels.shape[1] // length * length].reshape(-1, length).copy()),
                flush=True,
            )

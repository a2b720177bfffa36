"""More measures of complexity, the phase slope index and graphs, as cases like those of make_signals."""

from collections.abc import Iterator
from pathlib import Path
from types import ModuleType
from typing import Any

import antropy
import EntropyHub
import mne
import networkx as nx
import numpy as np
import ordpy
from make_signals import BASE, Case, case, per_epoch
from mne_connectivity import phase_slope_index, spectral_connectivity_epochs


def refined_fuzzy(z: Any, scale: int) -> float:
    """EntropyHub's own cMSEn takes SDs for fuzzy entropy, so the signals of means are made here."""
    means = np.convolve(z, np.ones(scale), "valid") / scale
    likenesses = [EntropyHub.FuzzEn(means[k : len(means) // scale * scale : scale])[1:] for k in range(scale)]
    return np.log(sum(shorter[1] for shorter, _ in likenesses) / sum(longer[1] for _, longer in likenesses))


def complexity(cut: Any) -> Iterator[Case]:
    def refined_sample(z: Any) -> float:
        return EntropyHub.cMSEn(z, EntropyHub.MSobject("SampEn", m=2, r=0.2), Scales=3, Refined=True)[0][2]

    for entry, series, function in [
        ("hjorth", "hjorth_mobility", lambda z: antropy.hjorth_params(z)[0]),
        ("hjorth", "hjorth_complexity", lambda z: antropy.hjorth_params(z)[1]),
        ("dispersion_entropy", "", lambda z: EntropyHub.DispEn(z)[0]),
        ("dispersion_entropy; m = 3; classes = 4; delay = 2", "", lambda z: EntropyHub.DispEn(z, 3, 2, 4)[0]),
        ("weighted_permutation_entropy", "", ordpy.weighted_permutation_entropy),
        (
            "weighted_permutation_entropy; order = 4; delay = 2",
            "",
            lambda z: ordpy.weighted_permutation_entropy(z, dx=4, taux=2),
        ),
    ]:
        yield case(entry, series, per_epoch(cut[:2], function), 1e-9, BASE + "limit = 2\n")
    for kind, function in [("sample", refined_sample), ("fuzzy", lambda z: refined_fuzzy(z, 3))]:
        name = f"multiscale_{kind}_entropy"
        values = per_epoch(cut[:1], function)
        yield case(f"{name}; refined_composite = true", f"{name}_scale3", values, 1e-5, BASE + "limit = 1\n")


def slopes(cut: Any, rate: float) -> Iterator[Case]:
    pairs = np.triu_indices(cut.shape[1], 1)
    for band, (low, high) in {"alpha": (8, 13), "beta": (13, 30)}.items():
        found = phase_slope_index(cut, indices=pairs, sfreq=rate, mode="fourier", fmin=low, fmax=high)
        yield case("phase_slope_index", f"phase_slope_index {band}", found.get_data(), 1e-5)


def graphs(cut: Any, rate: float) -> Iterator[Case]:
    found = spectral_connectivity_epochs(cut, method="wpli2_debiased", mode="fourier", sfreq=rate, fmin=8, fmax=12.99)
    square = found.get_data("dense").mean(axis=2)
    whole = nx.from_numpy_array(square + square.T)
    edges = sorted(whole.edges(data="weight"), key=lambda edge: -edge[2])
    kept = []
    for density in np.linspace(0.2, 0.6, 5):
        kept.append(nx.empty_graph(len(whole)))
        kept[-1].add_weighted_edges_from(edge for edge in edges[: round(density * len(edges))] if edge[2] > 0)
    tree = nx.maximum_spanning_tree(whole)
    for name, values, tolerance in [
        ("strength", [strength for _, strength in whole.degree(weight="weight")], 1e-4),
        ("clustering", np.mean([list(nx.clustering(own, weight="weight").values()) for own in kept], axis=0), 1e-5),
        ("efficiency", np.mean([nx.global_efficiency(own) for own in kept]), 1e-9),
        ("leaf_fraction", sum(degree == 1 for _, degree in tree.degree) / len(tree.edges), 1e-9),
        ("diameter", nx.diameter(tree), 0),
    ]:
        yield case('graph; densities = [0.2, 0.6]; bands = ["alpha"]', f"graph_{name} alpha", values, tolerance)


def expected(oracle: ModuleType, fixtures: Path, data: Path) -> dict[str, list[Case]]:
    def epochs(path: Path, channels: int) -> tuple[Any, float, str]:
        raw = mne.io.read_raw_edf(path, preload=True)
        rate, names = raw.info["sfreq"], raw.ch_names[:channels]
        only = f"[prepare]\nchannels = {names}\n"
        return oracle.epochs(oracle.band_pass(raw.get_data(names), rate, 1, 65), rate, 5), rate, only

    def cases(path: Path, few: int, many: int) -> Iterator[Case]:
        for channels, make in [(few, lambda cut, _: complexity(cut)), (few, slopes), (many, graphs)]:
            cut, rate, only = epochs(path, channels)
            yield from ({**own, "recipe": own["recipe"].replace("[prepare]\n", only)} for own in make(cut, rate))

    return {
        "seeded": list(cases(fixtures / "signals.edf", 8, 8)),
        "real": list(cases(data / "cohorts/eyes-open-closed/S001R02.edf", 4, 64)),
    }

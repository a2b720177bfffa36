"""The peers of time–frequency maps, microstates and graphs, for peers.py to answer with."""

import contextlib
import functools
import time
from pathlib import Path
from typing import Any

import mne
import networkx as nx
import numpy as np
from numpy.typing import NDArray
from pycrostates.cluster import ModKMeans
from pycrostates.io import ChData
from pycrostates.preprocessing import extract_gfp_peaks

SWAPS_PER_EDGE = 10


def time_frequency(path: str, onsets: list[float]) -> float:
    raw = mne.io.read_raw_edf(path, preload=True)
    rate, frequencies = raw.info["sfreq"], np.arange(4, 31, 2)
    events = np.array([[round(onset * rate), 0, 1] for onset in onsets])
    epochs = mne.Epochs(raw, events, tmin=-0.4, tmax=0.8, baseline=(-0.2, 0), preload=True).get_data()

    def seconds(use_fft: bool) -> float:
        start = time.perf_counter()
        options = {"use_fft": use_fft, "decim": round(0.02 * rate), "output": "avg_power_itc"}
        mne.time_frequency.tfr_array_morlet(epochs, rate, frequencies, frequencies / 2, **options)
        return time.perf_counter() - start

    return min(seconds(True), seconds(False))


@functools.cache
def eyes_closed_peaks(folder: str, count: int) -> ChData:
    """The first so many of each recording's, with each recording weighing the same."""
    paths = sorted(Path(folder).glob("*R02.edf"))
    raws = [mne.io.read_raw_edf(path, preload=True).filter(2, 20).set_eeg_reference() for path in paths]
    each = [extract_gfp_peaks(raw).get_data()[:, :count] for raw in raws]
    return ChData(np.hstack([own / own.std() for own in each]), raws[0].info)


def peaks(folder: str, count: int) -> list[list[float]]:
    return eyes_closed_peaks(folder, count).get_data().T.tolist()


def microstates(folder: str, count: int, classes: int, starts: int) -> dict[str, Any]:
    fitted, data = ModKMeans(classes, n_init=starts, random_state=1), eyes_closed_peaks(folder, count)
    start = time.perf_counter()
    fitted.fit(data, verbose="error")
    return {"seconds": time.perf_counter() - start, "values": fitted.cluster_centers_.ravel().tolist()}


def explained_variance(folder: str, count: int, maps: list[float]) -> float:
    data = eyes_closed_peaks(folder, count).get_data()
    projections = np.reshape(maps, (-1, len(data))) @ data
    return float((projections**2).max(axis=0).sum() / (data**2).sum())


def squared_correlations(path: str, channels: int) -> list[float]:
    """Of the first channels, as weights for a graph."""
    square = np.corrcoef(mne.io.read_raw_edf(path).get_data()[:channels]) ** 2
    return (square - np.diag(np.diag(square))).ravel().tolist()


def clustering_and_efficiency(graph: Any) -> NDArray[np.float64]:
    return np.array([nx.average_clustering(graph, weight="weight"), nx.global_efficiency(graph)])


def null_graph(graph: Any, seed: int) -> Any:
    """networkx's swaps drop the weights, so those are dealt out again. It stops at as many tries as ours."""
    null, tries = graph.copy(), SWAPS_PER_EDGE * len(graph.edges)
    with contextlib.suppress(nx.NetworkXAlgorithmError):
        nx.double_edge_swap(null, tries, tries, seed)
    nx.set_edge_attributes(
        null, dict(zip(null.edges, (w for *_, w in graph.edges(data="weight")), strict=True)), "weight"
    )
    return null


def graph(weights: list[float], densities: list[float], nulls: int) -> dict[str, Any]:
    start = time.perf_counter()
    whole = nx.from_numpy_array(np.reshape(weights, (round(len(weights) ** 0.5), -1)))
    edges, found = sorted(whole.edges(data="weight"), key=lambda edge: -edge[2]), []
    for density in densities:
        kept = nx.empty_graph(len(whole))
        kept.add_weighted_edges_from(edges[: round(density * len(edges))])
        found.append(clustering_and_efficiency(kept))
        for seed in range(nulls):
            clustering_and_efficiency(null_graph(kept, seed))
    tree = nx.maximum_spanning_tree(whole)
    of_tree = [sum(degree == 1 for _, degree in tree.degree) / len(tree.edges), nx.diameter(tree)]
    return {"seconds": time.perf_counter() - start, "values": [*np.mean(found, axis=0), *of_tree]}

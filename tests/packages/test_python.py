"""The installed wheel, used as an MNE user would. packages.spec.ts runs this outside the checkout."""

import signal
import subprocess
import sys
import time
import tracemalloc
from pathlib import Path

import entrospect
import mne
import numpy as np
import pandas as pd
import pytest
from entrospect.sklearn import Features
from scipy.signal import welch
from sklearn.utils.estimator_checks import check_estimator

mne.set_log_level("error")
NOISE = np.random.default_rng(1).normal(size=(3, 4, 1200))
SITES = ["Fp1", "Fp2", "F3", "F4", "C3", "C4", "P3", "P4", "O1", "O2"]
OF_PAIRS = [
    *["coherence", "imaginary_coherence", "weighted_phase_lag", "debiased_phase_lag"],
    *["phase_locking", "envelope_correlation", "spectral_similarity", "phase_slope_index"],
]
LEMPEL_ZIV = {"epochs": {"seconds": 2}, "measure": [{"kind": "lempel_ziv"}]}


def person(seed, alpha=1.0):
    times = np.arange(128 * 24) / 128
    rows = np.random.default_rng(seed).normal(size=(len(SITES), len(times))) + alpha * np.sin(2 * np.pi * 10 * times)
    return mne.io.RawArray(1e-5 * rows, mne.create_info(SITES, 128, "eeg"))


@pytest.fixture(scope="module")
def cohort(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study") / "cohort"
    people = {f"{group}/s{seed}": person(seed, seed % 2) for seed, group in enumerate(["ADHD", "Control"] * 3)}
    for name, raw in people.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        raw.save(folder / f"{name}.fif", fmt="double")
    return folder, people


def test_standard_on_a_cohort_gives_the_command_lines_tables_from_files_and_from_mne(cohort, tmp_path):
    folder, people = cohort
    subprocess.run(["entrospect", "run", folder, "--recipe", "standard", "--out", tmp_path], check=True)
    for given in (folder, people):
        results = entrospect.run(given, recipe="standard")
        for name, table in [("features", results.features), ("statistics", results.statistics)]:
            wanted = pd.read_csv(tmp_path / f"{name}.csv", dtype={"band": str, "condition": str})
            wanted = wanted.fillna({"band": "", "condition": ""})
            pd.testing.assert_frame_equal(table, wanted, check_dtype=False, rtol=1e-6)
    figure = next(iter(results.figures.values()))
    assert figure._repr_svg_().startswith("<svg") and len(figure.numbers) > 0
    assert "<iframe" in results._repr_html_() and "10 EEG channels" in results.methods
    pd.testing.assert_frame_equal(entrospect.run(results.study).features, results.features)


def test_names_stay_text_and_a_table_of_people_may_be_a_dataframe():
    people = {name: person(seed) for seed, name in enumerate(["007", "008"])}
    table = pd.DataFrame({"group": ["NA-ive", "=1+1"]}, index=pd.Index(["007", "008"], name="subject"))
    features = entrospect.run(people, LEMPEL_ZIV, table, progress=False, jobs=-1).features
    assert features.groupby(["subject", "group", "band"]).ngroups == 2
    assert features[["subject", "group"]].drop_duplicates().values.tolist() == [["007", "NA-ive"], ["008", "=1+1"]]


def test_epochs_and_their_array_give_one_value():
    epochs = mne.make_fixed_length_epochs(person(1), duration=2, preload=True)
    with pytest.warns(entrospect.EntrospectWarning, match="cuts MNE's epochs anew"):
        features = entrospect.run(epochs, LEMPEL_ZIV, progress=False).features.set_index("site")
    np.testing.assert_allclose(features.value[SITES], entrospect.lempel_ziv(epochs.get_data()).mean(axis=0), rtol=1e-9)


def test_bad_input_raises_with_the_cause_and_a_failed_recording_warns(cohort, tmp_path):
    (tmp_path / "torn.edf").write_bytes(b"0       ")
    for call, kind, words in [
        (lambda: entrospect.run(tmp_path / "absent.edf"), ValueError, "absent.edf"),
        (lambda: entrospect.run(cohort[0], "standart"), ValueError, "Did you mean"),
        (lambda: entrospect.run(cohort[0], sampling_rat=1), ValueError, "sampling-rate is sampling_rate="),
        (lambda: entrospect.run([]), ValueError, "No recording"),
        (lambda: entrospect.run([NOISE]), TypeError, "ndarray"),
        (lambda: entrospect.run({"../out": person(1)}), ValueError, "cannot name"),
        (lambda: entrospect.sample_entropy(NOISE, m=0), ValueError, "whole number from 1"),
        (lambda: entrospect.sample_entropy(np.zeros(250_001)), ValueError, "up to 250000 samples"),
        (
            lambda: entrospect.absolute_power(np.zeros(1_000_001), 99, spectrum="multitaper"),
            ValueError,
            "up to 1000000",
        ),
        (lambda: entrospect.coherence(np.zeros((0, 3, 500)), 100), ValueError, "0 epochs"),
        (lambda: entrospect.sample_entropy(np.ones((1000, 3))), ValueError, "axis of time"),
        (lambda: entrospect.sample_entropy(person(1)), TypeError, "get_data"),
        (lambda: entrospect.absolute_power(NOISE, 200, bands={"a": (120, 150)}), ValueError, "below 90 Hz"),
        (lambda: entrospect.run(person(1), {"epochs": {"reject": None}}), ValueError, "epochs.reject is None"),
        (lambda: Features("relative_power").fit(NOISE), ValueError, "sampling rate"),
        (lambda: Features("lempel_zif").fit(NOISE), ValueError, "lempel_ziv"),
        (lambda: Features().fit(mne.make_fixed_length_epochs(person(1), 2)), TypeError, "get_data"),
    ]:
        with pytest.raises(kind, match=words):
            call()
    with pytest.warns(entrospect.EntrospectWarning, match="gave no results"):
        results = entrospect.run([cohort[0] / "ADHD/s0.fif", tmp_path / "torn.edf"], LEMPEL_ZIV)
    assert any("torn.edf" in message for message in results.messages)


def test_results_never_show_a_later_runs_tables(cohort, tmp_path):
    first = entrospect.run(cohort[0] / "ADHD/s0.fif", LEMPEL_ZIV, out=tmp_path)
    second = entrospect.run(cohort[0] / "ADHD/s2.fif", LEMPEL_ZIV, out=tmp_path)
    assert all("s2" in name for name in second.features.recording)
    with pytest.raises(ValueError, match="later run"):
        first.table("features")


def test_a_band_that_is_cut_or_is_its_own_total_gives_a_warning(recwarn):
    entrospect.relative_power(NOISE, 200)
    entrospect.absolute_power(NOISE, 100, bands=["alpha"])
    entrospect.measure("lempel_ziv", NOISE, 50)
    assert not recwarn.list
    for call, words in [
        (lambda: entrospect.absolute_power(NOISE, 200, bands={"a": (80, 99)}), "ends at 90 Hz and not at 99 Hz"),
        (lambda: entrospect.measure("coherence", NOISE, 66), "“gamma” is left out"),
        (lambda: entrospect.relative_power(NOISE, 200, bands={"mu": (8, 12)}), "only one is 1"),
    ]:
        with pytest.warns(entrospect.EntrospectWarning, match=words):
            call()


def test_ctrl_c_stops_a_run_and_its_process(cohort, tmp_path):
    slow = {"epochs": {"seconds": 20}, "measure": [{"kind": "fuzzy_entropy", "m": 9, "surrogates": 1000}]}
    program = f"import entrospect; entrospect.run({str(cohort[0])!r}, {slow!r}, out={str(tmp_path)!r})"
    with subprocess.Popen([sys.executable, "-c", program], stderr=subprocess.PIPE, text=True) as caller:
        said = ""
        while "0/6" not in said and caller.poll() is None:
            said += caller.stderr.read(1)
        time.sleep(0.2)
        caller.send_signal(signal.SIGINT)
        assert "KeyboardInterrupt" in caller.communicate(timeout=60)[1]
    # A run that went on would still hold the folder.
    assert len(entrospect.run(cohort[0], LEMPEL_ZIV, out=tmp_path).quality) == 6


@pytest.mark.filterwarnings("ignore::entrospect.EntrospectWarning")
def test_read_and_clean_give_arrays_or_mne_objects(cohort):
    path, raw = cohort[0] / "ADHD/s0.fif", cohort[1]["ADHD/s0"]
    own = entrospect.read(path)
    assert (own.rate, own.channels, set(own.kinds), set(own.units)) == (128, SITES, {"eeg"}, {"V"})
    np.testing.assert_allclose(own.data, raw.get_data(), rtol=1e-6)
    np.testing.assert_array_equal(entrospect.read(path, as_mne=True).get_data(), own.data)
    recipe = '[prepare]\nband_pass = [1, 40]\nreference = "average"\n[[measure]]\nkind = "lempel_ziv"'
    wanted = raw.copy().filter(1, 40).set_eeg_reference("average").get_data()
    np.testing.assert_allclose(entrospect.clean(raw, recipe, as_mne=True).get_data(), wanted, atol=1e-11)
    only_steps = {"prepare": {"band_pass": [1, 40], "reference": "average"}}
    np.testing.assert_allclose(entrospect.clean(raw, only_steps).data, wanted, atol=1e-11)


@pytest.mark.parametrize("kind", entrospect.measures.__all__)
def test_each_function_gives_what_measure_gives_along_any_axis_and_on_any_threads(kind):
    function = getattr(entrospect, kind)
    takes = function.__annotations__
    settings = {"seconds": 1} if kind == "stationary_duration" else {}
    given = {**settings, **({"rate": 200} if "rate" in takes else {})}
    if kind not in OF_PAIRS:
        got = function(NOISE.transpose(0, 2, 1), axis=1, jobs=3, **given)
        got = {name: values[2, 1:2] for name, values in (got if isinstance(got, dict) else {kind: got}).items()}
        wanted = entrospect.measure(kind, NOISE[2, 1], 200, **settings)
    else:
        got, wanted = function(NOISE.transpose(2, 0, 1), axis=0, **given), entrospect.measure(kind, NOISE, 200)
    assert list(got) == list(wanted) and function.__doc__
    for name, values in wanted.items():
        np.testing.assert_allclose(got[name], values, rtol=1e-9, err_msg=name)


@pytest.mark.parametrize("kind", OF_PAIRS)
@pytest.mark.parametrize("bands", [None, ["beta", "9-11 Hz"], {"mu": (8, 12), "low": (2, 6), "fast": (20, 30)}])
def test_threads_share_out_the_bands_of_a_measure_of_pairs(kind, bands):
    settings = {"bands": bands, **({"batched": bands is None} if kind == "phase_locking" else {})}
    alone, shared = (getattr(entrospect, kind)(NOISE, 200, jobs=jobs, **settings) for jobs in (None, 3))
    assert list(shared) == list(alone) and len(alone) == len(bands or range(5))
    for name, values in alone.items():
        np.testing.assert_array_equal(shared[name], values, err_msg=name)


def test_bands_welch_and_time_courses_can_be_chosen():
    hertz, density = welch(NOISE, 200, nperseg=200)
    wanted = density[..., (hertz >= 8) & (hertz < 12)].sum(axis=-1)
    settings = {"bands": {"mu": (8, 12)}, "spectrum": {"method": "welch", "window_seconds": 1}}
    np.testing.assert_allclose(entrospect.absolute_power(NOISE, 200, **settings)["absolute_power.mu"], wanted)
    whole = entrospect.measure("absolute_power", NOISE, 200, time_course=True, **settings)
    np.testing.assert_allclose(whole["absolute_power.mu.time_course"], wanted)
    np.testing.assert_allclose(whole["absolute_power.mu"], wanted.mean(axis=0))


def test_what_is_flat_or_missing_has_no_value_and_an_array_is_not_copied():
    rows = np.ma.array(NOISE[0].copy())
    rows[0], rows[1, 5], rows[2, 5] = 1.0, np.nan, np.ma.masked
    for values in (entrospect.permutation_entropy(rows), *entrospect.relative_power(rows, 200).values()):
        assert np.isnan(values).tolist() == [True, True, True, False]
    large = np.zeros((500, 2000))
    tracemalloc.start()
    entrospect.higuchi_dimension(large, axis=0)
    entrospect.coherence(large.reshape(500, 500, 4), 100, axis=1, bands="alpha")
    assert tracemalloc.get_traced_memory()[1] < large.nbytes / 10
    tracemalloc.stop()


@pytest.mark.filterwarnings("ignore")
def test_the_transformer_passes_scikit_learns_checks_and_names_its_columns():
    check_estimator(Features())
    features = Features({"lempel_ziv": {}, "relative_power": {"bands": ["alpha"]}}, rate=200)
    table = features.set_output(transform="pandas").fit_transform(NOISE)
    assert table.shape == (3, 8)
    np.testing.assert_array_equal(table["lempel_ziv.2"], entrospect.lempel_ziv(NOISE[:, 2]))


def test_it_needs_neither_pandas_nor_mne_nor_scikit_learn(cohort):
    blocked = "import sys; sys.modules.update(dict.fromkeys(['pandas', 'mne', 'sklearn'])); import entrospect"
    path = str(cohort[0] / "ADHD/s0.fif")
    program = f"{blocked}; print(entrospect.run({path!r}).report.exists(), entrospect.read({path!r}).data.shape)"
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "True (10, 3072)"


def test_the_wheel_installs_the_command():
    command = Path(entrospect.__file__).parents[1] / "bin" / "entrospect"
    assert subprocess.check_output([command, "--version"], text=True).split() == ["entrospect", entrospect.__version__]
